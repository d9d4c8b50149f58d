//! Perlin's gradient noise in integers. Its hills and hollows are rounder than those of `noise`, and
//! even out over a smaller area, so that a level cuts off nearly the same share everywhere.

use super::random::hash;
use crate::generate::grid::Window;

const PLACES: u32 = 12;
/// No value is this far from 0.
pub(crate) const LIMIT: i32 = 1 << 14;

/// The wavelength as sixteenths of the scale, the part in the sum, and the direction of the lattice
/// as a vector of length 25. Each lies at another angle, so that no axis shows.
const OCTAVES: [(i64, i64, (i64, i64)); 3] =
    [(16, 32, (24, 7)), (7, 13, (15, 20)), (3, 4, (20, -15))];

/// Sixteen directions, each of length 64.
const GRADIENTS: [(i8, i8); 16] = [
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
        let part = |(number, &(key, _)): (usize, &(u64, i64))| {
            let [x, y] = self.turned(number, x, y);
            let slope =
                |dx: u64, dy: u64| slope(key, x.wrapping_add(dx << 32), y.wrapping_add(dy << 32));
            OCTAVES[number].1 * between([slope(0, 0), slope(1, 0), slope(0, 1), slope(1, 1)], x, y)
        };
        (self.octaves.iter().enumerate().map(part).sum::<i64>() >> 10) as i32
    }

    /// The same for every `step`th cell. The window is counted in steps. Each slope is drawn only once.
    pub fn over(&self, points: Window, step: i64) -> Vec<i32> {
        let mut sums = vec![0; points.area()];
        for (number, &(key, _)) in self.octaves.iter().enumerate() {
            let first = self.turned(number, points.x * step, points.y * step);
            let [east, north] = [(step, 0), (0, step)].map(|(x, y)| {
                let (to, from) = (self.turned(number, x, y), self.turned(number, 0, 0));
                [0, 1].map(|axis| to[axis].wrapping_sub(from[axis]) as i64)
            });
            // The part of the lattice that the points lie in: where it begins along each axis, and its length.
            let [(west, width), (south, height)] = [0, 1].map(|axis| {
                let (across, up) = (
                    east[axis] * points.width as i64,
                    north[axis] * points.height as i64,
                );
                let start = first[axis].wrapping_add_signed(across.min(0) + up.min(0)) >> 32 << 32;
                (start, ((across.abs() + up.abs()) >> 32) as usize + 3)
            });
            let mut slopes = Vec::with_capacity(width * height);
            for y in 0..height as u64 {
                slopes.extend(
                    (0..width as u64).map(|x| {
                        slope(key, west.wrapping_add(x << 32), south.wrapping_add(y << 32))
                    }),
                );
            }
            for (row, sums) in (0..).zip(sums.chunks_mut(points.width)) {
                let mut x = first[0]
                    .wrapping_sub(west)
                    .wrapping_add_signed(north[0] * row);
                let mut y = first[1]
                    .wrapping_sub(south)
                    .wrapping_add_signed(north[1] * row);
                for sum in sums {
                    let around =
                        &slopes[(y >> 32) as usize * width + (x >> 32) as usize..][..width + 2];
                    *sum += (OCTAVES[number].1
                        * between(
                            [around[0], around[1], around[width], around[width + 1]],
                            x,
                            y,
                        )) as i32;
                    (x, y) = (
                        x.wrapping_add_signed(east[0]),
                        y.wrapping_add_signed(east[1]),
                    );
                }
            }
        }
        sums.iter_mut().for_each(|sum| *sum >>= 10);
        sums
    }

    /// Where a cell lies on an octave's lattice. Positions have 32 binary places, and wrap.
    #[inline]
    fn turned(&self, number: usize, x: i64, y: i64) -> [u64; 2] {
        let ((key, frequency), (_, _, (cos, sin))) = (self.octaves[number], OCTAVES[number]);
        let along = |a: i64, b: i64, shift: u64| {
            let turned = x
                .wrapping_mul(a * frequency)
                .wrapping_add(y.wrapping_mul(b * frequency));
            (turned as u64).wrapping_add(shift)
        };
        [along(cos, sin, key), along(-sin, cos, key.rotate_left(32))]
    }
}

/// The random slope at the point of a lattice to the south-west of a position.
#[inline]
fn slope(key: u64, x: u64, y: u64) -> (i8, i8) {
    GRADIENTS[(hash(key, (x >> 32) as i64, (y >> 32) as i64) >> 60) as usize]
}

/// Eases between the slopes at the corners of a position's square, row by row from the south-west.
#[inline(always)]
fn between(slopes: [(i8, i8); 4], x: u64, y: u64) -> i64 {
    const ONE: i64 = 1 << PLACES;
    let part = |along: u64| i64::from(along as u32 >> (32 - PLACES));
    let (east, north) = (part(x), part(y));
    let eased = |part: i64| (part * part * (3 * ONE - 2 * part)) >> (2 * PLACES);
    let corner = |dx: i64, dy: i64| {
        let (across, up) = slopes[(dx + 2 * dy) as usize];
        i64::from(across) * (east - dx * ONE) + i64::from(up) * (north - dy * ONE)
    };
    let mix = |from: i64, to: i64, part: i64| from + (((to - from) * part) >> PLACES);
    let row = |dy| mix(corner(0, dy), corner(1, dy), eased(east));
    mix(row(0), row(1), eased(north))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_has_the_values_of_its_cells() {
        for (key, scale, step, corner) in [
            (1, 88, 1, -7),
            (2, 600, 4, 1 << 59),
            (u64::MAX, 20, 2, -(1 << 60)),
            (0, 2_200_000, 16, 0),
        ] {
            let (noise, points) = (
                GradientNoise::new(key, scale),
                Window {
                    x: corner,
                    y: 3 - corner,
                    width: 41,
                    height: 17,
                },
            );
            assert_eq!(
                noise.over(points, step),
                Vec::from_iter(points.cells().map(|(x, y)| noise.at(x * step, y * step)))
            );
        }
    }
}
