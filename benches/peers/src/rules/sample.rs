use std::{collections::BTreeMap, fs, path::Path};

use bevy_wfc_chunk::Tileset;

use super::{Rules, STEPS, moved};

impl Rules {
    /// The windows of a picture that wraps, weighted by their counts.
    pub fn of_sample(path: &Path, n: i64, symmetry: usize) -> Self {
        let picture = image::open(path)
            .expect("the sample can be read")
            .into_rgb8();
        let width = i64::from(picture.width());
        let height = i64::from(picture.height());
        let color = |[x, y]: [i64; 2]| {
            let [red, green, blue] =
                picture[(x.rem_euclid(width) as u32, (-y).rem_euclid(height) as u32)].0;
            format!("#{red:02x}{green:02x}{blue:02x}")
        };
        let mut counts = BTreeMap::new();
        for &pose in &[0, 4, 1, 5, 2, 6, 3, 7][..symmetry] {
            for (x, y) in (0..width * height).map(|at| (at % width, at / width)) {
                let window = (0..n * n)
                    .map(|at| moved([at % n, at / n], pose))
                    .map(|[dx, dy]| color([x + dx, y + dy]));
                *counts.entry(Vec::from_iter(window)).or_insert(0.0) += 1.0;
            }
        }
        let (patterns, weights): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
        let fits = |own: usize, side: usize, other: usize| {
            (0..n * n).all(|at| {
                let x = at % n - STEPS[side][0];
                let y = at / n - STEPS[side][1];
                !((0..n).contains(&x) && (0..n).contains(&y))
                    || patterns[own][at as usize] == patterns[other][(y * n + x) as usize]
            })
        };
        let text =
            format!(r#"(from: Sample(path: "a.png", n: {n}, symmetry: {symmetry}, wrap: true))"#);
        Self {
            name: path.file_stem().unwrap_or_default().display().to_string(),
            tileset: Tileset::from_bytes("a.ron", text.as_bytes(), |_| fs::read(path)),
            allowed: Self::allowed_by(patterns.len(), 4, fits),
            weights,
            variants: Vec::new(),
            patterns,
        }
    }
}
