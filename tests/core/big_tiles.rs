//! Tiles with a `size`.

use std::collections::HashMap;

use bevy_wfc_chunk::*;

use crate::support::{roads::*, *};

const HOUSE: &str = r#"(name: "house", weight: 3, size: (3, 2), turn: true, mirror: true, sockets: (north: "grass", east: "grass", south: ["road", "grass", "grass"], west: "grass")),"#;

/// Asserts that each house is whole and has a road at its door, and gives their anchors.
fn houses<'a>(tile: impl Fn(CellPos) -> Option<PlacedTile<'a>>, side: i64) -> Vec<CellPos> {
    let all = (0..side * side).filter_map(|cell| tile(at(cell % side, cell / side)));
    let anchors = Vec::from_iter(
        all.filter(|tile| tile.name() == "house")
            .map(|tile| (tile.anchor(), tile.pose().number())),
    );
    for &(anchor, pose) in &anchors {
        // The house as written, posed around its middle. The door is on the first cell of the south side, read clockwise.
        let posed = |(x, y): (i64, i64)| {
            let (x, y) = model::moved((2 * x - 2, 2 * y - 1), pose);
            let (width, height) = if pose % 2 == 0 { (2, 1) } else { (1, 2) };
            at(anchor.x + (x + width) / 2, anchor.y + (y + height) / 2)
        };
        for cell in (0..6).map(|cell| posed((cell % 3, cell / 3))) {
            let own = tile(cell).unwrap();
            assert_eq!(
                (
                    own.name(),
                    own.pose().number(),
                    own.anchor(),
                    own.is_anchor()
                ),
                ("house", pose, anchor, cell == anchor)
            );
            assert_eq!(
                own.size(),
                if pose % 2 == 0 { (3, 2, 1) } else { (2, 3, 1) }
            );
        }
        assert!(tile(posed((2, -1))).is_none_or(|before_door| before_door.name() != "-"));
    }
    Vec::from_iter(std::collections::BTreeSet::from_iter(
        anchors.into_iter().map(|(anchor, _)| anchor),
    ))
}

#[test]
fn houses_are_whole_in_every_pose_in_worlds_saves_and_finite_maps() {
    let mut land = reopened(&Land::new(proof(&set("", &SPARSE, HOUSE)), 1));
    let cells = rectangle(&mut land, (-5, -5), (210, 210));
    assert!(houses(|cell| land.tile(cell), 200).len() > 20);
    assert!((0..8).all(|pose| cells.values().any(|tile| *tile == ("house".into(), pose))));
    let crowded = set(
        "bounds: (width: 12, height: 12),",
        &SPARSE,
        &HOUSE.replace("weight: 3", "weight: 300"),
    );
    let proof = proof(&crowded);
    let solver = Solver::new(Tileset::from_ron(&crowded)).unwrap();
    for seed in 0..5 {
        let mut land = Land::new(proof.clone(), seed);
        let map = solver
            .solve(&Region::new(9, 9), SolveOptions::default().with_seed(seed))
            .unwrap();
        land.fetch(at(0, 0));
        assert!(
            houses(|cell| land.tile(cell), 12).len() > 2
                && houses(|cell| map.tile(cell), 9).len() > 1
        );
    }
}

#[test]
fn pins_and_edits_set_a_house_at_its_anchor_and_replace_it_whole() {
    let text = set(
        r#"pins: [(at: (20, 20), tile: "house", pose: 1)],"#,
        &SPARSE,
        &HOUSE.replace("weight: 3", "weight: 0"),
    );
    let mut land = Land::new(proof(&text), 1);
    rectangle(&mut land, (0, 0), (32, 32));
    let wanted = Stamp::new().with_tile(at(5, 5), "house", Pose::default());
    assert!(
        land.edit(&wanted, EditOptions::default().with_radius(1))
            .unwrap()
            .changed()
            .len()
            >= 6
    );
    assert_eq!(houses(|cell| land.tile(cell), 32), [at(5, 5), at(20, 20)]);
    let moved = land.set_tile(at(6, 5), "house", Pose::default()).unwrap();
    assert!(moved.changed().contains(&at(7, 6)));
    assert_eq!(houses(|cell| land.tile(cell), 32), [at(6, 5), at(20, 20)]);
    land.set_tile(at(8, 6), "-", None).unwrap();
    assert_eq!(houses(|cell| land.tile(cell), 32), [at(20, 20)]);
    assert_eq!(
        land.set_tile(at(21, 22), "-", None),
        Err(EditError::Pinned(at(20, 20)))
    );
}

