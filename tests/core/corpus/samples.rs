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
