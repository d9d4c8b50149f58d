//! Tiles that are fixed in place.

use bevy_wfc_chunk::{ChunkPos, Land, Pose, Region, SolveOptions, Solver, Stamp, Tileset};
use image::{Rgba, RgbaImage};
use proptest::{collection::btree_map, prelude::*, sample::Index};

use crate::support::{model::*, *};

const STAMPS: &str = r#"stamps: [
    (at: (-1, -1), rows: [["t1", None], [("t1", 1), ("t1", 3)]]),
    (at: (4, 4), rows: ["v.", "^f"], legend: {"v": ("t1", 2), "^": "t1", "f": ("t6", 3)}),
],"#;

fn pins_field(pins: impl IntoIterator<Item = ((i64, i64), Piece)>) -> String {
    let pin = |(cell, (tile, pose))| format!("(at: {cell:?}, tile: \"t{tile}\", pose: {pose}),");
    format!("pins: [{}],", String::from_iter(pins.into_iter().map(pin)))
}

proptest! {
    #![proptest_config(seeded(sized(30, 120)))]

    #[test]
    fn the_world_grows_around_pins_in_any_order_or_they_are_refused(
        (generator, model) in sets::proved(),
        picks in btree_map((-4..5i64, -4..5i64), any::<Index>(), 1..6),
        chunks in Just(square(2)).prop_shuffle(),
        seed: u64,
    ) {
        let pieces = model.pieces();
        let pins = Vec::from_iter(picks.into_iter().map(|(cell, pick)| (cell, *pick.get(&pieces))));
        let clash = pins.iter().any(|&((x, y), own)| {
            pins.iter().any(|&((u, v), other)| COMPASS.contains(&(u - x, v - y)) && !model.fits(own, (u - x, v - y), other))
        });
        let settings = format!("generator: {generator}, chunk_size: 3, {}", pins_field(pins.clone()));
        let proof = match Tileset::from_ron(&model.to_ron(&settings)).validate() {
            Ok(proof) => proof,
            Err(report) => {
                prop_assert_eq!(codes(&report)[0], if clash { "pin-clash" } else { "pin-unjoined" });
                // Pins of a set that passes any-order can always be joined.
                prop_assert!(clash || model.smallest_jam().is_some(), "{report}");
                return Ok(());
            }
        };
        let mut land = Land::new(proof, seed);
        chunks.iter().for_each(|&chunk| land.request([chunk]));
        land.finish();
        let cells = cells(&land, chunks);
        model.assert_allows(&cells);
        for (cell, (tile, pose)) in pins {
            prop_assert_eq!(&cells[&cell], &(format!("t{tile}"), pose));
            prop_assert_eq!(land.tile(at(cell.0, cell.1)).unwrap().pose().number(), pose);
        }
    }
}

#[test]
fn stamps_lie_north_first_from_their_south_west_corner() {
    let expected = [
        ((-1, 0), "t1", 0),
        ((-1, -1), "t1", 1),
        ((0, -1), "t1", 3),
        ((4, 5), "t1", 2),
        ((4, 4), "t1", 0),
        ((5, 4), "t6", 3),
    ];
    for generator in GENERATORS {
        let cells = world(
            proof(
                &sets::roads().to_ron(&format!("generator: {generator}, chunk_size: 5, {STAMPS}")),
            ),
            1,
            1,
        );
        sets::roads().assert_allows(&cells);
        for (cell, name, pose) in expected {
            assert_eq!(cells[&cell], (name.into(), pose));
        }
    }
}

