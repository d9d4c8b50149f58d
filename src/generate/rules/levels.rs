//! Which variants can stand on each level of a six-sided set.

use std::borrow::Cow;

use super::{Rules, VariantId, bits};
use crate::generate::grid::{CellPos, Location, Side, Slab};

pub(crate) const MAX_LEVELS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    /// A set of variants for each level, bottom first. A flat tileset has one.
    pub sets: Vec<Vec<u64>>,
    /// What lies under the bottom level and over the top one. Without it, anything may.
    pub below: Option<VariantId>,
    pub above: Option<VariantId>,
}

impl Rules {
    pub fn levels(&self) -> &Levels {
        &self.levels
    }

    pub fn level_count(&self) -> usize {
        self.levels.sets.len()
    }

    pub fn on_level(&self, level: usize) -> &[u64] {
        &self.levels.sets[level]
    }

    /// The variants from which a cell on a level draws.
    #[inline]
    pub fn drawable(&self, level: usize) -> Cow<'_, [u64]> {
        let mut set = Cow::Borrowed(self.on_level(level));
        if self.has_reserved() {
            bits::subtract(set.to_mut(), &self.reserved);
        }
        set
    }

    /// Makes the levels the moments of a loop in time. Up is then the next moment.
    pub fn close_loop(&mut self) {
        self.loops = true;
    }

    pub fn loops(&self) -> bool {
        self.loops
    }

    /// The levels that a game sees: a world with moments is flat.
    pub fn levels_in_space(&self) -> usize {
        if self.loops { 1 } else { self.level_count() }
    }

    pub fn moments(&self) -> usize {
        if self.loops { self.level_count() } else { 1 }
    }

    /// The cell across a side, which may be that of the moment at the other end of the loop.
    pub fn neighbor(&self, cell: CellPos, side: Side) -> CellPos {
        let neighbor = cell.neighbor(side);
        if self.loops {
            neighbor.with_level(neighbor.level.rem_euclid(self.level_count() as i32))
        } else {
            neighbor
        }
    }

    /// What lies across a side of a cell of a slab.
    pub fn beside(&self, slab: &Slab, index: usize, side: Side) -> Location {
        slab.find(self.neighbor(slab.cell(index), side))
    }

    pub fn is_flat(&self) -> bool {
        self.sides == Side::COMPASS
    }

    /// The variant that fills the space under or over a column's levels.
    pub fn fill(&self, found: Location) -> Option<VariantId> {
        match found {
            Location::Below => self.levels.below,
            Location::Above => self.levels.above,
            Location::Cell(_) | Location::Outside => None,
        }
    }

    /// Takes levels as they are written, and prunes them from the bottom and the top.
    pub fn stack(&mut self, mut levels: Levels) {
        let top = levels.sets.len() - 1;
        for (fill, level, side) in [(levels.below, 0, Side::Up), (levels.above, top, Side::Down)] {
            if let Some(fill) = fill {
                bits::intersect(&mut levels.sets[level], self.allowed(fill.into(), side));
            }
        }
        self.set_levels(levels);
    }

    /// Takes levels that fit their fills, and leaves on each the variants that are part of a column.
    pub fn set_levels(&mut self, mut levels: Levels) {
        let count = levels.sets.len();
        let upward = (1..count).map(|level| (level, level - 1, Side::Up));
        let downward = (1..count).rev().map(|level| (level - 1, level, Side::Down));
        for (level, from, side) in upward.chain(downward) {
            let mut reached = vec![0; self.usable.len()];
            for variant in bits::members(&levels.sets[from]) {
                bits::unite(&mut reached, self.allowed(variant, side));
            }
            bits::intersect(&mut levels.sets[level], &reached);
        }
        self.usable.fill(0);
        for set in &levels.sets {
            bits::unite(&mut self.usable, set);
        }
        self.levels = levels;
    }
}
