//! The height map, on which a world with levels climbs hills.
//!
//! Arbitrary heights could make a slope that the tiles cannot build, and generation may not fail.
//! So heights are given only at the points of a lattice, and neighbouring points differ by exactly
//! one level. A square of four points then has one of just six shapes, and validation proves a
//! patch of tiles for each (`slopes`). A column of cells stands on the height of the nearest point.
//!
//! `target` says which height is wanted at each point, by noise or by the game's `function`, and
//! `map` finds the nearby heights that obey the rule. They are a pure function of seed and
//! position, and saved land is generated from them again, so a change here may not move any height.

mod function;
mod map;
mod slopes;
mod target;

use std::ops::RangeInclusive;

pub use function::HeightFn;
pub(crate) use map::HeightMap;
pub(crate) use slopes::{SHAPES, Slopes};

use crate::generate::grid::{CellPos, Slab, Window};

/// The settings in a tileset's `height` field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HeightSpec {
    /// How many levels the target may lie above or below level 0.
    pub amplitude: u32,
    /// About the width of the noise's hills, in cells.
    pub scale: u32,
    /// The distance from one point of the lattice to the next, in cells.
    pub spacing: u32,
}

/// The allowed values of each field.
impl HeightSpec {
    pub const AMPLITUDES: RangeInclusive<u32> = 1..=500;
    pub const SCALES: RangeInclusive<u32> = 8..=1_000_000;
    pub const SPACINGS: RangeInclusive<u32> = 2..=32;
}

/// The heights of a rectangle of the lattice's points.
pub(crate) struct Heights {
    /// The distance from one point to the next, in cells.
    pub spacing: i64,
    /// Counted in points: point (1, 2) lies at the cell (`spacing`, `2 * spacing`).
    pub points: Window,
    /// The level of each point, row by row from the south-west.
    pub values: Vec<i32>,
}

impl Heights {
    /// The flattest heights there can be around a window of cells: 0 and -1 like a chessboard.
    /// Pins are proved on these, so the height map keeps to them near a pin.
    pub fn flattest(window: Window, spacing: i64) -> Self {
        let points = window.lattice_around(spacing);
        let values = points.cells().map(|(x, y)| with_parity(0, x, y)).collect();
        Self {
            spacing,
            points,
            values,
        }
    }

    /// The level of a point, or 0 if it lies outside the rectangle.
    pub fn at(&self, x: i64, y: i64) -> i32 {
        self.points
            .index(CellPos::new(x, y))
            .map_or(0, |point| self.values[point])
    }

    /// The cells over a window, with each column standing on the height of the nearest point.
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

/// Rounds a height down to an even number where `x + y` is even, and to an odd number elsewhere.
/// Neighbours that differed by at most 1 then differ by exactly 1.
fn with_parity(height: i32, x: i64, y: i64) -> i32 {
    height - ((i64::from(height) ^ x ^ y) & 1) as i32
}
