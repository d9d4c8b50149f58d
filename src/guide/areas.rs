//! Areas from noise.
//!
//! A point starts at the root of the tree of areas, and goes on into the child whose noise passes
//! its level by most. An area's first child shares its noise, so a chain such as grass, sand and
//! water is one noise cut into bands. Other children have a noise of their own, and two that may
//! not touch take its two ends.

use super::Terrain;
use crate::{
    grid::Window,
    math::{
        gradient_noise::{self, GradientNoise},
        random::{Purpose, hash},
    },
};

/// A level that no noise passes. Its negative is one that all does.
pub(super) const NEVER: i32 = gradient_noise::LIMIT;
/// The noise's scale for patches of size 1, in sixteenths of a cell.
const SCALE: u32 = 22;

pub(crate) struct AreaNoise {
    noises: Vec<GradientNoise>,
    /// For each area, the number of its noise and the sign that it gives it. The root has none.
    noise_of: Vec<(usize, i32)>,
    children: Vec<Vec<u8>>,
    /// Noise is worked out every so many cells, and interpolated in between.
    step: i64,
}

impl AreaNoise {
    pub const NEVER: i32 = NEVER;

    pub fn new(areas: &[Terrain], size: u32, seed: u64) -> Self {
        let mut children = vec![Vec::new(); areas.len()];
        let (mut noise_of, mut count) = (vec![(0, 0)], 0);
        for (area, terrain) in areas.iter().enumerate().skip(1) {
            let parent = usize::from(terrain.parent());
            let siblings: &mut Vec<u8> = &mut children[parent];
            // The last sibling, if the other end of its noise is free.
            let partner = siblings.last().copied().filter(|&last| {
                noise_of[usize::from(last)] == (count.max(1) - 1, 1)
                    && (parent == 0 || siblings.len() > 1)
            });
            noise_of.push(match partner {
                _ if parent != 0 && siblings.is_empty() => noise_of[parent],
                Some(last) if !terrain.meets(last) => (count - 1, -1),
                _ => {
                    count += 1;
                    (count - 1, 1)
                }
            });
            siblings.push(area as u8);
        }
        let noise = |number| {
            GradientNoise::new(
                hash(seed, Purpose::Areas as i64, number as i64),
                size * SCALE,
            )
        };
        Self {
            noises: (0..count).map(noise).collect(),
            noise_of,
            children,
            step: 1 << (size / 8).clamp(1, 16).ilog2(),
        }
    }

    pub fn children(&self, area: u8) -> &[u8] {
        &self.children[usize::from(area)]
    }

    /// Each noise at each cell of a window.
    pub fn over(&self, window: Window) -> Vec<Vec<i32>> {
        let over = |noise: &GradientNoise| interpolated(window, self.step, |x, y| noise.at(x, y));
        self.noises.iter().map(over).collect()
    }

    /// Each noise at some cells.
    pub fn at(&self, cells: impl Iterator<Item = (i64, i64)> + Clone) -> Vec<Vec<i32>> {
        let at = |noise: &GradientNoise| cells.clone().map(|(x, y)| noise.at(x, y)).collect();
        self.noises.iter().map(at).collect()
    }

    /// An area's own noise at one of the points that `values` has.
    #[inline]
    pub fn value(&self, area: u8, values: &[Vec<i32>], point: usize) -> i32 {
        let (noise, sign) = self.noise_of[usize::from(area)];
        sign * values[noise][point]
    }

    /// The area at one of the points that `values` has, given each area's level there.
    #[inline]
    pub fn area(&self, values: &[Vec<i32>], point: usize, level: impl Fn(u8) -> i32) -> u8 {
        let mut area = 0;
        loop {
            let (mut best, mut most) = (area, 0);
            for &child in self.children(area) {
                let excess = self.value(child, values, point) - level(child);
                if excess > most {
                    (best, most) = (child, excess);
                }
            }
            if best == area {
                return area;
            }
            area = best;
        }
    }
}

/// A value for each cell of a window, from those at every `step` cells. The step is a power of two.
pub(super) fn interpolated(
    window: Window,
    step: i64,
    value_at: impl Fn(i64, i64) -> i32,
) -> Vec<i32> {
    if step == 1 {
        return window.cells().map(|(x, y)| value_at(x, y)).collect();
    }
    let lattice = window.lattice_around(step);
    let points = Vec::from_iter(lattice.cells().map(|(x, y)| value_at(x * step, y * step)));
    let (shift, mut values) = (step.ilog2(), Vec::with_capacity(window.area()));
    let mix = |from: i32, to: i32, along: i64| {
        from * step as i32 + (to - from) * (along & (step - 1)) as i32
    };
    let mut row = vec![0; lattice.width];
    for y in window.y..window.y + window.height as i64 {
        let south = ((y >> shift) - lattice.y) as usize * lattice.width;
        for (column, value) in row.iter_mut().enumerate() {
            *value = mix(
                points[south + column],
                points[south + lattice.width + column],
                y,
            );
        }
        values.extend((window.x..window.x + window.width as i64).map(|x| {
            let west = ((x >> shift) - lattice.x) as usize;
            mix(row[west], row[west + 1], x) >> (2 * shift)
        }));
    }
    values
}
