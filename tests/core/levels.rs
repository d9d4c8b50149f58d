//! Six-sided tiles.

use bevy_wfc_chunk::{EditError, Land, Pose, Region, Side, SolveOptions, Solver, Stamp, Tileset};
use proptest::{prelude::*, sample::Index};

use crate::{
    command::Folder,
    support::{model::*, stack::*, *},
};

#[test]
fn the_six_neighbour_verdict_matches_a_literal_enumeration() {
    let verdicts = std::cell::Cell::new([0; 2]);
    proptest!(seeded(sized(200, 600)), |(stack in stacks())| {
            let report = report(&stack.to_ron(""));
    let holds = stack.any_order();
            prop_assert_eq!((report.any_order(), report.is_accepted()), (Some(holds), holds), "{}", report);
            verdicts.update(|[no, yes]| [no + u32::from(!holds), yes + u32::from(holds)]);

            let sets = stack.level_sets();
            for finding in report.findings().iter().filter(|finding| finding.code().name() == "no-fit") {
                let level: usize = finding.message()["no tile on level ".len()..][..1].parse().unwrap();
                let around = Vec::from_iter(finding.witness().iter().map(|tile| {
                    let step = (tile.side().offset().0, tile.side().offset().1, tile.side().rise());
                    (step, (number(tile.name()), tile.pose().number()))
                }));
                prop_assert!(around.iter().all(|(step, piece)| sets[(level as i32 + step.2) as usize].contains(piece)));
                prop_assert!(!sets[level].iter().any(|&own| around.iter().all(|&(step, other)| stack.fits(own, step, other))));
            }
        });
    assert!(
        verdicts.get().iter().all(|&count| count > sized(20, 60)),
        "{verdicts:?}"
    );
}

