//! Solving a block of Layered land again, to be watched.

use super::Land;
use crate::{
    generate::grid::CellPos,
    watching::{SearchStep, report_steps},
};

impl Land {
    /// Solves the block of the last Layered pass at a cell again, and calls `watch` with each step.
    /// It changes nothing, and works on this thread.
    ///
    /// The steps end in the land as it was generated, but for the few tiles that are replaced
    /// later: tiles of weight 0, and tiles that a finite world's networks and counts need changed.
    /// There are no steps beyond the bounds, or under Wavefront, which has [waves](Self::waves).
    pub fn watch_block<'a>(&'a self, cell: CellPos, watch: impl FnMut(SearchStep<'a>)) {
        let place = |cell, variant| self.place(cell, variant, self.pinned_pose(cell, variant));
        self.worker
            .chunk_generator
            .watch_block(cell, &report_steps(self.axes(), place, watch));
    }
}
