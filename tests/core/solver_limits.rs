//! The finite solver at its limits: a budget that runs out, and cells at the ends of their range.

use bevy_wfc_chunk::*;

/// A cave in which rock and floor may lie anywhere, and chests only in the open.
fn cave(settings: &str) -> Solver {
    let text = format!(
        r#"({settings} tiles: [
    (name: "rock", neighbors: ["rock", "floor"]),
    (name: "floor", neighbors: ["rock", "floor", "chest"]),
    (name: "chest", weight: 0, neighbors: ["floor"]),
])"#
    );
    Solver::new(Tileset::from_ron(&text)).unwrap()
}

/// Raises the budget until a cave is solved, and asserts that each failure on the way blames the
/// budget. Returns the messages of the failures.
fn failures_until_solved(solver: &Solver) -> Vec<String> {
    let mut messages = Vec::new();
    for doublings in 14..40 {
        let options = SolveOptions::default().with_steps(1 << doublings);
        match solver.solve(&Region::new(24, 24), options) {
            Ok(_) => return messages,
            Err(error @ SolveError::OutOfBudget(_)) => messages.push(error.to_string()),
            Err(error) => panic!("with 2^{doublings} steps: {error}"),
        }
    }
    panic!("no budget sufficed");
}

#[test]
fn a_budget_that_runs_out_over_a_count_is_not_blamed_on_the_tiles() {
    let messages = failures_until_solved(&cave(r#"counts: {"chest": (40, 40)},"#));
    let last = messages.last().unwrap();
    assert!(last.starts_with("the budget ran out"), "{last}");
    assert!(
        last.contains("chest") && last.contains("40 times"),
        "{last}"
    );
}

#[test]
fn a_budget_that_runs_out_over_a_network_is_not_blamed_on_the_tiles() {
    let messages = failures_until_solved(&cave(r#"connected: ["floor"],"#));
    let last = messages.last().unwrap();
    assert!(last.starts_with("the budget ran out"), "{last}");
    assert!(last.contains("as one network"), "{last}");
}

#[test]
fn a_count_that_cannot_be_met_is_still_unmet() {
    let solver = cave(r#"counts: {"chest": (9, 9)},"#);
    let result = solver.solve(&Region::new(3, 3), SolveOptions::default());
    assert!(matches!(result, Err(SolveError::Unmet(_))), "{result:?}");
}

#[test]
fn a_region_and_its_solution_take_any_cell() {
    let solver = cave("");
    let options = SolveOptions::default();
    let bordered = Region::new(4, 4).with_border(Side::West, "rock", None);
    let solution = solver.solve(&bordered, options).unwrap();
    let ends = [i64::MIN, 0, i64::MAX];
    for (x, y) in ends.into_iter().flat_map(|x| ends.map(|y| (x, y))) {
        for level in [i32::MIN, 0, i32::MAX] {
            let cell = CellPos::new(x, y).with_level(level);
            let is_inside = cell == CellPos::new(0, 0);
            assert_eq!(solution.tile(cell).is_some(), is_inside);
            assert_eq!(solution.tile_at_moment(cell, u32::MAX).is_some(), is_inside);
            match solver.solve(&bordered.clone().with_tile(cell, "rock", None), options) {
                Ok(_) => assert!(is_inside),
                Err(error) => assert!(!is_inside && matches!(error, SolveError::BadRegion(_))),
            }
        }
    }
}