#[test]
fn a_large_stamp_far_away_is_joined_over_many_terrains() {
    let model = sets::slope(8);
    let far = 1_000_000_000_000;
    let lake = Stamp::new().with_rows(at(far, -far), vec![vec!["t7"; 70]; 70]);
    let proof = proof(&model.to_ron(r#"generator: Layered, ground: [["t0"]],"#))
        .with_pins(&lake)
        .unwrap();
    let cells = window(&mut Land::new(proof, 1), (far - 20, -far - 20), 110);
    model.assert_allows(&cells);
    assert!((0..70 * 70).all(|cell| cells[&(far + cell % 70, cell / 70 - far)].0 == "t7"));
}

#[test]
fn the_ground_of_a_rigid_set_is_shifted_under_the_pins() {
    for (model, period) in [(sets::chess(), 2), (sets::ring(7, true), 7)] {
        for tile in 0..period {
            let settings = format!(
                "generator: Layered, {}",
                pins_field([
                    ((3, 3), (tile, 0)),
                    ((3 + 50 * period as i64, 3), (tile, 0))
                ])
            );
            let cells = world(proof(&model.to_ron(&settings)), 1, 0);
            model.assert_allows(&cells);
            assert_eq!(number(&cells[&(3, 3)].0), tile);
        }
    }
}

#[test]
fn far_pins_neither_change_a_chunk_nor_cost_it_an_allocation() {
    for generator in GENERATORS {
        let plain = proof(&sets::slope(3).to_ron(&format!("generator: {generator},")));
        let [few, many] = [1, 3000].map(|count| {
            let pins = (0..count).fold(Stamp::new(), |pins, x| {
                pins.with_tile(at(500 + 7 * x, 900), "t2", None)
            });
            let mut land = Land::new(plain.clone().with_pins(&pins).unwrap(), 1);
            let cost = allocation_counter::measure(|| assert!(land.fetch(at(0, 0)).is_some()));
            (cost.bytes_total, cells(&land, [ChunkPos::new(0, 0)]))
        });
        assert!(few == many, "{generator}");
    }
}

#[test]
fn bad_pins_are_refused_with_their_place() {
    let slope = sets::slope(5);
    let chess = sets::chess();
    for (model, pins, code, place) in [
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t0"), (at: (1, 0), tile: "t2")]"#,
            "pin-clash",
            "(at: (0, 0)",
        ),
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t0"), (at: (0,0), tile: "t1")]"#,
            "pin-clash",
            "(at: (0,0)",
        ),
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t0"), (at: (3, 0), tile: "t4")]"#,
            "pin-unjoined",
            "(at: (0, 0)",
        ),
        (
            &chess,
            r#"pins: [(at: (0, 0), tile: "t0"), (at: (2, 0), tile: "t1")]"#,
            "pin-unjoined",
            "(at: (0, 0)",
        ),
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t9")]"#,
            "unknown-tile",
            r#""t9""#,
        ),
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t0", pose: 1)]"#,
            "unknown-tile",
            r#""t0", pose"#,
        ),
        (
            &slope,
            r#"pins: [(at: (0, 0), tile: "t0", level: 1)]"#,
            "bad-value",
            "1)",
        ),
        (
            &slope,
            r#"pins: [(at: (0.5, 0), tile: "t0")]"#,
            "bad-value",
            "(0.5",
        ),
        (
            &slope,
            r#"pins: [(at: (9000000000000000000, 0), tile: "t0")]"#,
            "limit",
            "(at",
        ),
        (
            &slope,
            r#"stamps: [(at: (0, 0), rows: ["aab"], legend: {"a": "t0", "b": "t3"})]"#,
            "pin-clash",
            r#"ab""#,
        ),
        (
            &slope,
            r#"stamps: [(at: (0, 0), rows: ["a?"], legend: {"a": "t0"})]"#,
            "unknown-tile",
            "?",
        ),
        (
            &slope,
            r#"stamps: [(at: (0, 0), rows: [["t0"], []])]"#,
            "bad-value",
            r#"["t0"], []"#,
        ),
    ] {
        let text = model.to_ron(&format!("generator: Layered, {pins},"));
        let report = report(&text);
        let finding = &report.findings()[0];
        assert_eq!(
            (report.is_accepted(), finding.code().name()),
            (false, code),
            "{report}"
        );
        assert!(pointed_at(&text, finding).starts_with(place), "{report}");
    }
}

