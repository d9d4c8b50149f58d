//! Smooth noise in integers.

use std::sync::LazyLock;

use crate::{
    log::{self, log2},
    random::hash,
};

const ONE: i64 = 1 << 16;
/// The wavelength of each octave as a fraction of the scale, and its part of 16.
const OCTAVES: [(i64, i64); 3] = [(16, 10), (7, 4), (3, 2)];
/// Keeps turned positions from overflowing.
const WRAP: i64 = 1 << 60;
const BUCKET: i64 = 256;

/// A value from 0 to `ONE` that changes over about `scale` cells.
fn fractal(key: u64, scale: u32, x: i64, y: i64) -> i64 {
    // Each octave's lattice lies at another angle, so that no axis shows.
    let (x, y) = (x % WRAP, y % WRAP);
    let turned = [
        (4 * x + 3 * y, 4 * y - 3 * x),
        (4 * x - 3 * y, 4 * y + 3 * x),
        (5 * x, 5 * y),
    ];
    let octave = |(number, ((length, part), point)): (i64, ((i64, i64), _))| {
        let wavelength = 5 * i64::from(scale) * length / 16;
        part * smooth(hash(key, number, 0), wavelength, point)
    };
    let octaves = (0..).zip(OCTAVES.into_iter().zip(turned));
    octaves.map(octave).sum::<i64>() / 16
}

/// Random values on a lattice, eased in between.
fn smooth(key: u64, wavelength: i64, (x, y): (i64, i64)) -> i64 {
    let along = |at: i64, shift: u64| {
        let at = at + i64::from(shift as u32);
        let part = at.rem_euclid(wavelength) * ONE / wavelength;
        (
            at.div_euclid(wavelength),
            part * part * (3 * ONE - 2 * part) / ONE / ONE,
        )
    };
    let ((x, east), (y, north)) = (along(x, key), along(y, key >> 32));
    let corner = |dx, dy| (hash(key, x + dx, y + dy) >> 48) as i64;
    let mix = |from: i64, to: i64, part: i64| from + (to - from) * part / ONE;
    let row = |dy| mix(corner(0, dy), corner(1, dy), east);
    mix(row(0), row(1), north)
}

/// For each bucket of noise values, `-log2` of the share of the plane that lies below it.
static RARITY: LazyLock<Vec<i64>> = LazyLock::new(|| {
    const SAMPLES: i64 = 1 << 13;
    let mut counts = vec![0; (ONE / BUCKET) as usize + 1];
    for sample in 0..SAMPLES {
        counts[(fractal(hash(0, sample, 0), 1000, 0, 0) / BUCKET) as usize + 1] += 1;
    }
    // The 1 keeps every value above 0, and the curve falling where no sample lay.
    let below = counts.iter().scan(0, |sum, count| {
        *sum += 64 * count + 1;
        Some(*sum)
    });
    let below: Vec<u64> = below.collect();
    let all = log2(below[below.len() - 1]);
    let rarity = |&below| (all - log2(below)) as i64 + 1;
    below.iter().map(rarity).collect()
});

/// Smooth noise whose values are distributed exponentially, below `32 << log::PLACES`.
///
/// Of several such, each divided by a share, each is the least on that share of the plane.
pub(super) fn exponential(key: u64, scale: u32, x: i64, y: i64) -> i64 {
    let value = fractal(key, scale, x, y);
    let [from, to] = [0, 1].map(|next| RARITY[(value / BUCKET) as usize + next]);
    (from + (to - from) * (value % BUCKET) / BUCKET).min((32 << log::PLACES) - 1)
}
