//! Lines from noise: the borders of random regions, which run long and never simply stop.
//!
//! A line keeps to a lattice, so that two of its stretches never lie side by side. Each line has a
//! lattice of its own, so that two lines meet only where they cross.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::generate::{
    grid::{CellPos, Side, Window},
    math::{
        gradient_noise::GradientNoise,
        random::{Purpose, hash},
    },
};

/// One in so many points of a line has a spur.
const SPURS: u64 = 14;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LineNetwork {
    pub course: Course,
    /// Whether the set has tiles in which it forks, and in which it ends.
    pub forks: bool,
    pub ends: bool,
    /// The cells between the points of its lattice, and how far that is shifted.
    pub spacing: u8,
    pub offset: u8,
    /// About the width of a region, in sixteenths of a square of the lattice.
    pub scale: u32,
    /// How much of it is kept, out of 256: for the guide's own shares, and for those of each biome.
    pub kept: Vec<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Course {
    /// Around rectangles that lie on each other.
    Straight,
    /// As a river does, around the hills of a noise.
    Winding,
    /// In single cells, for a tile that may not touch itself.
    Scattered,
}

impl LineNetwork {
    /// The part of the cells that a scattered one takes if all of it is kept.
    pub const MOST_SCATTERED: f64 = 0.2;
    pub const SCALES: RangeInclusive<u32> = 20..=16_000;

    pub const SPACINGS: RangeInclusive<u8> = 2..=8;

    pub(super) fn is_in_range(&self, rows: usize) -> bool {
        Self::SCALES.contains(&self.scale)
            && Self::SPACINGS.contains(&self.spacing)
            && self.offset < self.spacing
            && self.kept.len() == rows
    }

    /// Calls `mark` for each cell of a window that line `number` runs through. `row_at`
    /// says which of `kept` holds in a cell, which may lie up to the spacing outside.
    pub fn lay(
        &self,
        window: Window,
        number: usize,

        seed: u64,
        row_at: impl Fn(i64, i64) -> usize,
        mut mark: impl FnMut(usize),
    ) {
        let (spacing, offset) = (i64::from(self.spacing), i64::from(self.offset));
        let key = hash(seed, Purpose::Lines as i64, number as i64);
        if self.course == Course::Scattered {
            for (cell, (x, y)) in window.cells().enumerate() {
                let own = hash(key, x, y);
                let is_highest = || {
                    Side::COMPASS
                        .iter()
                        .all(|side| own > hash(key, x + side.offset().0, y + side.offset().1))
                };
                if (own % 256) < self.kept[row_at(x, y)].into() && is_highest() {
                    mark(cell);
                }
            }
            return;
        }
        let shifted = Window {
            x: window.x - offset,
            y: window.y - offset,
            ..window
        };
        let points = shifted.grown(1).lattice_around(spacing);
        // A square has the number of its south-west point.
        let squares = points.grown(2);
        let regions = self.regions(squares, key);
        let region = |x: i64, y: i64| {
            regions[(y - squares.y) as usize * squares.width + (x - squares.x) as usize]
        };
        let gate = GradientNoise::new(hash(key, 0, 2), 3 * self.scale);
        // The stretch that leaves a point to the east or to the north, and how late it is left out.
        let stretch = |x: i64, y: i64, (dx, dy): (i64, i64)| {
            let (one, other) = (region(x, y), region(x - dy, y - dx));
            if one == other {
                None
            } else if self.course == Course::Winding {
                Some((128 + gate.at(x, y) / 32).clamp(0, 255) as u16)
            } else {
                Some(hash(key, one.min(other).into(), one.max(other).into()) as u16 % 256)
            }
        };
        // A spur leaves the middle of a straight stretch, towards a point that has no other.
        let spur = |x: i64, y: i64, (dx, dy): (i64, i64)| {
            let random = hash(key ^ dx as u64, x, y);
            if !(self.forks && self.ends && random.is_multiple_of(SPURS)) {
                return None;
            }
            let (root, tip) = if random >> 63 == 0 {
                ((x, y), (x + dx, y + dy))
            } else {
                ((x + dx, y + dy), (x, y))
            };
            let around_tip = [(0, 0), (1, 0), (0, 1), (1, 1)]
                .map(|(west, south)| region(tip.0 - west, tip.1 - south));
            let before = stretch(root.0 - dy, root.1 - dx, (dy, dx))?;
            let after = stretch(root.0, root.1, (dy, dx))?;
            (around_tip == [around_tip[0]; 4]).then_some(before.max(after))
        };
        for (x, y) in points.cells() {
            let start = (x * spacing + offset, y * spacing + offset);
            for step @ (dx, dy) in [(1, 0), (0, 1)] {
                let Some(rank) = stretch(x, y, step).or_else(|| spur(x, y, step)) else {
                    continue;
                };
                if rank < self.kept[row_at(start.0, start.1)] {
                    let cells = (0..=spacing)
                        .map(|along| CellPos::new(start.0 + along * dx, start.1 + along * dy));
                    cells
                        .filter_map(|cell| window.index(cell))
                        .for_each(&mut mark);
                }
            }
        }
    }

    /// A number for the region of each square.
    fn regions(&self, squares: Window, key: u64) -> Vec<u32> {
        if self.course == Course::Winding {
            let noise = GradientNoise::new(key, self.scale);
            return noise
                .over(squares, 1)
                .iter()
                .map(|&value| u32::from(value > 0))
                .collect();
        }
        // Each plot of the plane drops one rectangle, and that with the highest number lies on top.
        let scale = i64::from(self.scale);
        let plot_side = (scale / 16).max(1);
        let mut regions = vec![0; squares.area()];
        let reach = (scale / 16 + 2) as usize;
        for (x, y) in squares.grown(reach).lattice_around(plot_side).cells() {
            let random = hash(key, x, y);
            let span = |plot: i64, bits: u64, start: i64, length: usize| {
                let middle = plot * plot_side + (((bits & 0xff) as i64 * plot_side) >> 8);
                // From one to two times the scale.
                let extent = (scale * (256 + (bits >> 8 & 0xff) as i64) + 2048) >> 12;
                let first = middle - extent / 2 - start;
                first.max(0)..(first + extent).min(length as i64)
            };
            let columns = span(x, random, squares.x, squares.width);
            for row in span(y, random >> 16, squares.y, squares.height) {
                for column in columns.clone() {
                    let region = &mut regions[row as usize * squares.width + column as usize];
                    *region = (*region).max((random >> 32) as u32);
                }
            }
        }
        if !self.forks {
            // Three regions never meet if there are only two.
            regions.iter_mut().for_each(|region| *region &= 1);
        }
        regions
    }
}
