//! Chunks come and go with the loaders.

use bevy::{camera::CameraProjection, prelude::*};
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

#[test]
fn chunks_spawn_nearest_first_within_the_budget() {
    let mut game = Game::new();
    game.app
        .insert_resource(WfcSettings::default().with_spawn_budget(60));
    let world = game.spawn_world("a.ron", COAST);
    game.spawn(ChunkLoader::default().with_radius(3));
    while game.arrivals().len() < 49 {
        let before = game.arrivals().len();
        game.until(|game| game.arrivals().len() > before);
        assert!(game.arrivals().len() - before <= 2);
    }
    assert!(
        game.arrivals()
            .is_sorted_by_key(|at| at.x * at.x + at.y * at.y)
    );
    game.frames(5);
    assert_eq!(game.chunks(world).len(), 49);
}

#[test]
fn chunks_carry_their_place_case_and_starts() {
    let (mut game, world, loader) = Game::with(COAST);
    game.put(loader, -4, -7);
    game.until_loaded(world, -4, -7);
    for (at, chunk) in game.chunks(world) {
        let waves = game.land(world).waves(at).unwrap();
        assert_eq!(waves.case(), *game.get(chunk));
        assert_eq!(waves.border_starts(), *game.get(chunk));
        assert_eq!(waves.case().is_empty(), at == ChunkPos::new(-4, -7));
        assert_eq!(
            game.get::<Transform>(chunk).translation,
            Vec3::new(at.x as f32, at.y as f32, 0.0) * CHUNK
        );
        assert_eq!(game.get::<ChildOf>(chunk).parent(), world);
    }
}

#[test]
fn pacing_over_a_border_spawns_nothing_twice() {
    let (mut game, world, loader) = Game::with(COAST);
    for x in [0, -1, 0, -1, 0] {
        game.put(loader, x, 0);
        game.until_loaded(world, x, 0);
    }
    assert_eq!(game.arrivals().len(), 12);
    game.put(loader, 1, 0);
    game.until_loaded(world, 1, 0);
    assert!(game.chunks(world).keys().all(|at| at.x >= -1));
}

#[test]
fn land_is_the_same_after_a_teleport_and_back() {
    let (mut game, world, loader) = Game::with(COAST);
    let home = game.home(world);
    let prop = game.spawn(ChildOf(game.chunks(world)[&ChunkPos::default()]));
    game.put(loader, -5000, 9000);
    game.until_loaded(world, -5000, 9000);
    assert_eq!(game.chunks(world).len(), 9);
    assert!(game.app.world().get_entity(prop).is_err());
    game.put(loader, 0, 0);
    assert_eq!(game.home(world), home);
}

/// The chunks through which a loader walks. The path bends back towards its start.
const PATH: [(i64, i64); 9] = [
    (0, 0),
    (1, 1),
    (2, 1),
    (3, 2),
    (3, 3),
    (2, 4),
    (1, 4),
    (0, 3),
    (0, 2),
];

/// All cells that a walk along [`PATH`] generates. `pause` runs after each step, and is given the
/// game, the world and the loader's chunk.
fn walk(spawn_budget: u32, pause: impl Fn(&mut Game, Entity, i64, i64)) -> Cells {
    let (mut game, world, loader) = Game::with(COAST);
    game.app
        .insert_resource(WfcSettings::default().with_spawn_budget(spawn_budget));
    for (x, y) in PATH {
        game.put(loader, x, y);
        pause(&mut game, world, x, y);
    }
    // Chunks that the loader has left behind may still be in the queue.
    let requested = Vec::from_iter(PATH.into_iter().flat_map(|(x, y)| around(x, y)));
    game.until(|game| requested.iter().all(|&at| game.land(world).is_ready(at)));

    let land = game.land(world);
    let chunks = square(6).into_iter().filter(|&at| land.is_ready(at));
    let had_no_neighbor = |&at: &ChunkPos| land.waves(at).unwrap().case().is_empty();
    assert_eq!(chunks.clone().filter(had_no_neighbor).count(), 1);
    cells(land, chunks)
}

