//! Replacing tiles of weight 0 at the ends of the range of cells.

use bevy_wfc_chunk::*;

use crate::support::*;

#[test]
fn tiles_of_weight_zero_at_the_ends_of_the_world_overflow_nothing() {
    // Only a chessboard fits, so half of all cells have a tile that their biome does not want.
    let chessboard = r#"(
        generator: Layered,
        chunk_size: 24,
        biomes: [(name: "pale", weights: {"black": 0})],
        tiles: [(name: "black", neighbors: ["white"]), (name: "white", neighbors: ["black"])],
    )"#;
    let mut land = Land::new(proof(chessboard), 1);
    for x in [i64::MIN, i64::MAX] {
        for y in [i64::MIN, i64::MAX] {
            assert!(land.fetch(CellPos::new(x, y)).is_some());
        }
    }
}
