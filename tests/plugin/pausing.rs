//! Worlds that are disabled for a while.

use bevy::{ecs::entity_disabling::Disabled, prelude::*, state::app::StatesPlugin};
use bevy_wfc_chunk::prelude::*;
use tempfile::TempDir;

use crate::{game::*, support::*};

#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Place {
    #[default]
    Outside,
    Inside,
}

/// Changes the state, and runs the frame of the change and the frame after it.
fn go(game: &mut Game, place: Place) {
    game.app.insert_resource(NextState::Pending(place));
    game.frames(2);
}

#[test]
fn a_world_that_is_paused_by_state_comes_back_in_its_place_after_a_shift() {
    let (mut game, world, player) = Game::with(COAST);
    game.app
        .add_plugins((StatesPlugin, TransformPlugin))
        .init_state::<Place>();
    let pausing = (DisableOnExit(Place::Outside), EnableOnEnter(Place::Outside));
    let prop = game.spawn((Transform::default(), pausing.clone()));
    game.entity(world).insert(pausing);
    game.entity(player)
        .insert(ShiftingOrigin::default().with_distance(100.0));
    game.until_loaded(world, 0, 0);
    let chunk = game.chunks(world)[&ChunkPos::new(1, 0)];

    go(&mut game, Place::Inside);
    game.entity(player)
        .insert(Transform::from_xyz(110.0, 0.0, 0.0));
    game.frames(2);
    assert!(game.chunks(world).is_empty());
    assert!(game.tiles(|tiles| tiles.land().is_none()));

    // It runs in the very frame in which the world is enabled, before the plugin does.
    let read_at_once =
        move |tiles: WfcTileReader| assert_eq!(tiles.position_of(at(0, 0)).unwrap().x, -92.0);
    game.app.add_systems(Update, read_at_once);
    go(&mut game, Place::Outside);
    let x = |entity| game.get::<GlobalTransform>(entity).translation().x;
    assert_eq!([player, prop, chunk].map(x), [10.0, -100.0, CHUNK - 100.0]);
    assert_eq!(
        game.tiles(|tiles| tiles.cell_at(Vec3::new(10.0, 1.0, 0.0))),
        Some(at(6, 0))
    );
}

#[test]
fn an_edit_of_a_paused_world_is_announced_and_written_at_the_exit() {
    let folder = TempDir::new().unwrap();
    let mut game = Game::new();
    game.spawn(ChunkLoader::default());
    let world = game.spawn_world_with("a.ron", COAST, |world| {
        world.with_save_file(folder.path().join("save"))
    });
    game.until_loaded(world, 0, 0);
    let edited = game.record::<ChunkEdited>();

    let mut entity = game.entity(world);
    entity.insert_recursive::<Children>(Disabled);
    entity
        .get_mut::<Land>()
        .unwrap()
        .set_tile(at(2, 2), "sand", None)
        .unwrap();
    game.app.world_mut().write_message(AppExit::Success);
    game.frames(1);
    assert_eq!(game.land(world).unsaved(), Some(0));
    assert_eq!(edited.lock().unwrap().len(), 1);
}
