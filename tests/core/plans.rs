//! Guides that follow an image or a coarse world.

use bevy_wfc_chunk::{Land, Tileset};
use image::{Rgba, RgbaImage};

use crate::{
    guides::{SHARES, assert_is_a_coast, coast},
    support::*,
};

const IMAGE: &str =
    r##"Image(path: "plan.png", legend: {"#0000ff": "water", "#00ff00": "grass"}, scale: 8)"##;
const WORLD: &str =
    r#"World(path: "in/plan.ron", legend: {"sea": "water", "land": "grass"}, scale: 8)"#;
const PLAN: &str = r#"(generator: Layered, tiles: [
    (name: "sea", neighbors: ["sea", "land"]),
    (name: "land", neighbors: ["sea", "land"]),
])"#;
const ROWS: [&str; 3] = ["wwg.", "wggg", "gwww"];

fn picture(rows: &[&str]) -> Vec<u8> {
    png(RgbaImage::from_fn(
        rows[0].len() as u32,
        rows.len() as u32,
        |x, y| {
            Rgba(match rows[y as usize].as_bytes()[x as usize] {
                b'w' => [0, 0, 255, 255],
                b'g' => [0, 255, 0, 255],
                b'r' => [255, 0, 0, 255],
                _ => [0; 4],
            })
        },
    ))
}

fn with_files(text: &str, plan: &str, rows: &[&str]) -> Tileset {
    let image = picture(rows);
    from_files(&[
        ("a.ron", text.as_bytes()),
        ("in/plan.ron", plan.as_bytes()),
        ("plan.png", &image),
        ("in/inner.png", &image),
    ])
}

fn guided(generator: &str, guide: &str, plan: &str) -> Tileset {
    with_files(&coast(generator, &format!("guide: {guide},")), plan, &ROWS)
}

