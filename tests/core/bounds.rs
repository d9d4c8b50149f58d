//! `bounds`, `border`, `counts` and a sample's `floor`.

use bevy_wfc_chunk::*;

use crate::{
    command::Folder,
    support::{roads::*, *},
};

fn isle(settings: &str) -> String {
    format!(
        r#"(generator: Layered, chunk_size: 16, {settings} tiles: [
    (name: "water", neighbors: ["water", "sand"]),
    (name: "sand", neighbors: ["water", "sand", "grass"]),
    (name: "grass", weight: 4, neighbors: ["sand", "grass", "key", "chest", "hut"]),
    (name: "key", neighbors: ["grass"]),
    (name: "chest", weight: 0, tags: ["loot"], neighbors: ["grass"]),
    (name: "hut", weight: 0, size: (3, 2), turn: true, neighbors: ["grass"]),
])"#
    )
}

const LEVEL: &str = r#"bounds: (width: 37, height: 21), border: "water", counts: {"key": (1, 1), "loot": (3, 8), "hut": (2, 2)}, connected: ["sand", "grass"],"#;

fn assert_is_level(cells: &Cells, (width, height): (i64, i64)) {
    assert_eq!(cells.len() as i64, width * height);
    assert_eq!((count(cells, "key"), count(cells, "hut")), (1, 12));
    assert!((3..=8).contains(&count(cells, "chest")));
    assert_eq!(
        areas(cells, |name| ["sand", "grass"].contains(&name)).len(),
        1
    );
    for (&(x, y), (name, _)) in cells {
        assert!(
            x % (width - 1) != 0 && y % (height - 1) != 0 || ["water", "sand"].contains(&&**name)
        );
    }
}

#[test]
fn every_seed_gives_a_level_with_its_border_network_and_counts() {
    let proof = proof(&isle(LEVEL));
    let solver = Solver::new(Tileset::from_ron(&isle(LEVEL))).unwrap();
    assert_eq!(
        (proof.bounds(), solver.bounds()),
        ((Some(37), Some(21)), (Some(37), Some(21)))
    );
    let mut chests = std::collections::BTreeSet::new();
    for seed in 0..20 {
        let mut land = Land::new(proof.clone(), seed);
        let cells = rectangle(&mut land, (-20, -20), (80, 60));
        assert_is_level(&cells, (37, 21));
        assert_eq!(land.block_counts().fell_back, 0);
        assert!(
            crate::support::cells(
                &land,
                [
                    (-1, 0),
                    (0, 0),
                    (1, 0),
                    (2, 0),
                    (0, 1),
                    (1, 1),
                    (2, 1),
                    (3, 1)
                ]
                .map(|(x, y)| ChunkPos::new(x, y))
            ) == cells
        );
        assert!(rectangle(&mut reopened(&land), (0, 0), (37, 21)) == cells);
        chests.insert(count(&cells, "chest"));
        assert_is_level(
            &solved(
                &solver
                    .solve(
                        &Region::new(25, 30),
                        SolveOptions::default().with_seed(seed),
                    )
                    .unwrap(),
            ),
            (25, 30),
        );
    }
    assert!(chests.len() > 3);
}

