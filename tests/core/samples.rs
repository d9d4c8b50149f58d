//! Learning from an image.

use bevy_wfc_chunk::{Land, Tileset};
use image::{DynamicImage, Rgba, RgbaImage};
use proptest::prelude::*;

use crate::{
    command::Folder,
    support::{overlapping::*, *},
};

fn learn(options: &str, png: &[u8]) -> Tileset {
    let ron = format!(r#"(chunk_size: 9, from: Sample(path: "a.png", {options}))"#);
    from_files(&[("a.ron", ron.as_bytes()), ("a.png", png)])
}

fn grey(width: u32, height: u32, level: impl Fn(u32, u32) -> u8) -> RgbaImage {
    RgbaImage::from_fn(width, height, |x, y| {
        Rgba([level(x, y), level(x, y), level(x, y), 255])
    })
}

fn hook() -> RgbaImage {
    grey(7, 7, |x, y| {
        if [(2, 2), (2, 3), (2, 4), (3, 4)].contains(&(x, y)) {
            0
        } else {
            255
        }
    })
}

proptest! {
    #![proptest_config(seeded(sized(8, 30)))]

    #[test]
    fn every_window_of_the_world_is_in_the_sample(
        levels in proptest::collection::vec(prop_oneof![4 => Just(0u8), 1 => 1..3u8], 30),
        n in 2..4i64, symmetry in 1..9usize, wrap: bool,
    ) {
        let sample = grey(6, 5, |x, y| levels[(y * 6 + x) as usize] * 100);
        let patterns = patterns(&cells_of(&sample), n, symmetry, wrap);
        let tileset = learn(&format!("n: {n}, symmetry: {symmetry}, wrap: {wrap}"), &png(sample));
        match tileset.validate() {
            Ok(proof) => {
                prop_assert_eq!(proof.report().variants(), patterns.len());
                prop_assert!(windows(&world(proof, 0, 1), n).is_subset(&patterns));
            }
            Err(report) => prop_assert!(!wrap && report.variants() == patterns.len(), "{}", report),
        }
    }
}

#[test]
fn a_chain_gives_the_samples_mix_in_any_order_and_from_a_save() {
    let sample = grey(12, 12, |x, y| {
        255 * u8::from(x % 7 == 0 || y % 9 == 0 || (x == 3 && y < 9))
    });
    let mix = all_patterns(&cells_of(&sample), 3, 8, true);
    let proof = |guide: &str| {
        let ron = format!(r#"(chunk_size: 16, from: Sample(path: "a.png"), guide: {guide})"#);
        proof_of(from_files(&[
            ("a.ron", ron.as_bytes()),
            ("a.png", &png(sample.clone())),
        ]))
    };
    let chained = proof("ConvChain");
    let [free, guided] = [proof("Off"), chained.clone()].map(|proof| world(proof, 5, 3));
    assert!(
        windows(&guided, 3)
            .iter()
            .all(|window| mix.contains(window))
    );
    let [free, near] = [&free, &guided].map(|cells| distance(&all_windows(cells, 3), &mix));
    assert!(near < free / 2.0, "{near} and {free}");

    let saved = Land::new(chained, 5).snapshot().unwrap();
    let corner = window(
        &mut Land::from_snapshot(&proof("Off"), &saved).unwrap(),
        (30, 30),
        20,
    );
    assert!(corner.iter().all(|(cell, tile)| guided[cell] == *tile));
}

#[test]
fn weights_come_from_counts() {
    let sample = grey(4, 4, |x, y| u8::from(x < 2 && y < 2));
    assert!(
        (share(
            &world(proof_of(learn("n: 1", &png(sample))), 0, 4),
            "#010101"
        ) - 0.25)
            .abs()
            < 0.02
    );
}

#[test]
fn a_wrapped_sample_is_its_own_ground_whatever_its_size() {
    let sample = grey(71, 1, |x, _| x as u8);
    let cells = world(
        proof_of(learn("n: 2, symmetry: 1", &png(sample.clone()))),
        0,
        4,
    );
    assert_eq!(windows(&cells, 2), patterns(&cells_of(&sample), 2, 1, true));
}

#[test]
fn grey_indexed_and_sixteen_bit_images_give_the_same_world() {
    let mut indexed = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut indexed, 7, 7);
    encoder.set_color(::png::ColorType::Indexed);
    encoder.set_palette(&[0, 0, 0, 255, 255, 255][..]);
    let numbers = Vec::from_iter(hook().pixels().map(|pixel| pixel.0[0] / 255));
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&numbers)
        .unwrap();

    let clean = DynamicImage::from(hook());
    let expected = world(proof_of(learn("", &png(hook()))), 0, 1);
    for bytes in [
        indexed,
        png(clean.to_luma8()),
        png(clean.to_luma_alpha16()),
        png(clean.to_rgb16()),
    ] {
        assert_eq!(world(proof_of(learn("", &bytes)), 0, 1), expected);
    }
}