#[test]
fn the_world_follows_an_image_and_then_the_next_guide() {
    for generator in GENERATORS {
        let proof = proof_of(guided(
            generator,
            &format!(r#"[{IMAGE}, Noise(shares: {{"sand": 1}})]"#),
            "",
        ));
        let cells = window(&mut Land::new(proof, 1), (-16, -16), 64);
        assert_is_a_coast(&cells);
        for (x, y) in (-2..6).flat_map(|x| (-2..6).map(move |y| (x, y))) {
            let pixel = ROWS
                .get((2 - y) as usize)
                .and_then(|row| row.get(x as usize..)?.chars().next());
            let expected = match pixel {
                Some('w') => "water",
                Some('g') => "grass",
                _ => "sand",
            };
            for inside in 2..6 {
                assert_eq!(
                    cells[&(8 * x + inside, 8 * y + inside)].0,
                    expected,
                    "{x}, {y}"
                );
            }
        }
    }
}

#[test]
fn wobble_bends_borders_and_keeps_the_plan() {
    let world = |wobble: &str| {
        let guide = IMAGE.replace("scale: 8", &format!("scale: 20, wobble: {wobble}"));
        window(
            &mut Land::new(proof_of(guided("Layered", &guide, "")), 1),
            (0, 0),
            60,
        )
    };
    let straight = world("0");
    let bent = world("3");
    let moved = straight
        .iter()
        .filter(|&(cell, tile)| bent[cell] != *tile)
        .count();
    assert!(
        (100..1200).contains(&moved)
            && bent[&(30, 30)].0 == "grass"
            && bent[&(30, 10)].0 == "water",
        "{moved}"
    );
}

#[test]
fn a_colour_that_the_legend_lacks_is_located() {
    let report = report_of(with_files(
        &coast("Layered", &format!("guide: {IMAGE},")),
        "",
        &["wg", "gr"],
    ));
    assert!(
        report.is_accepted()
            && only_finding(&report)
                .message()
                .contains("#ff0000 (at 1, 1)"),
        "{report}"
    );
}

#[test]
fn the_world_follows_a_coarse_world_of_the_same_seed() {
    let own_guide = PLAN.replace("tiles", r##"guide: Image(path: "inner.png", legend: {"#0000ff": "sea", "#00ff00": "land"}), tiles"##);
    for (generator, plan) in GENERATORS.into_iter().zip([PLAN, &own_guide]) {
        let alone = from_files(&[
            ("plan.ron", plan.as_bytes()),
            ("inner.png", &picture(&ROWS)),
        ]);
        let coarse = window(&mut Land::new(proof_of(alone), 9), (-6, -6), 12);
        let cells = window(
            &mut Land::new(proof_of(guided(generator, WORLD, plan)), 9),
            (-48, -48),
            96,
        );
        assert_is_a_coast(&cells);
        for (&(x, y), (name, _)) in &coarse {
            assert_eq!(
                cells[&(8 * x + 4, 8 * y + 4)].0,
                if name == "sea" { "water" } else { "grass" }
            );
        }
    }
}

#[test]
fn a_coarse_tile_that_the_legend_lacks_is_named() {
    let report = report_of(guided(
        "Layered",
        &WORLD.replace(r#", "land": "grass""#, ""),
        PLAN,
    ));
    assert!(
        report.is_accepted() && only_finding(&report).message().contains(r#""land""#),
        "{report}"
    );
}

#[test]
fn a_plan_lays_out_biomes() {
    let fields = format!(
        r#"guide: [{}, {}], biomes: [(name: "wet", share: 0, shares: {{"water": 1}}), (name: "dry")],"#,
        WORLD
            .replace("water", "wet")
            .replace("grass", "dry")
            .replace('8', "40"),
        &SHARES["guide: ".len()..SHARES.len() - 1],
    );
    let mut land = Land::new(
        proof_of(with_files(&coast("Layered", &fields), PLAN, &ROWS)),
        9,
    );
    for (&(x, y), (name, _)) in &window(&mut Land::new(proof(PLAN), 9), (-2, -2), 4) {
        let middle = at(40 * x + 20, 40 * y + 20);
        assert_eq!(
            land.biome(middle),
            Some(if name == "sea" { "wet" } else { "dry" })
        );
        assert!(name != "sea" || name_at(&mut land, middle.x, middle.y) == "water");
    }
}

#[test]
fn a_save_holds_its_image_and_its_coarse_world() {
    let mut land = Land::new(
        proof_of(guided("Layered", &format!("[{IMAGE}, {WORLD}]"), PLAN)),
        2,
    );
    let mut later = Land::from_snapshot(&proof(COAST), &land.snapshot().unwrap()).unwrap();
    assert_eq!(
        window(&mut later, (-40, -40), 80),
        window(&mut land, (-40, -40), 80)
    );
}

#[test]
fn findings_point_into_the_file_that_has_the_mistake() {
    let back = r#"guide: World(path: "../a.ron", legend: {"water": "sea"}), tiles"#;
    let mistakes = [
        (
            WORLD.into(),
            PLAN.replacen(r#""land"]"#, r#""lnd"]"#, 1),
            "unknown-tile",
            "in/plan.ron",
        ),
        (
            WORLD.into(),
            PLAN.replace("Layered", "Wavefront"),
            "bad-guide",
            "in/plan.ron",
        ),
        (
            WORLD.into(),
            PLAN.replace("tiles", back),
            "guide-cycle",
            "in/plan.ron",
        ),
        (
            WORLD.replace("in/plan", "a"),
            PLAN.into(),
            "guide-cycle",
            "a.ron",
        ),
        (
            WORLD.replace("in/plan", "gone"),
            PLAN.into(),
            "unreadable",
            "a.ron",
        ),
        (
            WORLD.replace("sea", "see"),
            PLAN.into(),
            "unknown-terrain",
            "a.ron",
        ),
        (
            IMAGE.replace("#0000ff", "blue"),
            PLAN.into(),
            "bad-value",
            "a.ron",
        ),
        (IMAGE.replace('8', "0"), PLAN.into(), "bad-value", "a.ron"),
    ];
    for (guide, plan, code, file) in mistakes {
        let report = report_of(guided("Layered", &guide, &plan));
        assert!(!report.is_accepted());
        assert_eq!(
            (codes(&report), only_finding(&report).file()),
            (vec![code], file)
        );
    }
}

#[test]
fn a_coarse_world_that_cannot_be_proved_refuses_the_fine_one() {
    let plan = r#"(generator: Layered, tiles: [
        (name: "sea", sockets: (north: "a", east: "b", south: "c", west: "d")),
        (name: "land", sockets: (north: "e", east: "f", south: "g", west: "h")),
    ])"#;
    let report = report_of(guided("Layered", WORLD, plan));
    assert!(
        !report.is_accepted() && report.findings()[0].file() == "in/plan.ron",
        "{report}"
    );
}
