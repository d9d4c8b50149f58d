//! The proof for the Layered generator.

use std::{cell::RefCell, collections::HashMap};

use bevy_wfc_chunk::{Code, Land, Severity};
use proptest::{prelude::*, test_runner::TestRunner};

use crate::support::{model::Model, *};

const LAYERED: &str = "generator: Layered,";

fn suggests_layered(text: &str) -> bool {
    report(text)
        .to_string()
        .contains("`generator: Layered` would accept")
}

#[test]
fn a_set_gives_a_valid_world_or_names_the_smallest_square_that_cannot_be_filled() {
    let sides = RefCell::new(Vec::new());
    let check = |model: Model| {
        let report = report(&model.to_ron(LAYERED));
        if report.any_order() == Some(false) {
            assert_eq!(suggests_layered(&model.to_ron("")), report.is_accepted());
        }
        if report.is_accepted() {
            model.assert_allows(&window(
                &mut Land::new(proof(&model.to_ron(LAYERED)), 1),
                (-5, -5),
                20,
            ));
            sides.borrow_mut().push(0);
        } else {
            let finding = report
                .findings()
                .iter()
                .find(|each| each.code() == Code::Untileable)
                .unwrap();
            let side: i64 = finding.message()["no square of ".len()..]
                .split('x')
                .next()
                .unwrap()
                .parse()
                .unwrap();
            let can_fill = |side| model.can_fill((side, side), (false, false), &HashMap::new());
            assert!(can_fill(side - 1) && !can_fill(side), "{report}");
            sides.borrow_mut().push(side);
        }
        Ok(())
    };
    let sets = prop_oneof![4 => sets::wang_tiles(), 1 => sets::loose_sockets(), 1 => sets::lists_per_side()];
    TestRunner::new(seeded(sized(32, 200)))
        .run(&sets, check)
        .unwrap();
    assert!(
        [0, 2, 3, 4]
            .iter()
            .all(|side| sides.borrow().contains(side)),
        "{sides:?}"
    );
}

#[test]
fn long_periods_are_found_on_both_axes() {
    for (period, along_x) in [(5, true), (37, false), (61, true), (64, false)] {
        let model = sets::ring(period, along_x);
        let proof = proof(&model.to_ron(LAYERED));
        assert_eq!(codes(proof.report()), ["rigid"]);
        model.assert_allows(&world(proof, 0, 0));
    }
}

#[test]
fn a_ground_from_the_author_serves_where_the_search_finds_none() {
    let model = sets::ring(67, false);
    assert_eq!(codes(&report(&model.to_ron(LAYERED))), ["unproven"]);
    let rows = Vec::from_iter((0..67).rev().map(|tile| [format!("t{tile}")]));
    model.assert_allows(&world(
        proof(&model.to_ron(&format!("{LAYERED} ground: {rows:?},"))),
        0,
        1,
    ));
}

