//! Small sets that trip a careless validator.

use bevy_wfc_chunk::{Region, Severity, SolveError, SolveOptions, Solver, Tileset};

use crate::support::*;

fn open(name: &str) -> Tileset {
    Tileset::open(corpus(&format!("hard/{name}.tileset.ron"))).unwrap()
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn each_refusal_has_its_stated_cause() {
    for (name, code) in [
        ("aperiodic", "unproven"),
        ("dead-end", "untileable"),
        ("one-sided", "one-sided"),
    ] {
        let report = report_of(open(name));
        let first = &report.findings()[0];
        assert_eq!(
            (first.code().name(), first.severity()),
            (code, Severity::Error)
        );
    }
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn the_dead_end_fills_four_cells_a_side_and_not_five() {
    assert!(
        only_finding(&report_of(open("dead-end")))
            .message()
            .contains(" 5x5 ")
    );
    let solver = Solver::new(open("dead-end")).unwrap();
    let solve = |side| solver.solve(&Region::new(side, side), SolveOptions::default());
    assert!(solve(4).is_ok());
    assert!(
        [5, 200]
            .into_iter()
            .all(|side| matches!(solve(side), Err(SolveError::Impossible(_))))
    );
}

#[test]
#[ignore = "needs WFC_CORPUS"]
fn a_period_of_seven_suits_any_chunk_size() {
    let text = std::fs::read_to_string(corpus("hard/period-7.tileset.ron")).unwrap();
    for size in [1, 8, 33] {
        let text = text.replace("tiles:", &format!("chunk_size: {size}, tiles:"));
        sets::ring(7, true).assert_allows(&world(proof(&text), 0, 2));
    }
}