#[test]
fn every_pair_on_three_axes_is_allowed_after_pins_edits_and_a_save() {
    let accepted = std::cell::Cell::new([0; 2]);
    let sets = prop_oneof![8 => stacks(), 1 => Just(hills()), 1 => Just(street_lamps())];
    proptest!(seeded(sized(50, 150)), |(stack in sets, is_layered: bool, has_biomes: bool, picks: [Index; 4], seed: u64)| {
        let biomes = if has_biomes { r#"biomes: [(name: "a", scale: 9), (name: "b", scale: 9, weights: {"t1": 0})],"# } else { "" };
        let text = stack.to_ron(&format!("generator: {}, chunk_size: 5, {biomes}", GENERATORS[usize::from(is_layered)]));
        let Ok(plain) = Tileset::from_ron(&text).validate() else {
            prop_assert!(!stack.any_order());
            return Ok(());
        };
        accepted.update(|[wavefront, layered]| [wavefront + u32::from(!is_layered), layered + u32::from(is_layered)]);
        let sets = stack.level_sets();
        let [pin, edit] = [(0, (4, 5)), (2, (-1, 0))].map(|(pick, (x, y))| {
            let level = picks[pick].index(sets.len());
            let (tile, pose) = *picks[pick + 1].get(&Vec::from_iter(sets[level].clone()));
            let stamp = Stamp::new().with_tile(at(x, y).with_level(level as i32), format!("t{tile}"), Pose::ALL[usize::from(pose)]);
            (stamp, (x, y, level as i32), (tile, pose))
        });
        let pinned = plain.clone().with_pins(&pin.0);
        let mut land = Land::new(pinned.clone().unwrap_or(plain.clone()), seed);
        let edited = land.edit(&edit.0, Default::default());
        prop_assert!(!stack.any_order() || pinned.is_ok() && edited.is_ok());

        let mut restored = Land::from_snapshot(&plain, &land.snapshot().unwrap()).unwrap();
        let radius = sized(7, 11);
        let cells = volume(&mut land, (-radius, -radius), 2 * radius, 0);
        prop_assert!(cells == volume(&mut restored, (-radius, -radius), 2 * radius, 0));
        stack.assert_allows(&cells);
        prop_assert!(cells.iter().all(|(cell, piece)| sets[cell.2 as usize].contains(piece)));
        prop_assert!(pinned.is_err() || cells[&pin.1] == pin.2);
        prop_assert!(edited.is_err() || cells[&edit.1] == edit.2);
    });
    assert!(
        accepted.get().iter().all(|&count| count > sized(3, 10)),
        "{accepted:?}"
    );
}

proptest! {
    #![proptest_config(seeded(sized(20, 100)))]

    #[test]
    fn an_exported_set_gives_the_same_world(stack in stacks()) {
        let text = stack.to_ron("generator: Layered, chunk_size: 4,");
        if let Ok(original) = Tileset::from_ron(&text).validate() {
            let exported = proof(&Tileset::from_ron(&text).to_ron().unwrap());
            let [a, b] = [original, exported].map(|proof| volume(&mut Land::new(proof, 1), (0, 0), 4, 1));
            prop_assert!(a == b);
        }
    }
}

#[test]
fn a_plain_vertical_socket_makes_no_prototypes_and_one_with_a_rotation_does() {
    let variants =
        |face| report(&Stack::new(&[([0; 4], [face, face])], 2, [None; 2]).to_ron("")).variants();
    assert_eq!([variants((0, None)), variants((0, Some(1)))], [1, 4]);
}

#[test]
fn a_layered_world_with_levels_is_lively_and_not_called_rigid() {
    let proof = proof(&hills().to_ron("generator: Layered,"));
    assert!(proof.report().findings().is_empty(), "{}", proof.report());
    let cells = volume(&mut Land::new(proof, 1), (0, 0), 33, 1);
    hills().assert_allows(&cells);
    assert!(
        hills()
            .flat
            .pieces()
            .iter()
            .all(|piece| cells.values().any(|own| own == piece))
    );
}

#[test]
fn lists_and_a_tiles_own_levels_work_with_six_sides() {
    let all = r#"["floor", "wall", "roof", "air"]"#;
    let sides = format!("north: {all}, east: {all}, south: {all}, west: {all}");
    let text = format!(
        r#"(generator: Layered, levels: 3, above: "air", tiles: [
            (name: "floor", levels: [0], neighbors: {all}),
            (name: "wall", levels: 1, neighbors: ({sides}, up: ["roof"], down: ["floor"])),
            (name: "roof", levels: [2], neighbors: ({sides}, up: ["air"], down: ["wall"])),
            (name: "air", levels: [1, 2], neighbors: {all}),
        ])"#
    );
    for text in [Tileset::from_ron(&text).to_ron().unwrap(), text] {
        let mut land = Land::new(proof(&text), 1);
        let mut column = |x| {
            [-1, 0, 1, 2, 3]
                .map(|level| {
                    land.fetch(at(x, 0).with_level(level))
                        .map_or("-", |tile| tile.name())
                        .to_owned()
                })
                .join(" ")
        };
        let columns = std::collections::BTreeSet::from_iter((0..33).map(&mut column));
        assert_eq!(
            Vec::from_iter(columns),
            ["- floor air air air", "- floor wall roof air"]
        );
        for cell in [1, 3, -1, i32::MAX].map(|level| at(0, 0).with_level(level)) {
            assert_eq!(
                land.set_tile(cell, "roof", None),
                Err(EditError::WrongLevel(cell))
            );
        }
    }
}

#[test]
fn the_line_that_a_finding_offers_mends_a_missing_six_sided_tile() {
    let mut stack = street_lamps();
    stack.flat.tiles.pop();
    stack.faces.pop();
    let text = stack.to_ron("");
    let report = report(&text);
    let finding = only_finding(&report);
    assert!(
        finding
            .message()
            .starts_with("no tile on level 0 has the sockets"),
        "{report}"
    );
    proof(&text.replace(
        "tiles: [",
        &format!("tiles: [{}", finding.suggestion().unwrap()),
    ));
}

