//! The worlds that seeds give. If one of these changes, players' worlds have moved.

use bevy_wfc_chunk::{Region, SolveOptions, Solver, Tileset};

use crate::support::*;

const ROADS: &str = r#"tiles: [
    (name: "field", weight: 3.5, clump: 1.5, mirror: true, sockets: (north: "a", east: "a", south: "a", west: "a")),
    (name: "end", weight: 0, turn: true, sockets: (north: "b", east: "a", south: "a", west: "a")),
    (name: "line", turn: true, sockets: (north: "b", east: "a", south: "b", west: "a")),
    (name: "bend", weight: 0.3, turn: true, sockets: (north: "b", east: "b", south: "a", west: "a")),
    (name: "fork", weight: 0.1, turn: true, sockets: (north: "b", east: "b", south: "b", west: "a")),
    (name: "cross", sockets: (north: "b", east: "b", south: "b", west: "b")),
]"#;

/// FNV-1a over the cells in order.
fn hash(cells: Cells) -> u64 {
    let mut cells = Vec::from_iter(cells);
    cells.sort();
    let bytes = cells
        .into_iter()
        .flat_map(|(_, (name, pose))| name.into_bytes().into_iter().chain([pose]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

#[test]
fn wavefront() {
    assert_eq!(
        hash(world(proof(&format!("({ROADS})")), 7, 1)),
        0x308b876bc5a73e96
    );
}

#[test]
fn layered() {
    assert_eq!(
        hash(world(
            proof(&format!("(generator: Layered, {ROADS})")),
            7,
            1
        )),
        0x4b5a1a9b31287ab6
    );
}

#[test]
fn layered_with_backtracking() {
    assert_eq!(
        hash(world(
            proof(&sets::dominoes().to_ron("generator: Layered,")),
            7,
            1
        )),
        0x3e2450fbbc0f0c2c
    );
}

#[test]
fn solver() {
    let solver = Solver::new(Tileset::from_ron(&format!("({ROADS})"))).unwrap();
    let solution = solver
        .solve(&Region::new(50, 40), SolveOptions::default().with_seed(7))
        .unwrap();
    assert_eq!(hash(solved(&solution)), 0x8e67ffb8aeecef95);
}
