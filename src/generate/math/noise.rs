//! Smooth noise in integers.

use super::random::hash;

const PLACES: u32 = 16;
pub(crate) const ONE: i64 = 1 << PLACES;

/// The wavelength as sixteenths of the scale, the part of 16 in the sum, and the direction of the
/// lattice as a vector of length 5. Each lies at another angle, so that no axis shows.
const OCTAVES: [(u32, i64, (i64, i64)); 3] = [(16, 10, (4, 3)), (7, 4, (4, -3)), (3, 2, (5, 0))];

/// Values from 0 to `ONE` that change over about `scale` cells.
pub(crate) struct Noise {
    /// The key of each octave, and its waves in a fifth of a cell, with 32 binary places.
    octaves: [(u64, i64); 3],
}

impl Noise {
    pub fn new(key: u64, scale: u32) -> Self {
        let octave = |number: usize| {
            (
                hash(key, number as i64, 1),
                (16 << 32) / (5 * i64::from(scale) * i64::from(OCTAVES[number].0)),
            )
        };
        Self {
            octaves: std::array::from_fn(octave),
        }
    }

    /// No less than the difference between the values of two cells that are so many steps apart.
    pub fn most_change(&self, steps: i64) -> i64 {
        /// More than all that rounding can add.
        const ROUNDING: i64 = 64;
        let mut slope = 0;
        for (&(_, frequency), (_, part, (cos, sin))) in self.octaves.iter().zip(OCTAVES) {
            // Easing is at most one and a half times as steep as a straight line.
            slope += part * (cos.abs() + sin.abs()) * frequency * 3 / 2;
        }
        (((slope / 16 + 1) * steps) >> (32 - PLACES)) + ROUNDING
    }

    #[inline]
    pub fn at(&self, x: i64, y: i64) -> i64 {
        let mut sum = 0;
        for (&(key, frequency), (_, part, (cos, sin))) in self.octaves.iter().zip(OCTAVES) {
            let along = |a: i64, b: i64| {
                x.wrapping_mul(a * frequency)
                    .wrapping_add(y.wrapping_mul(b * frequency)) as u64
            };
            sum += part
                * smooth(
                    key,
                    along(cos, sin).wrapping_add(key),
                    along(-sin, cos).wrapping_add(key.rotate_left(32)),
                );
        }
        sum / 16
    }
}

/// Random values on a lattice, eased in between. Positions have 32 binary places, and wrap.
#[inline]
fn smooth(key: u64, x: u64, y: u64) -> i64 {
    let eased = |along: u64| {
        let part = i64::from(along as u32 >> (32 - PLACES));
        (part * part * (3 * ONE - 2 * part)) >> (2 * PLACES)
    };
    let point = |along: u64, step: u32| i64::from(((along >> 32) as u32).wrapping_add(step));
    let corner = |dx, dy| (hash(key, point(x, dx), point(y, dy)) >> (64 - PLACES)) as i64;
    let mix = |from: i64, to: i64, part: i64| from + (((to - from) * part) >> PLACES);
    let row = |dy| mix(corner(0, dy), corner(1, dy), eased(x));
    mix(row(0), row(1), eased(y))
}
