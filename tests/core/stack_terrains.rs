//! As a terrain, the name of a map's tile stands for every stack that has the tile.

use std::collections::BTreeSet;

use bevy_wfc_chunk::Proof;
use image::{Rgba, RgbaImage};

use crate::support::*;

/// Grass is tile 0, and paving tile 1. A lamp, tile 2, stands on paving, and a pond, tile 3, lies
/// on grass.
const PLAN: [&str; 12] = [
    "..............",
    ".####...~~~~..",
    ".#L##...~~~~..",
    ".##L#...~~~~..",
    ".####...~~~~..",
    "..#......~~...",
    "..L...........",
    "..##L###...~..",
    "...#..##..~~~.",
    "......L#..~~..",
    "..............",
    "..............",
];

/// The proof of a tileset that learns the plan, and has these further fields.
fn learnt(fields: &str) -> Proof {
    let layer = |name: &str, id_of: fn(char) -> &'static str| {
        let ids = Vec::from_iter(PLAN.concat().chars().map(id_of)).join(",");
        format!(
            r#"<layer name="{name}" width="14" height="12"><data encoding="csv">{ids}</data></layer>"#
        )
    };
    let ground = layer("Ground", |cell| match cell {
        '#' | 'L' => "2",
        _ => "1",
    });
    let things = layer("Things", |cell| match cell {
        'L' => "3",
        '~' => "4",
        _ => "0",
    });
    let map = format!(
        r#"<map orientation="orthogonal" width="14" height="12" tilewidth="4" tileheight="4">
        <tileset firstgid="1" name="a" tilewidth="4" tileheight="4" tilecount="4" columns="4">
        <image source="a.png" width="16" height="4"/></tileset>{ground}{things}</map>"#
    );
    // The lamp and the pond are translucent, so that what lies under them stays in the stack.
    let atlas = RgbaImage::from_fn(16, 4, |x, _| {
        Rgba([(x / 4 * 60) as u8, 90, 30, if x < 8 { 255 } else { 128 }])
    });
    let text = format!(r#"(from: Map(path: "a.tmx"), {fields})"#);
    proof_of(from_files(&[
        ("a.ron", text.as_bytes()),
        ("a.tmx", map.as_bytes()),
        ("a.png", &png(atlas)),
    ]))
}

/// Into how many pieces some cells fall, if each touches its four neighbours.
fn pieces(mut cells: BTreeSet<(i64, i64)>) -> usize {
    let mut pieces = 0;
    while let Some(first) = cells.pop_first() {
        pieces += 1;
        let mut open = vec![first];
        while let Some((x, y)) = open.pop() {
            let neighbors = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)];
            open.extend(neighbors.into_iter().filter(|cell| cells.remove(cell)));
        }
    }
    pieces
}

#[test]
fn a_network_takes_in_the_stacks_of_its_tile() {
    let by_tile = learnt(r#"bounds: (width: 32, height: 32), connected: ["1"]"#);
    let by_stacks = learnt(r#"bounds: (width: 32, height: 32), connected: ["1", "1+2"]"#);
    for seed in 0..3 {
        let cells_of = |proof: &Proof| {
            let mut land = bevy_wfc_chunk::Land::new(proof.clone(), seed);
            window(&mut land, (0, 0), 32)
        };
        let cells = cells_of(&by_tile);
        let paved = cells.iter().filter(|(_, (name, _))| name.starts_with('1'));
        assert_eq!(pieces(paved.map(|(&cell, _)| cell).collect()), 1);
        assert!(cells == cells_of(&by_stacks));
    }
}

#[test]
fn a_guide_counts_the_stacks_of_its_tile_as_that_terrain() {
    let cells = world(learnt(r#"guide: Noise(shares: {"0": 50, "1": 50})"#), 1, 2);
    assert!(count(&cells, "1+2") > 20, "{}", count(&cells, "1+2"));
    assert!(count(&cells, "0+3") > 20, "{}", count(&cells, "0+3"));
}

#[test]
fn a_stack_goes_to_the_terrain_that_names_it_more_closely() {
    let proof = learnt(r#"guide: Noise(shares: {"0": 70, "3": 30}, size: 12)"#);
    let mut land = bevy_wfc_chunk::Land::new(proof, 1);
    let cells = window(&mut land, (0, 0), 48);
    let ponds = Vec::from_iter(cells.iter().filter(|(_, (name, _))| name == "0+3"));
    let wished = ponds
        .iter()
        .filter(|&&(&(x, y), _)| land.wish(at(x, y)) == Some("3"));
    assert!(ponds.len() > 100);
    assert!(wished.count() * 100 > ponds.len() * 95);
}
