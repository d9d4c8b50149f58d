//! Maxim Gumin's sample images.

use bevy_wfc_chunk::Land;

use crate::support::{overlapping::*, *};

/// The name, `n`, symmetry and number of patterns.
const SAMPLES: [(&str, i64, usize, usize); 12] = [
    ("Chess", 2, 8, 2),
    ("SimpleWall", 3, 8, 31),
    ("City", 3, 8, 41),
    ("Knot", 3, 8, 65),
    ("Dungeon", 3, 8, 84),
    ("Rooms", 3, 8, 84),
    ("Flowers", 3, 2, 103),
    ("Sewers", 3, 8, 149),
    ("Town", 3, 8, 151),
    ("Cat", 3, 2, 190),
    ("Lake", 3, 8, 437),
    ("Font", 5, 2, 2468),
];

#[test]
#[ignore = "needs WFC_CORPUS"]
fn every_sample_gives_a_world_of_its_own_windows() {
    for (name, n, symmetry, count) in SAMPLES {
        let bytes = std::fs::read(corpus(&format!("wfc/samples/{name}.png"))).unwrap();
        let ron =
            format!(r#"(from: Sample(path: "a.png", n: {n}, symmetry: {symmetry}, wrap: true))"#);
        let proof = proof_of(from_files(&[("a.ron", ron.as_bytes()), ("a.png", &bytes)]));
        let patterns = patterns(
            &cells_of(&image::load_from_memory(&bytes).unwrap().into_rgba8()),
            n,
            symmetry,
            true,
        );
        assert_eq!(
            (proof.report().variants(), patterns.len()),
            (count, count),
            "{name}"
        );

        let is_huge = count > 1000;
        let seen = windows(
            &window(
                &mut Land::new(proof, 1),
                (0, 0),
                if is_huge { 40 } else { 160 },
            ),
            n,
        );
        println!("{name}: {} of {count} patterns", seen.len());
        assert!(
            seen.is_subset(&patterns) && (is_huge || seen.len() * 100 >= count * 85),
            "{name}"
        );
    }
}

/// `--nocapture` prints the figures.
#[test]
#[ignore = "needs WFC_CORPUS"]
fn a_chain_halves_the_distance_from_the_samples() {
    let mut sums = [0.0; 2];
    for (name, n, symmetry, count) in SAMPLES {
        let bytes = std::fs::read(corpus(&format!("wfc/samples/{name}.png"))).unwrap();
        let sample = cells_of(&image::load_from_memory(&bytes).unwrap().into_rgba8());
        let mix = all_patterns(&sample, n, symmetry, true);
        let allowed = patterns(&sample, n, symmetry, true);
        let distances = ["Off", "ConvChain"].map(|guide| {
            let ron = format!(r#"(from: Sample(path: "a.png", n: {n}, symmetry: {symmetry}, wrap: true), guide: {guide})"#);
            let proof = proof_of(from_files(&[("a.ron", ron.as_bytes()), ("a.png", &bytes)]));
            let side = if count > 1000 { 96 } else { 192 };
            let seen = all_windows(&window(&mut Land::new(proof, 77), (0, 0), side), n);
            assert!(seen.iter().all(|window| allowed.contains(window)), "{name}");
            distance(&seen, &mix)
        });
        println!("{name}: without and with {distances:.2?}");
        sums = [0, 1].map(|way| sums[way] + distances[way]);
    }
    println!("means {:.3?}", sums.map(|sum| sum / SAMPLES.len() as f64));
    assert!(sums[1] <= sums[0] / 2.0);
}
