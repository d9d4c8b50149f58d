//! Smooth noise in integers.

use crate::random::hash;

pub(crate) const ONE: i64 = 1 << 16;
/// The wavelength of each octave as a fraction of the scale, and its part of 16.
const OCTAVES: [(i64, i64); 3] = [(16, 10), (7, 4), (3, 2)];
/// Keeps turned positions from overflowing.
const WRAP: i64 = 1 << 60;

/// A value from 0 to `ONE` that changes over about `scale` cells.
pub(crate) fn fractal(key: u64, scale: u32, x: i64, y: i64) -> i64 {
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