#[test]
fn a_ground_with_levels_is_checked_upward_too() {
    let ground = |levels: &str| hills().to_ron(&format!("generator: Layered, ground: {levels},"));
    let good = ground(r#"[[["t0", "t2"]], [["t2", "t1"]], [["t1", "t1"]]]"#);
    proof(&Tileset::from_ron(&good).to_ron().unwrap());
    for (levels, code, words) in [
        (
            r#"[[["t2"]], [["t2"]], [["t1"]]]"#,
            "bad-ground",
            "above it",
        ),
        (
            r#"[[["t1"]], [["t1"]], [["t1"]]]"#,
            "bad-ground",
            "on level 0",
        ),
        (r#"[[["t2"]], [["t1"]]]"#, "bad-value", "3 levels"),
    ] {
        let report = report(&ground(levels));
        assert!(
            codes(&report) == [code] && report.to_string().contains(words),
            "{report}"
        );
    }
}

#[test]
fn mistakes_in_levels_are_located() {
    let good = hills().to_ron("generator: Layered,");
    for (from, to, code, place) in [
        ("levels: 3,", "levels: 65,", "bad-value", "65"),
        ("levels: 3,", "", "missing-field", "below"),
        (
            r#"levels: 3, below: "t0",above: "t1","#,
            "",
            "missing-field",
            "up",
        ),
        (r#"up: "f0", "#, "", "missing-field", "(down"),
        (r#"up: "f0""#, r#"up: ["a", "b"]"#, "bad-value", "["),
        (r#"up: ("f2", 0)"#, r#"up: ("f2", 4)"#, "bad-value", "4"),
        (
            r#"below: "t0""#,
            r#"below: "t9""#,
            "unknown-tile",
            r#""t9""#,
        ),
        (
            r#"below: "t0",above: "t1""#,
            r#"below: "t1",above: "t0""#,
            "untileable",
            "tiles",
        ),
        (
            r#"name: "t3","#,
            r#"name: "t3", levels: [3],"#,
            "bad-value",
            "3]",
        ),
        (
            r#"name: "t5","#,
            r#"name: "t5", levels: [2],"#,
            "unused-tile",
            r#""t5""#,
        ),
        (
            "levels: 3,",
            r#"levels: 3, pins: [(at: (0, 0), tile: "t0", level: 2)],"#,
            "pin-unjoined",
            "(at",
        ),
        (
            "levels: 3,",
            r#"levels: 3, pins: [(at: (0, 0), tile: "t2"), (at: (0, 0), tile: "t2", level: 1)],"#,
            "pin-clash",
            "(at",
        ),
        (
            "Layered,",
            "Wavefront, height: (spacing: 4),",
            "bad-value",
            "height",
        ),
        (
            r#"above: "t1","#,
            "height: (spacing: 4),",
            "missing-field",
            "height",
        ),
    ] {
        let text = good.replacen(from, to, 1);
        let report = report(&text);
        assert_eq!(codes(&report).first(), Some(&code), "{to}: {report}");
        assert!(
            pointed_at(&text, &report.findings()[0]).starts_with(place),
            "{report}"
        );
    }
}

#[test]
fn the_solver_fills_all_levels() {
    let solver = Solver::new(Tileset::from_ron(
        &hills().to_ron(r#"pins: [(at: (3, 3), tile: "t5", pose: 1, level: 1)],"#),
    ))
    .unwrap();
    let region = Region::new(40, 20).with_wrap(true, false).with_tile(
        at(30, 9).with_level(2),
        "t2",
        Pose::default(),
    );
    let solution = solver.solve(&region, SolveOptions::default()).unwrap();
    let cell = |index: i64| {
        let x = index % 41;
        let y = index / 41 % 20;
        let level = (index / 820) as i32;
        let tile = solution.tile(at(x % 40, y).with_level(level)).unwrap();
        ((x, y, level), (number(tile.name()), tile.pose().number()))
    };
    let cells = Volume::from_iter((0..41 * 20 * 3).map(cell));
    hills().assert_allows(&cells);
    assert_eq!([cells[&(3, 3, 2)], cells[&(30, 9, 2)]], [(6, 1), (2, 0)]);
    assert!(solution.tile(at(0, 0).with_level(3)).is_none());
    assert!(
        solver
            .solve(
                &region.with_border(Side::Up, "t1", Pose::default()),
                SolveOptions::default()
            )
            .is_err()
    );
}

#[test]
fn the_command_writes_levels_bottom_first_and_as_layers() {
    let hilly = "generator: Layered, height: (amplitude: 20, scale: 30, spacing: 2),";
    for (settings, call) in [
        ("generator: Layered,", "solve a.ron --seed 1 --size 9x7"),
        (
            "generator: Layered,",
            "render a.ron --seed 1 --region=-4,-3,9,7",
        ),
        (hilly, "render a.ron --seed 1 --region=-4,-3,9,7"),
    ] {
        let folder = Folder::with(&hills().to_ron(settings));
        for output in ["a.csv", "a.tmx", "a.png"] {
            assert_eq!(folder.run(&format!("{call} -o {output}")).0, 0);
        }
        let table = std::fs::read_to_string(folder.0.path().join("a.csv")).unwrap();
        let levels = Vec::from_iter(table.split("\n\n"));
        let mut cells = Volume::new();
        for (rows, level) in levels.iter().zip(0..) {
            for (row, y) in rows.lines().rev().zip(0..) {
                let piece = |text: &str| (number(&text[..2]), text[3..].parse().unwrap());
                cells.extend(
                    row.split(',')
                        .zip(0..)
                        .map(|(text, x)| ((x, y, level), piece(text))),
                );
            }
        }
        hills().assert_allows(&cells);
        assert_eq!(
            (cells.len(), levels.len() > 3),
            (63 * levels.len(), settings == hilly)
        );
        let map = tiled::Loader::new()
            .load_tmx_map(folder.0.path().join("a.tmx"))
            .unwrap();
        assert_eq!(map.layers().len(), levels.len());
        for (&(x, y, level), &(tile, _)) in &cells {
            let layer = map
                .get_layer(level as usize)
                .unwrap()
                .as_tile_layer()
                .unwrap();
            let name = layer
                .get_tile(x as i32, 6 - y as i32)
                .unwrap()
                .get_tile()
                .unwrap()
                .properties["name"]
                .clone();
            assert_eq!(name, tiled::PropertyValue::StringValue(format!("t{tile}")));
        }
    }
}

#[test]
fn a_one_sided_mention_that_breaks_every_column_is_the_error() {
    let tile = |name, level, up| {
        format!(
            r#"(name: "{name}", levels: [{level}], neighbors: (north: ["{name}"], east: ["{name}"], south: ["{name}"], west: ["{name}"], up: [{up}], down: ["{name}"])),"#
        )
    };
    for generator in GENERATORS {
        let tiles = |roof_level| {
            tile("floor", 0, r#""floor", "roof""#) + &tile("roof", roof_level, r#""roof""#)
        };
        let errors = |roof_level| {
            let report = report(&format!(
                "(generator: {generator}, levels: 2, tiles: [{}])",
                tiles(roof_level)
            ));
            let errors = report
                .findings()
                .iter()
                .filter(|each| each.severity() == bevy_wfc_chunk::Severity::Error);
            Vec::from_iter(errors.map(|each| each.message().to_owned()))
        };
        assert!(
            errors(1)[1].ends_with("does not list it back in `down`"),
            "{:?}",
            errors(1)
        );
        assert_eq!(errors(0).len(), 1);
    }
}
