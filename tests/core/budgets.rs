//! A search that runs out of steps is no fault of the tiles.
//!
//! These tilesets use up the first search's whole budget, so each takes seconds to load.

use bevy_wfc_chunk::*;

use crate::support::{roads::areas, *};

#[test]
#[ignore = "takes seconds"]
fn a_count_of_many_tiles_loads_and_is_met() {
    let text = r#"(
        generator: Layered,
        bounds: (width: 160, height: 160),
        border: "wall",
        connected: ["hall", "urn"],
        counts: {"urn": (1400, 1400)},
        guide: Noise(shares: {"wall": 50, "hall": 50}, size: 8),
        tiles: [
            (name: "wall", neighbors: ["wall", "hall"]),
            (name: "hall", neighbors: ["wall", "hall", "urn"]),
            (name: "urn", weight: 0, neighbors: ["hall"]),
        ],
    )"#;
    let mut land = Land::new(proof(text), 3);
    let cells = rectangle(&mut land, (0, 0), (160, 160));
    assert_eq!(count(&cells, "urn"), 1400);
    assert_eq!(areas(&cells, |name| name != "wall").len(), 1);
    // The seed has a map of its own, and not the plain one that the proof found.
    assert_eq!(land.block_counts().fell_back, 0);
    assert!(share(&cells, "wall") > 0.25);
}

#[test]
#[ignore = "takes seconds"]
fn a_network_in_many_levels_loads_and_is_in_one_piece() {
    const LEVELS: i32 = 40;
    let text = format!(
        r#"(generator: Layered, levels: {LEVELS}, chunk_size: 8, connected: ["burrow"], tiles: [
            (name: "soil", weight: 400, neighbors: ["soil", "burrow"]),
            (name: "burrow", neighbors: ["soil", "burrow"]),
        ])"#
    );
    let mut land = Land::new(proof(&text), 3);
    let mut levels_with_burrows = Vec::new();
    for level in 0..LEVELS {
        let mut cells = Cells::new();
        for (x, y) in (0..48).flat_map(|y| (0..48).map(move |x| (x, y))) {
            let tile = land.fetch(at(x, y).with_level(level)).unwrap();
            cells.insert((x, y), (tile.name().into(), 0));
        }
        let pieces = areas(&cells, |name| name == "burrow");
        // A piece that does not reach the window's edge is joined to nothing.
        let is_on_edge = |&(x, y): &(i64, i64)| [x, y].iter().any(|along| [0, 47].contains(along));
        assert!(pieces.iter().all(|piece| piece.iter().any(is_on_edge)));
        if !pieces.is_empty() {
            levels_with_burrows.push(level);
        }
    }
    // These tiles join only on one level, so pieces on two levels could never meet.
    assert_eq!(levels_with_burrows.len(), 1);
}
