//! The choices that a caller has in how a region is searched.

use crate::generate::solve::{CellChoice, Heuristics};

/// How a [`Solver`](super::Solver) searches. The same options always give the same result.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolveOptions {
    pub(super) seed: u64,
    pub(super) heuristics: Heuristics,
    /// With `None`, the budget follows from the size of the region.
    pub(super) steps: Option<u64>,
}

impl SolveOptions {
    /// Sets the seed. The default is 0.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets which cell is decided next.
    pub fn with_cell_choice(mut self, choice: CellChoice) -> Self {
        self.heuristics.choice = choice;
        self
    }

    /// Sets whether, after a backtrack, the tile that leaves its neighbours the most options is
    /// tried first. By default tiles are always drawn by weight.
    pub fn with_least_conflicting(mut self, least_conflicting: bool) -> Self {
        self.heuristics.least_conflicting = least_conflicting;
        self
    }

    /// Sets the budget. A step is about one operation on a machine word, so a billion take around
    /// a second. The default is some billions, and more for large regions and tilesets.
    ///
    /// The search gets so many steps, and the work on networks, counts and landmarks as many again.
    /// If a network or a count is then not met, the solver starts afresh, up to 8 times in all.
    pub fn with_steps(self, steps: u64) -> Self {
        let steps = Some(steps);
        Self { steps, ..self }
    }
}