#[test]
fn a_large_level_has_them_too_under_a_guide() {
    let text = isle(
        &(LEVEL.replace("37", "150").replace("21", "100")
            + r#"guide: Noise(shares: {"water": 20, "sand": 10, "grass": 70}, size: 20),"#),
    );
    let cells = rectangle(&mut Land::new(proof(&text), 1), (0, 0), (150, 100));
    assert_is_level(&cells, (150, 100));
    // The guide wishes the border's terrain near it.
    assert!((0..150).filter(|&x| cells[&(x, 1)].0 == "water").count() > 140);
    assert!(share(&cells, "grass") > 0.3);
}

#[test]
fn pins_count_and_edits_are_bound_by_the_border_alone() {
    let proof = proof(&isle(LEVEL))
        .with_pins(&Stamp::new().with_tile(at(9, 9), "key", None))
        .unwrap();
    let mut land = reopened(&Land::new(proof.clone(), 3));
    assert_is_level(&rectangle(&mut land, (0, 0), (37, 21)), (37, 21));
    assert_eq!(name_at(&mut land, 9, 9), "key");
    let cutting = EditOptions::default().with_cut_networks(true);
    for x in [20, 30] {
        land.edit(&Stamp::new().with_tile(at(x, 2), "key", None), cutting)
            .unwrap();
    }
    assert_eq!(count(&rectangle(&mut land, (0, 0), (37, 21)), "key"), 3);
    for (cell, name) in [
        (at(-1, 5), "water"),
        (at(37, 5), "water"),
        (at(5, 0), "grass"),
        (at(36, 5), "hut"),
    ] {
        assert_eq!(
            land.set_tile(cell, name, None),
            Err(EditError::OutOfBounds(cell))
        );
    }
    for (cell, name) in [
        (at(20, 9), "key"),
        (at(40, 9), "water"),
        (at(0, 3), "grass"),
    ] {
        assert_eq!(
            codes(
                &proof
                    .clone()
                    .with_pins(&Stamp::new().with_tile(cell, name, None))
                    .unwrap_err()
            )
            .last(),
            Some(&"pin-unjoined")
        );
    }
}

#[test]
fn a_seed_that_fails_gets_the_proof_s_map() {
    // A cell can have "b" only in a world of nothing else, which no local change leads to.
    let text = r#"(generator: Layered, bounds: (width: 40, height: 40), counts: {"b": (1, 1600)}, tiles: [(name: "a", neighbors: ["a"]), (name: "b", neighbors: ["b"])])"#;
    let proof = proof(text);
    let mut fell_back = 0;
    for seed in 0..8 {
        let mut land = Land::new(proof.clone(), seed);
        assert_eq!(count(&rectangle(&mut land, (0, 0), (40, 40)), "b"), 1600);
        fell_back += land.block_counts().fell_back;
    }
    assert!((1..8).contains(&fell_back));
}

#[test]
fn a_side_view_has_one_horizon_away_from_its_edges() {
    let mut land = Land::new(shipped_proof("hills.tileset.ron"), 2);
    let cells = rectangle(&mut land, ((1 << 40) - 200, -5), (400, 40));
    let mut heights = Vec::new();
    assert_eq!(cells.len(), 400 * 26);
    for x in (1 << 40) - 200..(1 << 40) + 200 {
        let is_ground = |y: &i64| ["earth", "turf", "brink", "foot"].contains(&&*cells[&(x, *y)].0);
        heights.push((0..26).take_while(is_ground).count());
        assert_eq!(Some(&(0..26).filter(is_ground).count()), heights.last());
    }
    assert!(
        heights.iter().all(|height| (2..24).contains(height)),
        "{heights:?}"
    );
    assert!(heights.iter().max().unwrap() - heights.iter().min().unwrap() > 4);
}

#[test]
fn a_sample_with_a_floor_grows_from_it() {
    let rows = [
        "..........",
        "..o.......",
        "..|....o..",
        "..|....|..",
        "..|....|..",
        "##########",
        "##########",
    ];
    let color = |letter| match letter {
        b'.' => [0, 0, 255],
        b'o' => [255, 0, 0],
        b'|' => [0, 255, 0],
        _ => [0, 0, 0],
    };
    let sample = png(image::RgbImage::from_fn(10, 7, |x, y| {
        image::Rgb(color(rows[y as usize].as_bytes()[x as usize]))
    }));
    let tileset = |more: &str| {
        from_files(&[
            (
                "a.ron",
                format!(r#"(from: Sample(path: "a.png", floor: true), {more})"#).as_bytes(),
            ),
            ("a.png", &sample),
        ])
    };
    let solution = Solver::new(tileset(""))
        .unwrap()
        .solve(&Region::new(90, 14), SolveOptions::default())
        .unwrap();
    for cells in [
        rectangle(
            &mut reopened(&Land::new(proof_of(tileset("bounds: (height: 14)")), 1)),
            (0, 0),
            (90, 14),
        ),
        solved(&solution),
    ] {
        for (&(x, y), (name, _)) in &cells {
            assert_eq!(name == "#000000", y < 2);
            assert!(
                !["#ff0000", "#00ff00"].contains(&&**name)
                    || y < 13 && ["#00ff00", "#000000"].contains(&&*cells[&(x, y - 1)].0)
            );
        }
        assert!(count(&cells, "#ff0000") > 2);
    }
    assert_eq!(codes(&report_of(tileset(""))), ["bad-bounds"]);
}

#[test]
fn what_needs_an_end_is_refused_only_in_an_endless_world() {
    for settings in [
        r#"counts: {"key": (1, 1)},"#,
        r#"bounds: (width: 9), counts: {"key": (1, 1)},"#,
        r#"border: "water","#,
        r#"bounds: (width: 9), border: (north: "water"),"#,
    ] {
        assert_eq!(
            codes(&report(&isle(settings))),
            ["bad-bounds"],
            "{settings}"
        );
        let solver = Solver::new(Tileset::from_ron(&isle(settings))).unwrap();
        assert!(
            solver
                .solve(&Region::new(9, 9), SolveOptions::default())
                .is_ok()
        );
    }
    for (settings, code) in [
        (
            r#"bounds: (width: 4, height: 4), counts: {"hut": (3, 3)},"#,
            "unmet-count",
        ),
        (
            r#"bounds: (width: 1, height: 5), border: (west: "water", east: "key"),"#,
            "bad-bounds",
        ),
        ("bounds: (width: 5000),", "limit"),
        ("bounds: (width: 0),", "bad-value"),
        (
            r#"bounds: (width: 9, height: 9), counts: {"key": (2, 1)},"#,
            "bad-value",
        ),
        (
            r#"bounds: (width: 9, height: 9), counts: {"kye": (1, 1)},"#,
            "unknown-tile",
        ),
    ] {
        assert_eq!(codes(&report(&isle(settings))), [code], "{settings}");
    }
    let solver = Solver::new(Tileset::from_ron(&isle(r#"counts: {"hut": (3, 3)},"#))).unwrap();
    assert!(matches!(
        solver.solve(&Region::new(4, 4), SolveOptions::default()),
        Err(SolveError::Unmet(_))
    ));
}

#[test]
fn the_command_takes_its_size_from_the_bounds() {
    let folder = Folder::with(&isle(LEVEL));
    for call in [
        "solve a.ron",
        "render a.ron",
        "render a.ron --region=-9,-9,99,99",
    ] {
        assert_is_level(&folder.table(call), (37, 21));
    }
    assert_is_level(&folder.table("solve a.ron --size 20x20"), (20, 20));
    assert_eq!(folder.run("render a.ron --region=40,0,5,5 -o a.csv").0, 2);
    assert_eq!(folder.run("solve a.ron --wrap -o a.csv").0, 2);
}
