//! Every call that takes a cell or a chunk gives a value or `None`, however far away that is.

use bevy_wfc_chunk::{CellPos, ChunkPos, Land};

use crate::support::*;

/// Pairs of coordinates at the ends of their range, and where the crate wraps them.
const FAR: [(i64, i64); 6] = [
    (i64::MIN, i64::MIN),
    (i64::MAX, i64::MAX),
    (i64::MIN, i64::MAX),
    ((1 << 62) - 1, (1 << 62) - 1),
    (-(1 << 62) + 1, -(1 << 62) + 1),
    (i64::MAX, 0),
];

fn assert_takes_any_cell(file: &str) {
    let mut land = Land::new(shipped_proof(file), 5);
    let tile = land.proof().tiles()[0].name().to_owned();
    let landmark = land.proof().landmarks().next().unwrap_or("none").to_owned();
    for (x, y) in FAR {
        let column = CellPos::new(x, y);
        let cell = column.with_level(land.levels_at(column).start);
        assert_eq!(
            land.fetch(cell).map(|tile| tile.cell()),
            Some(cell),
            "{file}"
        );
        assert!(land.tiles(land.chunk_of(cell)).unwrap().count() > 0);
        assert!(land.set_tile(cell, &tile, None).is_err());
        assert_eq!(land.nearest_landmark(&landmark, cell), None);
        assert_eq!(land.biome(cell).is_some(), land.biome(at(0, 0)).is_some());
        land.wish(cell);
        assert!(land.is_solid(cell).is_some() && land.is_solid_at(cell, [0.5; 2]).is_some());
        assert!(land.solid_shapes(land.chunk_of(cell)).is_some() && land.thing_at(cell).is_empty());
        land.watch_block(cell, |_| {});
        for level in [i32::MIN, i32::MAX] {
            land.fetch(column.with_level(level));
            land.tile_at_moment(column.with_level(level), u32::MAX);
            assert!(
                land.set_tile(at(0, 0).with_level(level), &tile, None)
                    .is_err()
            );
        }
    }
    let chunk = ChunkPos::new(i64::MAX, i64::MIN);
    land.request([chunk]);
    land.finish();
    assert!(land.tiles(chunk).is_some());
}

#[test]
fn with_biomes_landmarks_and_networks() {
    assert_takes_any_cell("shire.tileset.ron");
}

#[test]
fn under_wavefront_with_a_guide() {
    assert_takes_any_cell("meadow.tileset.ron");
}

#[test]
fn with_a_height_map() {
    assert_takes_any_cell("city.tileset.ron");
}

#[test]
fn with_a_coarse_world() {
    assert_takes_any_cell("causeways.tileset.ron");
}

#[test]
fn with_moments() {
    assert_takes_any_cell("traffic.tileset.ron");
}

#[test]
fn on_a_painted_map() {
    assert_takes_any_cell("village.tmx");
}
