//! From any target to heights whose neighbours differ by exactly 1.
//!
//! The highest surface under the target that is nowhere too steep, and the lowest such over it, both
//! differ by at most 1 between neighbours. So does their mean, which is the target wherever that is
//! gentle. As the target is bounded, so is the distance from which it can matter.

use std::{
    num::NonZeroUsize,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use lru::LruCache;

use super::{HeightFn, HeightSpec, Heights, envelope, with_parity};
use crate::{
    grid::{CellPos, Slab, SparseGrid, Window},
    math::{
        noise::{self, Noise},
        random::{Purpose, hash},
    },
};

const LEAST_SHEET_SIDE: usize = 128;
const CACHED_SHEETS: NonZeroUsize = NonZeroUsize::new(16).unwrap();
/// Noise seldom strays further than a third of its range from the middle.
const STRETCH: i64 = 3;

type Sheet = Arc<OnceLock<Vec<i16>>>;

/// The heights of one world, worked out in large squares of points.
pub(crate) struct HeightMap {
    height_spec: HeightSpec,
    seed: u64,
    noise: Noise,
    function: Option<HeightFn>,
    /// The points that must be as in [`Heights::level`].
    level: SparseGrid<()>,
    sheets: Mutex<LruCache<(i64, i64), Sheet>>,
}

impl HeightMap {
    /// The land is level around the `pinned` cells.
    pub fn new(
        height_spec: HeightSpec,
        seed: u64,
        function: Option<HeightFn>,
        pinned: impl Iterator<Item = CellPos>,
    ) -> Self {
        let around = |cell| {
            Window::at(cell, 1)
                .grown(1)
                .lattice_around(height_spec.spacing.into())
                .cells()
        };
        Self {
            height_spec,
            seed,
            noise: Noise::new(hash(seed, Purpose::Height as i64, 0), height_spec.scale),
            function,
            level: pinned
                .flat_map(around)
                .map(|(x, y)| (CellPos::new(x, y), ()))
                .collect(),
            sheets: Mutex::new(LruCache::new(CACHED_SHEETS)),
        }
    }

    /// The heights that a window of cells needs.
    pub fn around(&self, window: Window) -> Heights {
        let (spacing, side) = (self.height_spec.spacing.into(), self.side() as i64);
        let points = window.lattice_around(spacing);
        let mut last: Option<((i64, i64), Sheet)> = None;
        let height = |(x, y): (i64, i64)| {
            // The origin is in the middle of a sheet, so that a start needs only one.
            let (east, north) = (x + side / 2, y + side / 2);
            let key = (east.div_euclid(side), north.div_euclid(side));
            last.take_if(|(known, _)| *known != key);
            let (_, sheet) = last.get_or_insert_with(|| (key, self.sheet(key)));
            let corner = |along: i64| along * side - side / 2;
            let values = sheet.get_or_init(|| {
                self.work_out(Window::square(corner(key.0), corner(key.1), side as usize))
            });
            with_parity(
                values[(north.rem_euclid(side) * side + east.rem_euclid(side)) as usize].into(),
                x,
                y,
            )
        };
        Heights {
            spacing,
            points,
            values: points.cells().map(height).collect(),
        }
    }

    fn side(&self) -> usize {
        self.reach().max(LEAST_SHEET_SIDE)
    }

    fn reach(&self) -> usize {
        2 * self.height_spec.amplitude as usize
    }

    fn sheet(&self, key: (i64, i64)) -> Sheet {
        let mut sheets = self.sheets.lock().unwrap_or_else(PoisonError::into_inner);
        sheets.get_or_insert(key, Sheet::default).clone()
    }

    fn work_out(&self, points: Window) -> Vec<i16> {
        let wider = points.grown(self.reach());
        let mut under = Vec::from_iter(wider.cells().map(|(x, y)| self.target(x, y)));
        let mut over_negated = Vec::from_iter(under.iter().map(|height| -height));
        let mut distances = vec![self.reach() as i16; under.len()];
        for (point, ()) in self.level.within(&Slab::level(wider, 1)) {
            distances[point] = 0;
        }
        for grid in [&mut under, &mut over_negated, &mut distances] {
            envelope::lower(grid, wider.width);
        }
        let height = |point: usize| {
            // The way to level land is half as steep as it could be.
            let allowed = distances[point] / 2;
            (under[point] - over_negated[point])
                .div_euclid(2)
                .clamp(-allowed, allowed)
        };
        let indices = points
            .cells()
            .filter_map(|(x, y)| wider.index(CellPos::new(x, y)));
        indices.map(height).collect()
    }

    fn target(&self, x: i64, y: i64) -> i16 {
        let HeightSpec {
            amplitude, spacing, ..
        } = self.height_spec;
        let (x, y, amplitude) = (
            x * i64::from(spacing),
            y * i64::from(spacing),
            i64::from(amplitude),
        );
        let target = match &self.function {
            // Other threads may be waiting for this chunk, and would do so for ever.
            Some(own) => catch_unwind(AssertUnwindSafe(|| {
                (own.0.function)(CellPos::new(x, y), self.seed)
            }))
            .map_or(0, i64::from),
            None => (self.noise.at(x, y) - noise::ONE / 2) * STRETCH * amplitude / noise::ONE,
        };
        i64::clamp(target, -amplitude, amplitude) as i16
    }
}
