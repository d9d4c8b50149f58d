//! Solving a block of Layered land again, to be watched.

use super::Land;
use crate::{
    generate::grid::CellPos,
    watching::{SearchStep, steps_of},
};

impl Land {
    /// Solves the top Layered block at a cell again, and calls `watch` with each step. It changes nothing, and works on this thread.
    ///
    /// The steps end in the land as it was generated, but for the few tiles that are replaced later: those of weight 0,
    /// and those that a finite world's networks and counts need. There are no steps under Wavefront, which has [waves](Self::waves), or beyond the bounds.
    pub fn watch_block<'a>(&'a self, cell: CellPos, watch: impl FnMut(SearchStep<'a>)) {
        let place = |cell, variant| self.place(cell, variant, self.pinned_pose(cell, variant));
        self.worker
            .chunk_generator
            .watch_block(cell, &steps_of(place, watch));
    }
}
