//! The height map: a lattice of points whose neighbours differ by exactly one level.
//!
//! A column of cells stands on the height of the nearest point.

mod function;
mod map;
mod slopes;
mod target;

use std::ops::RangeInclusive;

pub use function::HeightFn;
pub(crate) use map::HeightMap;
pub(crate) use slopes::{SHAPES, Slopes};

use crate::generate::grid::{CellPos, Slab, Window};

/// A tileset's `height`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HeightSpec {
    /// The target is kept within so many levels of 0.
    pub amplitude: u32,
    /// About the width of the noise's hills, in cells.
    pub scale: u32,
    /// The cells from one point to the next.
    pub spacing: u32,
}

impl HeightSpec {
    pub const AMPLITUDES: RangeInclusive<u32> = 1..=500;
    pub const SCALES: RangeInclusive<u32> = 8..=1_000_000;
    pub const SPACINGS: RangeInclusive<u32> = 2..=32;
}

/// The heights of a rectangle of points.
pub(crate) struct Heights {
    pub spacing: i64,
    pub points: Window,
    pub values: Vec<i32>,
}

impl Heights {
    /// As flat as a height map can be: 0 and -1 in turn. Pins are proved on this.
    pub fn flattest(window: Window, spacing: i64) -> Self {
        let points = window.lattice_around(spacing);
        let values = points.cells().map(|(x, y)| with_parity(0, x, y)).collect();
        Self {
            spacing,
            points,
            values,
        }
    }

    pub fn at(&self, x: i64, y: i64) -> i32 {
        self.points
            .index(CellPos::new(x, y))
            .map_or(0, |point| self.values[point])
    }

    pub fn slab(&self, window: Window, levels: usize) -> Slab {
        let nearest = |along: i64| (along + self.spacing / 2).div_euclid(self.spacing);
        let floors = window.cells().map(|(x, y)| self.at(nearest(x), nearest(y)));
        Slab {
            window,
            levels,
            floors: Some(floors.collect()),
        }
    }
}

/// Rounds down to the parity of the point. Heights that differ by at most 1 then differ by exactly 1.
fn with_parity(height: i32, x: i64, y: i64) -> i32 {
    height - ((i64::from(height) ^ x ^ y) & 1) as i32
}
