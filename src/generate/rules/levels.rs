//! Which variants can stand on each level of a board.
//!
//! A level here is a step along the board's third axis, so it is a moment in a world that has
//! moments: see [`Axes`](crate::generate::grid::Axes). Each level's set is pruned to the variants
//! that are part of some whole column, so that no search has to find that out again.

use std::borrow::Cow;

use super::{Rules, VariantId, bits};
use crate::generate::grid::{Location, Side, Slab};

/// The most levels, or moments, that a tileset may have.
pub(crate) const MAX_LEVELS: usize = 64;

/// What may stand on each level of a column, and what lies past its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    /// A set of variants for each level, bottom first. There is at least one.
    pub sets: Vec<Vec<u64>>,
    /// The *fill* under the bottom level, such as rock. `None` limits nothing.
    pub below: Option<VariantId>,
    /// The fill over the top level, such as air. `None` limits nothing.
    pub above: Option<VariantId>,
}

impl Rules {
    pub fn levels(&self) -> &Levels {
        &self.levels
    }

    /// The number of cells in a column of a board, whether they are levels in space or moments.
    pub fn level_count(&self) -> usize {
        self.levels.sets.len()
    }

    /// The number of levels that a game sees. It is 1 in a world with moments.
    pub fn levels_in_space(&self) -> usize {
        if self.axes.has_moments() {
            1
        } else {
            self.level_count()
        }
    }

    /// The set of the variants that can stand on a level, which is counted from a column's floor.
    pub fn on_level(&self, level: usize) -> &[u64] {
        &self.levels.sets[level]
    }

    /// The set from which an open cell on a level draws: [`on_level`](Self::on_level) without the
    /// reserved variants.
    #[inline]
    pub fn drawable(&self, level: usize) -> Cow<'_, [u64]> {
        let mut set = Cow::Borrowed(self.on_level(level));
        if self.has_reserved() {
            bits::subtract(set.to_mut(), &self.reserved);
        }
        set
    }

    /// Turns the levels into the moments of a loop in time, with `Up` leading to the next moment.
    /// The cells must have `Up` and `Down` sides.
    pub fn close_loop(&mut self) {
        self.axes = self.axes.with_moments(self.level_count() as u32);
    }

    /// What lies across `side` of the slab's cell with an index.
    pub fn beside(&self, slab: &Slab, index: usize, side: Side) -> Location {
        slab.find(self.axes.neighbor(slab.cell(index), side))
    }

    /// The variant that fills a place under or over a column's levels. `None` for any other place,
    /// or if the tileset has no such fill.
    pub fn fill(&self, location: Location) -> Option<VariantId> {
        match location {
            Location::Below => self.levels.below,
            Location::Above => self.levels.above,
            Location::Cell(_) | Location::Outside => None,
        }
    }

    /// Sets the levels as an author wrote them. The bottom and top levels first lose the variants
    /// that do not fit the fills, and then [`set_levels`](Self::set_levels) prunes the rest.
    pub fn set_written_levels(&mut self, mut levels: Levels) {
        if let Some(below) = levels.below {
            bits::intersect(&mut levels.sets[0], self.allowed(below.into(), Side::Up));
        }
        if let Some(above) = levels.above {
            let top = levels.sets.len() - 1;
            bits::intersect(
                &mut levels.sets[top],
                self.allowed(above.into(), Side::Down),
            );
        }
        self.set_levels(levels);
    }

    /// Sets levels that already fit their fills, and keeps on each level only the variants that are
    /// part of some column from bottom to top. A column is a chain, so one sweep up and one down
    /// find them all.
    pub fn set_levels(&mut self, mut levels: Levels) {
        let sets = &mut levels.sets;
        for level in 1..sets.len() {
            let supported = self.beside_any(&sets[level - 1], Side::Up);
            bits::intersect(&mut sets[level], &supported);
        }
        for level in (1..sets.len()).rev() {
            let supported = self.beside_any(&sets[level], Side::Down);
            bits::intersect(&mut sets[level - 1], &supported);
        }
        self.usable.fill(0);
        for set in &levels.sets {
            bits::unite(&mut self.usable, set);
        }
        self.levels = levels;
        if self.axes.has_moments() {
            // The loop is always as long as a column.
            self.close_loop();
        }
    }
}
