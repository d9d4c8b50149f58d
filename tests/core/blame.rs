//! Of many pins, a refusal names those that cause it.

use bevy_wfc_chunk::{Region, SolveError, SolveOptions, Solver, Tileset};

use crate::support::*;

/// Six steps, each of which may touch only itself and the next. Each pin has a line, from line 2 on.
fn stairs(pins: &[(i64, i64, u32)]) -> String {
    let tile = |step: u32| {
        let near = (step.saturating_sub(1)..=(step + 1).min(5)).map(|near| format!("s{near}"));
        format!(
            r#"(name: "s{step}", neighbors: {:?}),"#,
            Vec::from_iter(near)
        )
    };
    let pin = |(x, y, step): &(i64, i64, u32)| format!("(at: ({x}, {y}), tile: \"s{step}\"),\n");
    format!(
        "(generator: Layered, tiles: [{}], pins: [\n{}])",
        String::from_iter((0..6).map(tile)),
        String::from_iter(pins.iter().map(pin)),
    )
}

/// Only the lowest and the highest step are too near each other.
const PINS: [(i64, i64, u32); 6] = [
    (1, 1, 2),
    (10, 14, 0),
    (10, 15, 1),
    (14, 14, 5),
    (15, 14, 4),
    (25, 22, 3),
];

#[test]
fn pins_that_cannot_be_joined_are_named_without_their_innocent_neighbours() {
    let report = report(&stairs(&PINS));
    assert_eq!(codes(&report), ["pin-unjoined"]);
    assert_eq!(only_finding(&report).tiles(), ["s0", "s5"]);
}

#[test]
fn pins_that_each_need_another_shift_of_a_rigid_ground_are_both_named() {
    let report = report(
        r#"(generator: Layered, pins: [(at: (0, 0), tile: "black"), (at: (301, 0), tile: "black")], tiles: [
            (name: "black", neighbors: ["white"]), (name: "white", neighbors: ["black"]),
        ])"#,
    );
    assert_eq!(report.findings()[0].tiles(), ["black", "black"]);
}

#[test]
fn an_impossible_region_names_its_causes_with_their_lines() {
    let solver = Solver::new(Tileset::from_ron(&stairs(&PINS))).unwrap();
    // The larger is solved block by block.
    for side in [30, 100] {
        let error = solver
            .solve(&Region::new(side, side), SolveOptions::default())
            .unwrap_err();
        let both = r#"both the pinned "s0" at (10, 14) (tileset.ron:3:1) and the pinned "s5" at (14, 14) (tileset.ron:5:1)"#;
        assert!(error.to_string().contains(both), "{error}");
    }
    let region = Region::new(9, 9).with_tile(at(1, 3), "s5", None);
    let error = solver.solve(&region, SolveOptions::default()).unwrap_err();
    assert!(
        error.to_string().contains(r#"the given "s5" at (1, 3)"#),
        "{error}"
    );
    assert!(matches!(error, SolveError::Impossible(cause) if cause.blamed == [at(1, 1), at(1, 3)]));
}
