//! Areas from noise.
//!
//! A point starts at the root of the tree of areas, and goes on into the child whose noise passes
//! its level by most. An area's first child shares its noise, so a chain such as grass, sand and
//! water is one noise cut into bands. Other children have a noise of their own, and two that may
//! not touch take its two ends.

use super::Terrain;
use crate::generate::{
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
            step: 1 << (size / 6).clamp(1, 16).ilog2(),
        }
    }

    pub fn children(&self, area: u8) -> &[u8] {
        &self.children[usize::from(area)]
    }

    /// Each noise at each cell of a window.
    pub fn over(&self, window: Window) -> Vec<Vec<i32>> {
        let over = |noise: &GradientNoise| {
            interpolated(window, self.step, |points| noise.over(points, self.step))
        };
        self.noises.iter().map(over).collect()
    }

    /// The same at some cells.
    pub fn at(&self, cells: impl Iterator<Item = (i64, i64)> + Clone) -> Vec<Vec<i32>> {
        let at = |noise: &GradientNoise| {
            // Interpolating flattens the peaks, so the noise of the cell itself would give other shares.
            let at_point = |(x, y)| noise.at(x * self.step, y * self.step);
            let at_cell = |(x, y)| {
                interpolated(Window::square(x, y, 1), self.step, |points| {
                    points.cells().map(at_point).collect()
                })[0]
            };
            cells.clone().map(at_cell).collect()
        };
        self.noises.iter().map(at).collect()
    }

    /// An area's own noise at one of the points that `values` has.
    #[inline]
    pub fn value(&self, area: u8, values: &[Vec<i32>], point: usize) -> i32 {
        let (noise, sign) = self.noise_of[usize::from(area)];
        sign * values[noise][point]
    }

    /// The area at each of the points that `values` has. `levels` gives an area's level at each.
    pub fn areas(
        &self,
        values: &[Vec<i32>],
        points: usize,
        levels: impl Fn(usize) -> Vec<i32>,
    ) -> Vec<u8> {
        // Area by area, and not point by point, these loops have no branches and become vector instructions.
        let (mut areas, mut to_beat) = (vec![0; points], Vec::with_capacity(points));
        for (parent, children) in (0..)
            .zip(&self.children)
            .filter(|(_, children)| !children.is_empty())
        {
            to_beat.clear();
            to_beat.extend(
                areas
                    .iter()
                    .map(|&area| if area == parent { 0 } else { i32::MAX }),
            );
            for &child in children {
                let (noise, sign) = self.noise_of[usize::from(child)];
                let own = values[noise].iter().zip(levels(child.into()));
                for ((area, to_beat), (&value, level)) in
                    areas.iter_mut().zip(&mut to_beat).zip(own)
                {
                    let excess = if sign < 0 { -value } else { value } - level;
                    *area = if excess > *to_beat {
                        i32::from(child)
                    } else {
                        *area
                    };
                    *to_beat = excess.max(*to_beat);
                }
            }
        }
        areas.iter().map(|&area| area as u8).collect()
    }
}

/// A value for each cell of a window, from those at every `step` cells, which `values_at` gives for a window that is counted in
/// steps. The step is a power of two.
pub(super) fn interpolated(
    window: Window,
    step: i64,
    values_at: impl Fn(Window) -> Vec<i32>,
) -> Vec<i32> {
    if step == 1 {
        return values_at(window);
    }
    let (lattice, shift) = (window.lattice_around(step), step.ilog2());
    let mut rows = Vec::with_capacity(lattice.height * window.width);
    for points in values_at(lattice).chunks(lattice.width) {
        rows.extend((window.x..window.x + window.width as i64).map(|x| {
            let west = ((x >> shift) - lattice.x) as usize;
            (points[west] << shift) + (points[west + 1] - points[west]) * (x & (step - 1)) as i32
        }));
    }
    let mut values = Vec::with_capacity(window.area());
    for y in window.y..window.y + window.height as i64 {
        let (south, north) =
            rows[((y >> shift) - lattice.y) as usize * window.width..].split_at(window.width);
        let along = (y & (step - 1)) as i32;
        values.extend(
            south
                .iter()
                .zip(north)
                .map(|(south, north)| ((south << shift) + (north - south) * along) >> (2 * shift)),
        );
    }
    values
}
