//! How often tiles are drawn.

use crate::support::*;

/// Two tiles that may stand anywhere.
fn pair(settings: &str, a: &str, b: &str) -> Cells {
    let tile = |name, fields| format!(r#"(name: "{name}", neighbors: ["a", "b"], {fields}),"#);
    world(
        proof(&format!(
            "({settings} tiles: [{} {}])",
            tile("a", a),
            tile("b", b)
        )),
        1,
        1,
    )
}

fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 0.02,
        "{found} is not near {expected}"
    );
}

#[test]
fn shares_follow_weights_of_any_size() {
    for (a, b) in [
        ("3", "1"),
        ("0.003", "0.001"),
        ("1.5e308", "0.5e308"),
        ("3e-300", "1e-300"),
    ] {
        assert_near(
            share(
                &pair("", &format!("weight: {a}"), &format!("weight: {b}")),
                "a",
            ),
            0.75,
        );
    }
}

#[test]
fn weight_zero_is_drawn_only_when_nothing_else_fits() {
    assert_eq!(share(&pair("", "weight: 0", "weight: 1e-30"), "a"), 0.0);
    assert_near(share(&pair("", "weight: 0", "weight: 0"), "a"), 0.5);

    let text = r#"(tiles: [(name: "a", neighbors: ["b"]), (name: "b", weight: 0, neighbors: ["a", "b"])])"#;
    assert_near(share(&world(proof(text), 1, 0), "b"), 0.5);
}

#[test]
fn a_tiny_weight_still_beats_zero() {
    let text = r#"(tiles: [
        (name: "huge", weight: 1e300, neighbors: ["tiny", "zero"]),
        (name: "tiny", weight: 1e-300, neighbors: ["huge", "tiny", "zero"]),
        (name: "zero", weight: 0, neighbors: ["huge", "tiny", "zero"]),
    ])"#;
    assert_eq!(share(&world(proof(text), 1, 1), "zero"), 0.0);
}

#[test]
fn turning_a_tile_does_not_make_it_more_common() {
    let text = r#"(chunk_size: 1, tiles: [
        (name: "a", turn: true, neighbors: (north: ["b"], east: ["a", "b"], south: ["a", "b"], west: ["a", "b"])),
        (name: "b", neighbors: ["a", "b"]),
    ])"#;
    let proof = proof(text);
    assert_eq!(proof.report().variants(), 5);
    let first_cells = (0..4000).map(|seed| share(&world(proof.clone(), seed, 0), "a"));
    assert_near(first_cells.sum::<f64>() / 4000.0, 0.5);
}

#[test]
fn clump_multiplies_the_odds_for_each_neighbour_of_a_kind() {
    // In the north-east quarter of a lone chunk, a cell is drawn after those to its south and west.
    let odds_between_two_of = |neighbor: &str, settings: &str, a: &str| {
        let tiles = format!(
            r#"(name: "a", neighbors: ["a", "b"], {a}), (name: "b", neighbors: ["a", "b"])"#
        );
        let cells = world(
            proof(&format!("(chunk_size: 255, {settings} tiles: [{tiles}])")),
            1,
            0,
        );
        let is_between =
            |x: i64, y: i64| cells[&(x - 1, y)].0 == neighbor && cells[&(x, y - 1)].0 == neighbor;
        let quarter = cells
            .iter()
            .filter(|&(&(x, y), _)| x > 127 && y > 127 && is_between(x, y));
        share(
            &quarter.map(|(at, tile)| (*at, tile.clone())).collect(),
            "a",
        )
    };
    assert_near(odds_between_two_of("a", "clump: 3,", ""), 0.9);
    assert_near(odds_between_two_of("b", "clump: 3,", ""), 0.1);
    assert_near(odds_between_two_of("a", "clump: 3,", "clump: 2"), 0.8);
}