#[test]
fn pins_from_code_are_proved_with_those_of_the_file() {
    let proof = proof(&sets::slope(3).to_ron(r#"pins: [(at: (0, 0), tile: "t0")],"#));
    let report = proof
        .clone()
        .with_pins(&Stamp::new().with_tile(at(-1, 0), "t2", None))
        .unwrap_err();
    assert_eq!(
        (codes(&report), report.findings()[0].file()),
        (vec!["pin-clash"], "pins from code")
    );
    assert!(report.to_string().contains("(-1, 0)") && report.to_string().contains("(0, 0)"));

    let mut land = Land::new(
        proof
            .with_pins(&Stamp::new().with_tile(at(2, 0), "t2", None))
            .unwrap(),
        1,
    );
    assert_eq!(
        [0, 1, 2].map(|x| name_at(&mut land, x, 0)),
        ["t0", "t1", "t2"]
    );
}

#[test]
fn pins_with_no_pose_turn_to_fit_each_other() {
    for generator in GENERATORS {
        let ring = Stamp::new().with_rows(
            at(0, 0),
            [
                ["t0"; 4],
                ["t0", "t3", "t3", "t0"],
                ["t0", "t3", "t3", "t0"],
                ["t0"; 4],
            ],
        );
        let proof = proof(&sets::roads().to_ron(&format!("generator: {generator},")))
            .with_pins(&ring)
            .unwrap();
        let cells = world(proof, 1, 1);
        sets::roads().assert_allows(&cells);
        assert_eq!(
            [(1, 1), (2, 1), (2, 2), (1, 2)].map(|cell| cells[&cell].1),
            [0, 1, 2, 3]
        );
    }
}

#[test]
fn solve_completes_a_half_made_level() {
    let pins = pins_field([
        ((0, 0), (4, 0)),
        ((4, 0), (0, 0)),
        ((39, 29), (4, 0)),
        ((500, 0), (0, 0)),
        ((9, 9), (0, 0)),
    ]);
    let solver = Solver::new(Tileset::from_ron(&sets::slope(5).to_ron(&pins))).unwrap();
    let region = Region::new(40, 30).with_tile(at(9, 9), "t3", Pose::default());
    let cells = solved(&solver.solve(&region, SolveOptions::default()).unwrap());
    sets::slope(5).assert_allows(&cells);
    assert_eq!(
        [(0, 0), (1, 0), (4, 0), (39, 29), (9, 9)].map(|cell| number(&cells[&cell].0)),
        [4, 3, 0, 4, 3]
    );
}

#[test]
fn a_colour_of_a_sample_can_be_pinned_set_solved_and_exported() {
    let sample = png(RgbaImage::from_fn(7, 7, |x, y| {
        Rgba([255 * u8::from(x < 2 && y < 2), 0, 0, 255])
    }));
    let text = br##"(from: Sample(path: "a.png", n: 3), pins: [(at: (2, 2), tile: "#ff0000"), (at: (3, 3), tile: "#ff0000")])"##;
    let tileset = from_files(&[("a.ron", text), ("a.png", &sample)]);
    let solution = Solver::new(tileset.clone())
        .unwrap()
        .solve(&Region::new(40, 40), SolveOptions::default());
    assert_eq!(solved(&solution.unwrap())[&(2, 3)].0, "#ff0000");
    let mut exported = Land::new(proof(&tileset.to_ron().unwrap()), 1);
    assert!(name_at(&mut exported, 2, 3).starts_with("#ff0000"));

    let mut land = Land::new(proof_of(tileset), 1);
    assert_eq!(name_at(&mut land, 3, 2), "#ff0000");
    for name in ["#ff0000", "#000000"] {
        land.set_tile(at(40, 40), name, None).unwrap();
        assert_eq!(name_at(&mut land, 40, 40), name);
    }
}

#[test]
fn scattered_pins_with_no_pose_are_turned_again_for_later_ones() {
    // Roads that never end or fork.
    let mut model = sets::roads();
    model.tiles.retain(|tile| {
        tile.sides[0] == tile.sides[2] && tile.sides[1] == tile.sides[3]
            || tile.sides.concat() == [1, 1, 0, 0]
    });
    let plain = proof(&model.to_ron("generator: Layered,"));
    let cells = world(plain.clone(), 5, 0);
    let some = cells.iter().filter(|((x, y), _)| x % 3 == 0 && y % 3 == 0);
    let pins = some
        .clone()
        .fold(Stamp::new(), |pins, (&(x, y), (name, _))| {
            pins.with_tile(at(x, y), name, None)
        });
    let pinned = world(plain.with_pins(&pins).unwrap(), 6, 1);
    model.assert_allows(&pinned);
    assert!(
        some.into_iter()
            .all(|(cell, (name, _))| pinned[cell].0 == *name)
    );
}

#[test]
fn a_group_that_cannot_be_joined_names_three_pins_and_counts_the_rest() {
    // With so many colours, of which none may touch itself, one of each leaves a cell nothing.
    for (count, ending) in [(3, "(1, 2) to the world"), (4, "and 1 more to the world")] {
        let colors = Vec::from_iter((0..count).map(|color| format!("t{color}")));
        let tiles = colors.iter().map(|own| {
            let others = Vec::from_iter(colors.iter().filter(|other| *other != own));
            format!("(name: {own:?}, neighbors: {others:?}),")
        });
        let around = [(0, 1), (1, 0), (1, 2), (2, 1)].into_iter().take(count);
        let pins = pins_field(around.zip(0..).map(|(cell, color)| (cell, (color, 0))));
        let tiles = String::from_iter(tiles);
        let report = report(&format!("(generator: Layered, {pins} tiles: [{tiles}])"));
        assert!(report.findings()[0].message().ends_with(ending), "{report}");
    }
}

#[test]
fn pins_from_code_add_up_and_turn_when_all_of_a_group_may() {
    let ends = Stamp::new().with_rows(at(0, 0), [["t1"], ["t1"]]);
    let far = Stamp::new().with_tile(at(9, 9), "t3", Pose::turned(2));
    let proof = proof(&sets::roads().to_ron(""))
        .with_pins(&far)
        .unwrap()
        .with_pins(&ends)
        .unwrap();
    let cells = world(
        proof
            .with_pins(&Stamp::new().with_tile(at(20, 20), "t0", None))
            .unwrap(),
        1,
        0,
    );
    sets::roads().assert_allows(&cells);
    assert_eq!(
        [(0, 0), (0, 1), (9, 9)].map(|cell| &*cells[&cell].0),
        ["t1", "t1", "t3"]
    );
}
