//! No cell and no position makes the plugin overflow.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

const ODD_NUMBERS: [f32; 5] = [
    f32::NAN,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::MAX,
    f32::MIN,
];

fn outermost_cells() -> [CellPos; 5] {
    [
        at(i64::MIN, i64::MIN),
        at(i64::MAX, i64::MAX),
        at(i64::MIN, i64::MAX).with_level(i32::MIN),
        at(0, 0).with_level(i32::MAX),
        at(0, 0).with_level(i32::MIN),
    ]
}

/// Games that draw, each with its world: of square cells, of diamonds, and in 3D.
fn running_worlds() -> [(Game, Entity); 3] {
    let start = |tileset: &str, set_up: fn(WfcWorld) -> WfcWorld| {
        let mut game = Game::drawing();
        game.spawn(ChunkLoader::default());
        let world = game.spawn_world_with("a.ron", tileset, set_up);
        game.until_loaded(world, 0, 0);
        (game, world)
    };
    let diamonds = coast_with("isometric: true, cell_size: (32, 16),");
    [
        start(COAST, |world| world),
        start(&diamonds, |world| world),
        start(&coast("Layered"), |world| world.in_3d(Vec3::ONE)),
    ]
}

#[test]
fn any_position_gives_a_cell_or_none_from_any_origin() {
    for (mut game, _) in running_worlds() {
        for origin in outermost_cells() {
            game.tiles(|tiles| {
                tiles.set_origin(origin);
                for number in ODD_NUMBERS {
                    for position in [Vec3::splat(number), Vec3::X * number, Vec3::Y * number] {
                        let cell = tiles.cell_at(position);
                        assert!(number.is_finite() || cell.is_none());
                        assert!(tiles.tile_at(position).is_none());
                    }
                }
            });
        }
    }
}

#[test]
fn any_cell_has_a_position_from_any_origin_and_cannot_be_edited() {
    for (mut game, _) in running_worlds() {
        game.tiles(|tiles| {
            for cell in outermost_cells() {
                assert!(tiles.tile(cell).is_none());
                assert!(tiles.set_tile(cell, "sand", None).is_err());
                for origin in outermost_cells() {
                    tiles.set_origin(origin);
                    assert!(tiles.position_of(cell).unwrap().is_finite());
                }
            }
        });
    }
}

#[test]
fn a_tile_that_is_fetched_from_any_cell_has_a_transform() {
    for (mut game, _) in running_worlds() {
        game.tiles(|tiles| {
            for cell in outermost_cells() {
                tiles.fetch(cell);
                if let Some(tile) = tiles.tile(cell) {
                    assert!(tiles.transform_in_chunk(tile).is_finite());
                }
            }
        });
    }
}

#[test]
fn chunks_stream_and_are_drawn_at_any_origin() {
    for (mut game, world) in running_worlds() {
        game.spawn((
            ChunkLoader::default().with_radius(0),
            Transform::from_xyz(1e30, 1e30, -1e30),
        ));
        for origin in [at(i64::MIN, i64::MIN), at(i64::MAX, i64::MAX)] {
            game.entity(world).insert(WfcOrigin(origin));
            game.until(|game| game.chunks(world).len() == 9 + 1);
        }
    }
}

#[test]
fn a_world_may_lie_anywhere_and_have_any_scale() {
    for (mut game, world) in running_worlds() {
        game.spawn((
            ShiftingOrigin::default(),
            Transform::from_xyz(1e9, 0.0, 0.0),
        ));
        for number in ODD_NUMBERS.into_iter().chain([0.0]) {
            let odd = Vec3::splat(number);
            for transform in [Transform::from_translation(odd), Transform::from_scale(odd)] {
                game.entity(world).insert(transform);
                game.frames(2);
                game.tiles(|tiles| {
                    tiles.tile_at(Vec3::ONE);
                    tiles.position_of(at(1, 1));
                });
            }
        }
    }
}
