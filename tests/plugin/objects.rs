//! The objects of a map as entities, and the shapes of what is solid.

use bevy::prelude::*;
use bevy_wfc_chunk::{Property, Shape, prelude::*};

use crate::{
    game::*,
    support::{
        camp::camp_tmx,
        painter::{image, name},
        *,
    },
};

#[derive(Component, Clone)]
struct Chest;

/// A game that starts from the camp, with its world and its loader. Chunks are 24 cells of 8 pixels.
fn camp(mut game: Game, fields: &str) -> (Game, Entity, Entity) {
    game.write("a.png", image());
    game.write("a.tmx", camp_tmx());
    game.app.add_observer(
        |added: On<Add, WfcObject>, objects: Query<&WfcObject>, mut commands: Commands| {
            if objects.get(added.entity).unwrap().class() == "Chest" {
                commands.entity(added.entity).insert(Chest);
            }
        },
    );
    let ron = format!(
        r#"(from: Map(path: "a.tmx", start: true, only_at_start: ["Chest"]), chunk_size: 24, {fields})"#
    );
    let world = game.spawn_world("a.ron", &ron);
    let loader = game.spawn(ChunkLoader::default());
    game.until_loaded(world, 0, 0);
    (game, world, loader)
}

fn chests(game: &Game) -> Vec<Entity> {
    game.all::<Chest>()
        .into_iter()
        .map(|(entity, _)| entity)
        .collect()
}

/// Takes the loader so far away that the start unloads, and back.
fn go_and_return(game: &mut Game, world: Entity, loader: Entity) {
    for chunk in [10, 0] {
        game.entity(loader)
            .insert(Transform::from_xyz(chunk as f32 * 192.0, 0.0, 0.0));
        game.until_loaded(world, chunk, 0);
    }
}

#[test]
fn each_object_is_an_entity_under_its_chunk_and_an_observer_makes_it_the_games_own() {
    let (game, world, _) = camp(Game::drawing(), "");
    let [chest] = chests(&game)[..] else { panic!() };
    assert_eq!(
        game.get::<ChildOf>(chest).parent(),
        game.chunks(world)[&ChunkPos::new(0, 0)]
    );
    assert_eq!(game.position(chest).xy(), Vec2::new(76.0, 192.0 - 44.0));
    assert_eq!(
        game.get::<WfcObject>(chest).properties()["coins"],
        Property::Int(5)
    );

    let in_land: usize = around(0, 0)
        .map(|at| game.land(world).objects(at).unwrap().count())
        .sum();
    let objects = game.all::<WfcObject>();
    assert_eq!(objects.len(), in_land);
    for (entity, object) in objects {
        let pictures = game
            .app
            .world()
            .get::<Children>(entity)
            .map_or(0, |children| children.len());
        assert_eq!(
            pictures,
            usize::from(["Chest", "Banner"].contains(&object.class()))
        );
    }
}

#[test]
fn a_value_and_a_removal_outlive_the_chunk() {
    let (mut game, world, loader) = camp(Game::new(), "");
    let id = game.get::<WfcObject>(chests(&game)[0]).id();
    let value = |game: &Game| game.get::<WfcObject>(chests(game)[0]).value().cloned();
    game.tiles(|tiles| tiles.set_object_value(id, Property::Bool(true)))
        .unwrap();
    game.frames(1);
    assert_eq!(value(&game), Some(Property::Bool(true)));
    go_and_return(&mut game, world, loader);
    assert_eq!(value(&game), Some(Property::Bool(true)));

    game.tiles(|tiles| tiles.remove_object(id)).unwrap();
    game.frames(1);
    assert_eq!(chests(&game), []);
    go_and_return(&mut game, world, loader);
    assert_eq!(chests(&game), []);
}

#[test]
fn an_object_that_is_taken_over_has_no_twin_until_it_is_despawned() {
    let (mut game, world, loader) = camp(Game::drawing(), "");
    let chest = chests(&game)[0];
    game.entity(chest).remove::<ChildOf>();
    go_and_return(&mut game, world, loader);
    assert_eq!(chests(&game), [chest]);

    game.entity(chest).despawn();
    game.frames(2);
    assert_eq!(chests(&game), []);
    go_and_return(&mut game, world, loader);
    assert_eq!(chests(&game).len(), 1);
}

#[test]
fn an_observer_may_despawn_an_object_or_its_chunk() {
    let mut game = Game::drawing();
    game.app.add_observer(
        |added: On<Add, WfcObject>,
         objects: Query<(&WfcObject, &ChildOf)>,
         mut commands: Commands| {
            let (object, chunk) = objects.get(added.entity).unwrap();
            match object.class() {
                "Banner" => commands.entity(added.entity).try_despawn(),
                "Fish" if object.id().cell().x > 24 => {
                    commands.entity(chunk.parent()).try_despawn()
                }
                _ => {}
            }
        },
    );
    game.write("a.png", image());
    game.write("a.tmx", camp_tmx());
    let world = game.spawn_world(
        "a.ron",
        r#"(from: Map(path: "a.tmx", start: true), chunk_size: 24)"#,
    );
    game.spawn(ChunkLoader::default());
    game.until(|game| game.arrivals().len() == 9);
    assert!(game.chunks(world).len() < 9);
    assert!(
        game.all::<WfcObject>()
            .iter()
            .all(|(_, object)| object.class() != "Banner")
    );
}

#[test]
fn solid_shapes_and_solid_points_follow_edits_and_origin_shifts() {
    let (mut game, world, loader) = camp(
        Game::new(),
        &format!(r#"solid: ["{}", "object:Chest"]"#, name('o')),
    );
    game.entity(world).insert(KeepSolidShapes);
    game.frames(1);
    let home = game.chunks(world)[&ChunkPos::new(0, 0)];
    let has_square = |game: &Game, x: f32, y: f32| {
        game.get::<SolidShapes>(home).contains(&Shape::Rectangle {
            min: [x, y],
            max: [x + 8.0, y + 8.0],
        })
    };
    assert!(has_square(&game, 72.0, 144.0) && !has_square(&game, 80.0, 80.0));

    let chest = game.get::<WfcObject>(chests(&game)[0]).id();
    game.tiles(|tiles| {
        tiles
            .remove_object(chest)
            .and(tiles.set_tile(at(10, 10), &name('o'), None))
    })
    .unwrap();
    game.entity(loader).insert((
        Transform::from_xyz(150.0, 150.0, 0.0),
        ShiftingOrigin::default().with_distance(100.0),
    ));
    game.frames(2);
    assert!(!has_square(&game, 72.0, 144.0) && has_square(&game, 80.0, 80.0));
    let stone = game.position(home) + Vec3::new(84.0, 84.0, 0.0);
    assert_eq!(stone.xy(), Vec2::splat(-16.0));
    assert_eq!(
        game.tiles(|tiles| [3.9, 4.1].map(|x| tiles.is_solid_at(stone + Vec3::X * x))),
        [Some(true), Some(false)]
    );
}
