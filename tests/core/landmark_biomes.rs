//! Landmarks that keep to biomes which may never occur.

use bevy_wfc_chunk::*;
use image::{Rgba, RgbaImage};

use crate::support::*;

/// A set whose "marsh" and "moor" have no share, with a shrine in some biomes.
fn shrines(biomes: &str, guide: &str) -> String {
    format!(
        r#"(generator: Layered, {guide}
        biomes: [(name: "plain"), (name: "marsh", share: 0), (name: "moor", share: 0)],
        landmarks: [(tile: "shrine", every: 16, biomes: [{biomes}])],
        tiles: [
            (name: "grass", neighbors: ["grass", "shrine"]),
            (name: "shrine", neighbors: ["grass"]),
        ])"#
    )
}

#[test]
fn a_landmark_whose_biomes_all_lack_a_share_gets_a_warning() {
    let text = shrines(r#""marsh", "moor""#, "");
    let proof = proof(&text);
    let finding = only_finding(proof.report());
    assert_eq!(finding.severity(), Severity::Warning);
    assert_eq!(finding.code(), Code::LandmarkUnjoined);
    assert!(
        finding
            .message()
            .contains(r#""marsh" and "moor" have a share of 0"#)
    );
    assert!(pointed_at(&text, finding).contains("shrine"));
    assert_eq!(
        Land::new(proof, 1).nearest_landmark("shrine", at(0, 0)),
        None
    );
}

#[test]
fn a_game_can_still_choose_the_biome_as_the_warning_says() {
    let proof = proof(&shrines(r#""marsh""#, ""));
    assert!(only_finding(proof.report()).notes()[0].contains("BiomeFn"));
    let all_marsh = BiomeFn::new(1, |spot| spot.set_biome("marsh"));
    let land = Land::new(proof.with_biome_fn(all_marsh), 1);
    assert!(land.nearest_landmark("shrine", at(0, 0)).is_some());
}

#[test]
fn one_biome_with_a_share_is_enough() {
    assert_eq!(codes(&report(&shrines(r#""marsh", "plain""#, ""))), [""; 0]);
}

#[test]
fn a_biome_that_a_plan_paints_needs_no_share() {
    let guide = r##"guide: Image(path: "plan.png", legend: {"#0000ff": "marsh"}, scale: 64),"##;
    let image = png(RgbaImage::from_pixel(2, 2, Rgba([0, 0, 255, 255])));
    let has_warning = |biome: &str| {
        let text = shrines(biome, guide);
        let report = report_of(from_files(&[
            ("a.ron", text.as_bytes()),
            ("plan.png", &image),
        ]));
        assert!(report.is_accepted(), "{report}");
        codes(&report).contains(&"landmark-unjoined")
    };
    assert!(!has_warning(r#""marsh""#));
    assert!(has_warning(r#""moor""#));
}