#[test]
fn each_cell_shows_its_part_of_a_rectangle_of_the_atlas_however_it_is_turned() {
    let text = |index: u32| {
        format!(
            r#"(generator: Layered, atlas: (image: "a.png", tile_size: (2, 2)), pins: [(at: (0, 0), tile: "hall"), (at: (5, 0), tile: "hall", pose: 1)],
    tiles: [(name: "grass", neighbors: ["grass", "hall"]), (name: "hall", weight: 0, size: (3, 2), turn: true, index: {index}, neighbors: ["grass"])])"#
        )
    };
    let tileset = |index| {
        from_files(&[
            ("a.ron", text(index).as_bytes()),
            ("a.png", &coordinates_png(10, 8)),
        ])
    };
    let mut land = reopened(&Land::new(proof_of(tileset(6)), 0));
    let mut top_left = |x, y| land.fetch(at(x, y)).unwrap().to_rgba()[..2].to_vec();
    assert_eq!(
        [top_left(0, 1), top_left(2, 1), top_left(1, 0)],
        [[2, 2], [6, 2], [4, 4]]
    );
    // A quarter turn brings the top right corner to the top left.
    assert_eq!([top_left(5, 2), top_left(6, 0)], [[7, 2], [3, 4]]);
    assert_eq!(codes(&report_of(tileset(8))), ["atlas-index"]);
}

#[test]
fn a_tower_spans_levels() {
    let sockets = |side: &str, up: &str, down: &str| {
        format!(
            r#"sockets: (north: {side}, east: {side}, south: {side}, west: {side}, up: "{up}", down: "{down}")"#
        )
    };
    let text = format!(
        r#"(generator: Layered, levels: 3, tiles: [(name: "soil", levels: [0], {}), (name: "air", levels: [1, 2], {}), (name: "tower", size: (2, 2, 2), {})])"#,
        sockets(r#""soil""#, "air", "soil"),
        sockets(r#""air""#, "air", "air"),
        sockets(r#"["soil", "soil", "air", "air"]"#, "air", "soil")
    );
    let mut land = Land::new(proof(&text), 1);
    let mut towers = HashMap::new();
    for cell in (0..34 * 34 * 3)
        .map(|cell| at(cell / 3 % 34 - 1, cell / 102 - 1).with_level(cell as i32 % 3))
    {
        let tile = land.fetch(cell).unwrap();
        if tile.name() == "tower" {
            *towers.entry(tile.anchor()).or_insert(0) += 1;
        }
    }
    towers.retain(|anchor, _| (0..32).contains(&anchor.x) && (0..32).contains(&anchor.y));
    assert!(
        towers.len() > 3
            && towers
                .iter()
                .all(|(anchor, cells)| (anchor.level, *cells) == (0, 8))
    );
}

#[test]
fn a_big_tile_joins_an_imported_wang_set() {
    let text = r#"(from: Tiled(path: "lagoon.tsx"), landmarks: [(tile: "fort", every: 20, terrains: ["Grass"])],
    tiles: [(name: "fort", size: (2, 2), index: 0, sockets: (north: "Grass", east: "Grass", south: "Grass", west: "Grass"))])"#;
    let tileset = Tileset::from_bytes("a.ron", text.as_bytes(), |path| {
        std::fs::read(asset("").join(path))
    });
    let cells = rectangle(&mut Land::new(proof_of(tileset), 1), (0, 0), (120, 120));
    assert!(count(&cells, "fort") > 16 && count(&cells, "fort").is_multiple_of(4));
}

#[test]
fn mistakes_in_a_big_tile_get_one_finding() {
    let wavefront = set("", &SPARSE, HOUSE).replace("generator: Layered, chunk_size: 16,", "");
    assert_eq!(
        only_finding(&report(&wavefront)).suggestion(),
        Some("generator: Layered,")
    );
    for (old, new) in [
        ("(3, 2)", "(3, 0)"),
        ("(3, 2)", "(3, 2, 2)"),
        ("(3, 2)", "(17, 2)"),
        (r#""road", "grass", "grass""#, r#""road", "grass""#),
    ] {
        assert_eq!(
            codes(&report(&set("", &SPARSE, &HOUSE.replace(old, new)))),
            ["bad-value"],
            "{new}"
        );
    }
}
