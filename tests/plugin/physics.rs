//! Colliders, with the real engine.

use std::time::Duration;

use avian2d::prelude::*;
use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_wfc_chunk::{SolidCollider, prelude::*};

use crate::{game::*, support::*};

const SPEED: f32 = 120.0;

/// Each of its frames is one step of the engine.
fn game_with_physics(friction: Friction) -> Game {
    let mut game = Game::new();
    game.app
        .add_plugins((
            TransformPlugin,
            PhysicsPlugins::default().with_length_unit(16.0),
        ))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(
            1.0 / 64.0,
        )))
        .insert_resource(Gravity(Vec2::NEG_Y * 900.0))
        .insert_resource(DefaultFriction(friction));
    game.app.finish();
    game
}

/// A wall along y = 0 whose top is at 16 pixels, and whose thickness varies, in chunks of five cells.
fn game_with_a_wall() -> (Game, Entity) {
    let mut game = game_with_physics(Friction::ZERO);
    let tiles = r#"(chunk_size: 5, solid: ["wall"], tiles: [
        (name: "air", neighbors: ["air", "wall"]), (name: "wall", weight: 0, neighbors: ["air", "wall"])])"#;
    let cells = (-5..30).flat_map(|x: i64| (-x.rem_euclid(3)..=0).map(move |y| at(x, y)));
    let wall = cells.fold(Stamp::new(), |stamp, cell| {
        stamp.with_tile(cell, "wall", None)
    });
    let world = game.spawn_world_with("a.ron", tiles, |world| world.with_pins(wall));
    game.entity(world).insert(KeepSolidShapes);
    game.spawn(ChunkLoader::default().with_radius(6));
    game.until(|game| game.chunks(world).len() == 169);
    (game, world)
}

/// A body that is pressed onto the wall, and set sliding along it.
fn slide(game: &mut Game, collider: Collider) -> Entity {
    let body = game.spawn((
        RigidBody::Dynamic,
        collider,
        LockedAxes::ROTATION_LOCKED,
        SleepingDisabled,
        Transform::from_xyz(-40.0, 22.0, 0.0),
    ));
    game.frames(20);
    game.entity(body).insert(LinearVelocity(Vec2::X * SPEED));
    body
}

#[test]
fn a_body_slides_along_a_wall_across_chunk_borders_and_an_origin_shift_and_does_not_catch() {
    for collider in [
        Collider::rectangle(12.0, 12.0),
        Collider::circle(6.0),
        Collider::capsule(4.0, 4.0),
    ] {
        let (mut game, world) = game_with_a_wall();
        let body = slide(&mut game, collider);
        game.entity(body)
            .insert(ShiftingOrigin::default().with_distance(200.0));
        for _ in 0..200 {
            game.frames(1);
            let velocity = game.get::<LinearVelocity>(body).0;
            assert!(
                velocity.distance(Vec2::X * SPEED) < 2.0,
                "{velocity} at {}",
                game.position(body)
            );
        }
        let position = game.position(body);
        assert_eq!(game.tiles(|tiles| tiles.cell_at(position)), Some(at(20, 1)));
        assert_ne!(game.get::<WfcOrigin>(world).0, at(0, 0));
    }
}

#[test]
fn a_body_stops_at_a_tile_that_is_set_and_goes_on_when_that_is_gone() {
    let (mut game, _) = game_with_a_wall();
    let colliders = game.all::<SolidCollider>().len();
    game.tiles(|tiles| tiles.set_tile(at(5, 1), "wall", None))
        .unwrap();
    let body = slide(&mut game, Collider::rectangle(12.0, 12.0));
    game.frames(100);
    assert!(
        game.position(body).distance(Vec3::new(74.0, 22.0, 0.0)) < 0.5,
        "{}",
        game.position(body)
    );

    game.tiles(|tiles| tiles.set_tile(at(5, 1), "air", None))
        .unwrap();
    game.frames(1);
    game.entity(body).insert(LinearVelocity(Vec2::X * SPEED));
    game.frames(64);
    assert!(
        game.position(body).distance(Vec3::new(194.0, 22.0, 0.0)) < 3.0,
        "{}",
        game.position(body)
    );
    assert_eq!(game.all::<SolidCollider>().len(), colliders);
}

#[test]
fn shapes_without_area_and_outlines_that_cross_themselves_do_no_harm() {
    let mut game = game_with_physics(Friction::ZERO);
    let shapes = "[(0, 0, 0, 0), [(0, 0), (4, 4), (8, 8)], [(0, 0), (8, 8), (8, 0), (0, 8)], [(0, 0), (0, 0), (9, 0), (9, 9), (5, 2), (0, 9)]]";
    let tiles = format!(
        r#"(chunk_size: 3, solid: ["shapes"], tiles: [(name: "odd", shapes: {shapes}, neighbors: ["odd"])])"#
    );
    let world = game.spawn_world("a.ron", &tiles);
    game.entity(world).insert(KeepSolidShapes);
    game.spawn(ChunkLoader::default());
    game.until_loaded(world, 0, 0);
    game.spawn((
        RigidBody::Dynamic,
        Collider::circle(3.0),
        Transform::default(),
    ));
    game.frames(10);
    assert_eq!(game.all::<SolidCollider>().len(), 9);
}

#[test]
fn a_body_rests_on_a_slope_a_peak_and_in_a_pit_of_its_own_width() {
    let mut game = game_with_physics(Friction::new(2.0));
    let tiles = r#"(chunk_size: 5, solid: ["wall", "shapes"], tiles: [
        (name: "air", neighbors: ["air", "wall", "peak"]), (name: "wall", weight: 0, neighbors: ["air", "wall", "peak"]),
        (name: "peak", weight: 0, shapes: [[(0, 16), (8, 10), (16, 16)]], neighbors: ["air", "wall", "peak"])],
        pins: [(at: (0, 0), tile: "peak"), (at: (2, 0), tile: "peak"), (at: (5, 0), tile: "wall"), (at: (4, 1), tile: "wall"), (at: (6, 1), tile: "wall")])"#;
    let world = game.spawn_world("a.ron", tiles);
    game.entity(world).insert(KeepSolidShapes);
    game.spawn(ChunkLoader::default());
    game.until_loaded(world, 0, 0);
    // The x of each body, its width, and the y of its bottom at rest.
    let expected = [(8.0, 12.0, 6.0), (35.0, 2.0, 3.0), (88.0, 16.0, 16.0)];
    let bodies = expected.map(|(x, width, bottom)| {
        game.spawn((
            RigidBody::Dynamic,
            Collider::rectangle(width, 4.0),
            LockedAxes::ROTATION_LOCKED,
            Transform::from_xyz(x, bottom + 3.0, 0.0),
        ))
    });
    game.frames(120);
    for (body, (x, _, bottom)) in bodies.into_iter().zip(expected) {
        assert!(
            game.position(body)
                .xy()
                .distance(Vec2::new(x, bottom + 2.0))
                < 0.5,
            "{}",
            game.position(body)
        );
    }
}
