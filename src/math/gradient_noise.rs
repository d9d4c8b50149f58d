//! Perlin's gradient noise in integers. Its hills and hollows are rounder than those of `noise`, and
//! even out over a smaller area, so that a level cuts off nearly the same share everywhere.

use super::random::hash;

const PLACES: u32 = 12;
/// No value is this far from 0.
pub(crate) const LIMIT: i32 = 1 << 14;

/// The wavelength as sixteenths of the scale, the part in the sum, and the direction of the lattice
/// as a vector of length 25. Each lies at another angle, so that no axis shows.
const OCTAVES: [(i64, i64, (i64, i64)); 3] =
    [(16, 32, (24, 7)), (7, 13, (15, 20)), (3, 4, (20, -15))];

/// Sixteen directions, each of length 64.
const GRADIENTS: [(i64, i64); 16] = [
    (63, 12),
    (53, 36),
    (36, 53),
    (12, 63),
    (-12, 63),
    (-36, 53),
    (-53, 36),
    (-63, 12),
    (-63, -12),
    (-53, -36),
    (-36, -53),
    (-12, -63),
    (12, -63),
    (36, -53),
    (53, -36),
    (63, -12),
];

/// Values around 0 that keep their sign for about `scale` cells.
pub(crate) struct GradientNoise {
    /// The key of each octave, and its waves in a 25th of a cell, with 32 binary places.
    octaves: [(u64, i64); 3],
}

impl GradientNoise {
    /// The scale is in sixteenths of a cell, and not 0.
    pub fn new(key: u64, scale: u32) -> Self {
        let octave = |number: usize| {
            let frequency = (256 << 32) / (25 * i64::from(scale) * OCTAVES[number].0);
            (hash(key, number as i64, 1), frequency)
        };
        Self {
            octaves: std::array::from_fn(octave),
        }
    }

    #[inline]
    pub fn at(&self, x: i64, y: i64) -> i32 {
        let mut sum = 0;
        for (&(key, frequency), (_, part, (cos, sin))) in self.octaves.iter().zip(OCTAVES) {
            let along = |a: i64, b: i64, shift: u64| {
                let turned = x
                    .wrapping_mul(a * frequency)
                    .wrapping_add(y.wrapping_mul(b * frequency));
                (turned as u64).wrapping_add(shift)
            };
            sum += part
                * octave(
                    key,
                    along(cos, sin, key),
                    along(-sin, cos, key.rotate_left(32)),
                );
        }
        (sum >> 10) as i32
    }
}

/// A random slope at each point of a lattice, eased in between. Positions have 32 binary places, and wrap.
#[inline]
fn octave(key: u64, x: u64, y: u64) -> i64 {
    const ONE: i64 = 1 << PLACES;
    let [east, north] = [x, y].map(|along| i64::from(along as u32 >> (32 - PLACES)));
    let eased = |part: i64| (part * part * (3 * ONE - 2 * part)) >> (2 * PLACES);
    let point = |along: u64, step: i64| i64::from(((along >> 32) as u32).wrapping_add(step as u32));
    let corner = |dx: i64, dy: i64| {
        let (across, up) = GRADIENTS[(hash(key, point(x, dx), point(y, dy)) >> 60) as usize];
        across * (east - dx * ONE) + up * (north - dy * ONE)
    };
    let mix = |from: i64, to: i64, part: i64| from + (((to - from) * part) >> PLACES);
    let row = |dy| mix(corner(0, dy), corner(1, dy), eased(east));
    mix(row(0), row(1), eased(north))
}