#[test]
fn a_wrong_ground_is_refused_at_its_cell() {
    let grounds = [
        (
            r#"[["t0", "t1"], ["t1", "t3"]]"#,
            "bad-ground",
            r#""t1", "t3""#,
        ),
        (r#"[["t0", "t1", "t2"]]"#, "bad-ground", r#""t2"]"#),
        (r#"[["t0"], ["t1"], ["t2"]]"#, "bad-ground", r#""t0"]"#),
        (r#"[["t0", ("t0", 1)]]"#, "unknown-tile", r#"("t0", 1)"#),
        (r#"[["t0", "t0"], ["t0"]]"#, "bad-value", r#"["t0", "t0"]"#),
        ("[[]]", "bad-value", "[[]]"),
    ];
    for (ground, code, place) in grounds {
        let text = sets::slope(4).to_ron(&format!("{LAYERED} ground: {ground},"));
        let report = report(&text);
        assert_eq!(codes(&report), [code], "{report}");
        assert!(
            pointed_at(&text, only_finding(&report)).starts_with(place),
            "{report}"
        );
    }
}

#[test]
fn tiles_that_can_never_appear_are_dropped_with_a_warning() {
    let text = r#"(generator: Layered, tiles: [
        (name: "field", sockets: (north: "a", east: "a", south: "a", west: "a")),
        (name: "ramp", sockets: (north: "a", east: "b", south: "a", west: "a")),
        (name: "cliff", sockets: (north: "a", east: "c", south: "a", west: "b")),
    ])"#;
    let proof = proof(text);
    let findings = proof.report().findings();
    assert!(
        findings
            .iter()
            .all(|each| (each.code(), each.severity()) == (Code::UnusedTile, Severity::Warning))
    );
    assert_eq!(
        Vec::from_iter(findings.iter().map(|each| each.tiles())),
        [["cliff"], ["ramp"]]
    );
    assert_eq!(share(&world(proof, 0, 0), "field"), 1.0);
}

#[test]
fn the_generator_never_switches_by_itself() {
    let text = sets::slope(4).to_ron("");
    assert!(!report(&text).is_accepted() && suggests_layered(&text));
    assert!(
        report(&sets::slope(4).to_ron(LAYERED))
            .findings()
            .is_empty()
    );
}

#[test]
fn a_world_that_is_stuck_in_one_tile_is_called_rigid() {
    assert_eq!(
        codes(&report(
            &TORN.replace("(tiles", "(generator: Layered, tiles")
        )),
        ["rigid", "lost-terrain"]
    );
}

#[test]
fn two_long_periods_at_once_are_found_among_many_tiles() {
    let width = 37;
    let height = 29;
    let tile = |at: usize| {
        let x = at % width;
        let y = at / width;
        let sides = [
            vec![(y + 1) % height * width + x],
            vec![y * width + (x + 1) % width],
            vec![at],
            vec![at],
        ];
        model::ModelTile {
            sides,
            turn: false,
            mirror: false,
        }
    };
    let model = Model {
        uses_sockets: true,
        tiles: (0..width * height).map(tile).collect(),
    };
    assert!(report(&model.to_ron(LAYERED)).is_accepted());
}

#[test]
fn a_given_ground_is_the_one_that_is_used() {
    for name in ["water", "rock"] {
        let text = TORN.replace(
            "(tiles",
            &format!(r#"({LAYERED} ground: [["{name}"]], tiles"#),
        );
        assert_eq!(share(&world(proof(&text), 0, 0), name), 1.0);
    }
}

#[test]
fn a_band_that_no_block_could_remove_is_kept_out_of_the_ground() {
    let mut model = Model::of_lists(vec![(0..9).collect(); 10]);
    for tile in &mut model.tiles {
        tile.sides[0].push(9);
        tile.sides[2].push(9);
    }
    model.tiles[9].sides[1] = vec![9];
    model.tiles[9].sides[3] = vec![9];
    let text = model
        .to_ron(LAYERED)
        .replace(r#""t9", turn"#, r#""t9", weight: 2, turn"#);
    let proof = proof(&text);
    assert_eq!(codes(proof.report()), [""; 0]);
    assert!(share(&world(proof, 0, 1), "t9") < 0.1);
}

#[test]
fn a_dead_end_is_shown_with_its_side_and_its_poses() {
    let with = |tile: &str| {
        report(&format!(
            r#"({LAYERED} tiles: [
        (name: "field", sockets: (north: "a", east: "a", south: "a", west: "a")),
        (name: "plough", sockets: (north: "a", east: "b", south: "a", west: "b")), {tile}])"#
        ))
        .to_string()
    };
    let stub = with(r#"(name: "stub", sockets: (north: "c", east: "a", south: "a", west: "a"))"#);
    assert!(
        stub.contains(r#""stub" can never appear"#)
            && stub.contains(r#"nothing fits to the north of "stub""#)
    );
    assert!(stub.contains("help: add a tile that fits that side"));
    let gate = with(
        r#"(name: "gate", poses: [0, 1], sockets: (north: "a", east: "b", south: "a", west: "a"))"#,
    );
    assert!(
        gate.contains(r#""gate" in some poses can never appear"#),
        "{gate}"
    );
}

#[test]
fn a_refusal_names_the_first_dead_ends_and_not_those_that_follow() {
    let report = report(&format!(
        r#"({LAYERED} tiles: [
        (name: "ramp", sockets: (north: "a", east: "b", south: "a", west: "c")),
        (name: "cliff", sockets: (north: "a", east: "d", south: "a", west: "b")),
        (name: "foot", sockets: (north: "a", east: "c", south: "a", west: "e")),
    ])"#
    ));
    assert_eq!(only_finding(&report).tiles(), ["cliff", "foot"]);
    assert!(
        only_finding(&report)
            .message()
            .starts_with("no square of 4x4")
    );
}

#[test]
fn a_long_chain_of_dead_ends_still_gives_the_smallest_square() {
    for length in [1, 2, 9, 20] {
        let tile = |at: usize| {
            format!(
                r#"(name: "t{at}", sockets: (north: "-", east: "{}", south: "-", west: "{at}")),"#,
                at + 1
            )
        };
        let report = report(&format!(
            "({LAYERED} tiles: [{}])",
            String::from_iter((0..length).map(tile))
        ));
        let square = format!("no square of {0}x{0} ", length + 1);
        assert!(
            only_finding(&report).message().starts_with(&square),
            "{report}"
        );
    }
}
