//! In a learnt map, the name of a tile stands for every stack that has the tile.

use std::collections::BTreeSet;

use bevy_wfc_chunk::{Region, SolveOptions, Solver, Tileset};
use image::{Rgba, RgbaImage};

use crate::support::*;

/// `.` is grass (tile 0) and `s` sand (1). `c` is a crab (2) on sand, and `g` a crab on grass. `p`
/// is a pool (3), which touches only sand that has a crab.
const PLAN: [&str; 8] = [
    "..........",
    ".ss..c..g.",
    ".sc.cpc...",
    ".....c..s.",
    ".cc.......",
    ".cc.sss.c.",
    "....sss...",
    "..........",
];

fn beach(fields: &str) -> Tileset {
    let layer = |name: &str, id_of: fn(char) -> u32| {
        let letters = PLAN.concat();
        let ids = Vec::from_iter(letters.chars().map(|letter| id_of(letter).to_string()));
        format!(
            r#"<layer name="{name}" width="10" height="8"><data encoding="csv">{}</data></layer>"#,
            ids.join(",")
        )
    };
    let ground = layer("Ground", |letter| match letter {
        's' | 'c' => 2,
        'p' => 4,
        _ => 1,
    });
    let crabs = layer("Crabs", |letter| if "cg".contains(letter) { 3 } else { 0 });
    let map = format!(
        r#"<map orientation="orthogonal" width="10" height="8" tilewidth="2" tileheight="2">
        <tileset firstgid="1" name="a" tilewidth="2" tileheight="2" tilecount="4" columns="4">
        <image source="a.png" width="8" height="2"/></tileset>{ground}{crabs}</map>"#
    );
    // The crab is partly transparent, so that it hides nothing.
    let atlas = RgbaImage::from_fn(8, 2, |x, _| {
        Rgba([30 * x as u8, 0, 0, if x == 4 { 0 } else { 255 }])
    });
    let text = format!(r#"(from: Map(path: "a.tmx"), {fields})"#);
    from_files(&[
        ("a.ron", text.as_bytes()),
        ("a.tmx", map.as_bytes()),
        ("a.png", &png(atlas)),
    ])
}

fn names(cells: &Cells) -> BTreeSet<&str> {
    cells.values().map(|(name, _)| name.as_str()).collect()
}

fn finite_map(fields: &str) -> Cells {
    let solver = Solver::new(beach(fields)).unwrap();
    let solution = solver.solve(&Region::new(16, 16), SolveOptions::default());
    solved(&solution.unwrap())
}

#[test]
fn leave_out_drops_every_stack_with_the_tile() {
    let variants = |fields| Solver::new(beach(fields)).unwrap().report().variants();
    // The map has the stacks 0, 1, 3, 0+2 and 1+2.
    assert_eq!(variants(r#"leave_out: ["1"]"#), 3);
    assert_eq!(variants(r#"leave_out: ["0+2"]"#), 4);
}

#[test]
fn a_count_covers_every_stack_with_the_tile() {
    let cells = finite_map(r#"counts: {"1": (3, 3)}"#);
    assert_eq!(count(&cells, "1") + count(&cells, "1+2"), 3);
}

#[test]
fn a_weight_covers_every_stack_with_the_tile_unless_a_closer_name_has_one() {
    let has = |fields: &str, name: &str| names(&finite_map(fields)).contains(name);
    assert!(!has(r#"weights: {"1": 0, "3": 0}"#, "1+2"));
    assert!(has(r#"weights: {"1+2": 2, "1": 0}"#, "1+2"));
    // The crab lies only in stacks, so its name is closer than that of the sand.
    assert!(!has(r#"weights: {"2": 0, "3": 0, "1": 2}"#, "1+2"));
}

#[test]
fn a_biome_s_weight_covers_every_stack_with_the_tile() {
    let tileset = beach(r#"chunk_size: 8, biomes: [(name: "lawn", weights: {"1": 0, "3": 0})]"#);
    let cells = world(proof_of(tileset), 1, 1);
    assert!(!names(&cells).contains("1+2"), "{:?}", names(&cells));
}

#[test]
fn a_border_is_any_stack_with_the_tile() {
    // The pool may touch no bare sand, so it can lie at the edge only if a crab may lie beyond.
    let cells = finite_map(r#"border: (west: "1"), pins: [(at: (0, 5), tile: "3")]"#);
    assert_eq!(cells[&(0, 5)].0, "3");
}

#[test]
fn a_pin_means_the_exact_tile() {
    let cells = finite_map(r#"weights: {"1+2": 1000}, pins: [(at: (4, 4), tile: "1")]"#);
    assert_eq!(cells[&(4, 4)].0, "1");
}