#[test]
fn limits_and_wrong_options_are_named() {
    let noise = grey(90, 90, |x, y| {
        ((x * x * 31 + y * y * 17 + x * y * y) % 251) as u8
    });
    let cases = [
        ("n: 9", png(hook()), "limit of 8"),
        ("symmetry: 0", png(hook()), "from 1 to 8"),
        ("n: 8, wrap: false", png(hook()), "no window of 8x8"),
        ("", png(noise), "limit of 4096"),
        ("", png(grey(600, 600, |_, _| 0)), "limit of 262144"),
        ("", png(grey(9000, 1, |_, _| 0)), "limit of 8192"),
    ];
    for (options, bytes, words) in cases {
        let report = report_of(learn(options, &bytes));
        assert!(
            !report.is_accepted() && only_finding(&report).message().contains(words),
            "{report}"
        );
    }
}

#[test]
fn the_command_takes_a_bare_image_and_writes_one_pixel_a_cell() {
    let folder = Folder::with("");
    folder.write("Hook.PNG", png(hook()));
    let call = "render Hook.PNG --region=0,0,40,30";
    assert_eq!(folder.run(&format!("{call} -o out.png")).0, 0);
    let picture = image::load_from_memory(&folder.read("out.png"))
        .unwrap()
        .into_rgba8();
    assert_eq!(cells_of(&picture), folder.table(call));
}

#[test]
fn a_weight_multiplies_the_learnt_counts() {
    let sample = png(grey(4, 4, |x, y| u8::from(x < 2 && y < 2)));
    let ron = r##"(from: Sample(path: "a.png", n: 1), weights: {"#010101": 3})"##;
    let cells = world(
        proof_of(from_files(&[("a.ron", ron.as_bytes()), ("a.png", &sample)])),
        0,
        1,
    );
    assert!((share(&cells, "#010101") - 0.5).abs() < 0.02);
}

#[test]
fn a_sample_with_dead_ends_prints_as_a_set_that_is_accepted() {
    let tileset = learn(
        "n: 1, symmetry: 1, wrap: false",
        &png(grey(4, 4, |x, y| u8::from(x + y == 0))),
    );
    assert_eq!(codes(&report_of(tileset.clone())), ["unused-tile"]);
    assert_eq!(codes(&report(&tileset.to_ron().unwrap())), [""; 0]);
}

#[test]
fn a_large_sample_gives_its_own_patterns_and_the_same_from_a_save() {
    let sample = grey(20, 20, |x, y| {
        255 * u8::from((x * x * 7 + y * y * y + x * y) % 23 < 4)
    });
    let mix = patterns(&cells_of(&sample), 4, 8, true);
    let proof = proof_of(learn("n: 4", &png(sample)));
    assert!(
        proof.report().variants() > 1024,
        "{}",
        proof.report().variants()
    );
    let cells = world(proof.clone(), 2, 1);
    assert!(windows(&cells, 4).is_subset(&mix));

    let saved = Land::new(proof.clone(), 2).snapshot().unwrap();
    let corner = window(
        &mut Land::from_snapshot(&proof, &saved).unwrap(),
        (0, 0),
        15,
    );
    assert!(corner.iter().all(|(cell, tile)| cells[cell] == *tile));
}