#[test]
fn timing_does_not_shape_a_walked_world() {
    let hurried = walk(0, |game, _, _, _| game.frames(1));
    let patient = walk(10_000, Game::until_loaded);
    assert_eq!(hurried, patient);
}

#[test]
fn each_loader_keeps_its_own_chunks() {
    let (mut game, world, first) = Game::with(COAST);
    let second = game.spawn(ChunkLoader::default());
    game.put(second, 2, 0);
    game.until(|game| game.chunks(world).len() == 15);
    game.put(second, 20, 0);
    game.app.world_mut().despawn(first);
    game.until_loaded(world, 20, 0);
    assert_eq!(game.chunks(world).len(), 9);
}

#[test]
fn two_worlds_run_at_once_and_end_apart() {
    let (mut game, first, _) = Game::with(COAST);
    let moved =
        Transform::from_xyz(-19.0 * CHUNK, -CHUNK, 0.0).with_scale(Vec3::new(2.0, 2.0, 0.0));
    let second = game.spawn((WfcWorld::new(game.load("a.ron")), moved));
    game.spawn((
        ChunkLoader::default().with_world(first),
        Transform::from_xyz(-9.5 * CHUNK, 0.0, 0.0),
    ));
    game.until_loaded(first, -10, 0);
    game.until_loaded(second, 9, 0);
    game.until_loaded(first, 0, 0);
    assert_eq!(game.chunks(first).len(), 18);
    assert_eq!(game.chunks(second).len(), 9);

    game.app.world_mut().despawn(first);
    game.frames(2);
    assert_eq!(game.chunks(first).len(), 0);
    assert_eq!(game.chunks(second).len(), 9);
    game.entity(second).remove::<WfcWorld>();
    game.frames(2);
    assert!(game.chunks(second).is_empty());
}

#[test]
fn an_observer_may_despawn_the_world_of_a_chunk() {
    let (mut game, world, _) = Game::with(COAST);
    game.app
        .add_observer(move |_: On<Add, WfcChunk>, mut commands: Commands| {
            commands.entity(world).try_despawn();
        });
    game.until(|game| !game.arrivals().is_empty());
    game.frames(3);
    assert!(game.chunks(world).is_empty());
}

#[test]
fn chunks_that_a_game_despawns_stay_away_until_the_next_visit() {
    let (mut game, world, loader) = Game::with(COAST);
    game.app.add_observer(
        |added: On<Add, ChunkPos>, chunks: Query<&ChunkPos>, mut commands: Commands| {
            if chunks.get(added.entity).unwrap().x == 0 {
                commands.entity(added.entity).despawn();
            }
        },
    );
    game.until(|game| game.chunks(world).len() == 6);
    game.frames(5);
    assert_eq!(game.arrivals().len(), 9);
    game.put(loader, 9, 0);
    game.until_loaded(world, 9, 0);
    game.put(loader, 0, 0);
    game.until(|game| game.arrivals().len() == 27);
}

#[test]
fn a_camera_covers_its_view() {
    let (mut game, world, loader) = Game::with(COAST);
    let mut view = OrthographicProjection::default_2d();
    view.update(21.0 * CHUNK, 3.0 * CHUNK);
    game.entity(loader).insert(Projection::Orthographic(view));
    game.until_loaded(world, 10, 1);
    game.until_loaded(world, -10, -1);
    assert!(
        game.chunks(world)
            .keys()
            .all(|at| at.x.abs() < 15 && at.y.abs() < 6)
    );
}

#[test]
fn absurd_loaders_do_no_harm() {
    let (mut game, world, _) = Game::with(COAST);
    for x in [f32::NAN, f32::INFINITY, f32::MAX] {
        game.spawn((ChunkLoader::default(), Transform::from_xyz(x, -x, 0.0)));
    }
    let towards_the_horizon = Transform::from_xyz(0.0, 0.0, 10.0).looking_to(Vec3::Y, Vec3::Z);
    game.spawn((
        ChunkLoader::default()
            .with_radius(u32::MAX)
            .with_margin(u32::MAX),
        Projection::default(),
        towards_the_horizon,
    ));
    game.until_loaded(world, 0, 0);
}
