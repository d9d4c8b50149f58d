//! A field that fails to read gives one error, and makes no other field look wrong.

use crate::support::*;

const TILES: &str = r#"tiles: [
    (name: "sea", neighbors: ["sea", "land"]),
    (name: "land", neighbors: ["sea", "land", "tower"]),
    (name: "tower", neighbors: ["land"]),
]"#;

fn assert_one_finding(text: &str, code: &str) {
    let report = report(text);
    assert_eq!(codes(&report), [code], "{report}");
    assert!(!report.is_accepted());
}

fn layered(fields: &str) -> String {
    format!("(generator: Layered, {fields}, {TILES})")
}

#[test]
fn unclear_bounds_do_not_make_the_world_endless() {
    for (bounds, code) in [
        ("bounds: (width: 5000, height: 8)", "limit"),
        ("bounds: (width: 2000, height: 2000)", "limit"),
        ("bounds: (width: -1, height: 8)", "bad-value"),
        ("bounds: (wdith: 8, height: 8)", "unknown-field"),
        ("bounds: (x: 8, height: 8)", "unknown-field"),
        ("bound: (width: 8, height: 8)", "unknown-field"),
        ("bounds: 8", "bad-value"),
    ] {
        let fields = format!(r#"{bounds}, border: (east: "sea"), counts: {{"tower": (1, 2)}}"#);
        assert_one_finding(&layered(&fields), code);
    }
}

#[test]
fn other_mistakes_are_still_found_beside_unclear_bounds() {
    let report = report(&layered(r#"bounds: (width: 5000), border: "lava""#));
    assert_eq!(codes(&report), ["limit", "unknown-tile"]);
}

#[test]
fn unclear_biomes_are_not_reported_as_unknown() {
    let landmarks = r#"landmarks: [(tile: "tower", every: 30, biomes: ["north"])]"#;
    for (biomes, code) in [
        (r#"biomes: [(name: "north", share: -1)]"#, "bad-value"),
        (r#"biomes: [(name: "north")], biome_rim: -1"#, "bad-value"),
        (r#"bioms: [(name: "north")]"#, "unknown-field"),
    ] {
        assert_one_finding(&layered(&format!("{biomes}, {landmarks}")), code);
    }

    let text = layered(
        r##"biomes: [(name: "north", share: -1)],
            guide: Image(path: "plan.png", legend: {"#ffffff": "north"})"##,
    );
    let plan = png(image::RgbaImage::from_pixel(2, 2, [255; 4].into()));
    let tileset = from_files(&[("a.ron", text.as_bytes()), ("plan.png", &plan)]);
    assert_eq!(codes(&report_of(tileset)), ["bad-value"]);
}

#[test]
fn an_unclear_guide_is_not_reported_as_absent() {
    let dependents = r#"biomes: [(name: "north", shares: {"land": 1})],
        landmarks: [(tile: "tower", every: 30, terrains: ["land"])]"#;
    for (guide, code) in [
        (r#"guide: Noise(shares: {"land": -1})"#, "bad-value"),
        (r#"giude: Noise(shares: {"land": 1})"#, "unknown-field"),
    ] {
        assert_one_finding(&layered(&format!("{guide}, {dependents}")), code);
    }
}

#[test]
fn no_other_ground_is_sought_in_place_of_an_unclear_one() {
    // The tiles form a cycle that is longer than any ground that the search tries.
    let length = 67;
    let tile = |number: usize| {
        let east = (number + 1) % length;
        let west = (number + length - 1) % length;
        format!(
            r#"(name: "{number}", neighbors: (north: ["{number}"], east: ["{east}"],
                south: ["{number}"], west: ["{west}"]))"#
        )
    };
    let tiles = Vec::from_iter((0..length).map(tile)).join(", ");
    let text = format!(r#"(generator: Layered, ground: [["0", "one"]], tiles: [{tiles}])"#);
    assert_one_finding(&text, "unknown-tile");
}

#[test]
fn a_misspelt_field_is_not_also_missing() {
    assert_one_finding(
        r#"(altas: (image: "a.png", tile_size: 8), beneath: 1,
            tiles: [(name: "a", index: 0, neighbors: ["a"])])"#,
        "unknown-field",
    );
    assert_one_finding(
        r#"(generator: Layered, levels: 2, belw: "a", above: "a", height: (amplitude: 3),
            tiles: [(name: "a", neighbors: ["a"])])"#,
        "unknown-field",
    );
    assert_one_finding(
        r#"(aer: ["gap"], weights: {"air": 2},
            tiles: [(name: "a", sockets: (north: "gap", east: "gap", south: "gap", west: "gap"))])"#,
        "unknown-field",
    );
}
