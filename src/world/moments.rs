//! Worlds that loop in time, of which a game sees one moment at a time.
//!
//! Chunks and edits hold all moments, by *board cell*. A game names a cell without its moment, and
//! only the world's [`Axes`] convert between the two.

use super::Land;
use crate::{
    generate::grid::{Axes, CellPos},
    tileset::PlacedTile,
};

impl Land {
    /// The moment whose tiles are read and set. It is 0 in a world without
    /// [moments](crate::Proof::moments).
    pub fn moment(&self) -> u32 {
        self.moment
    }

    /// Goes to a moment, counted round the loop. In a Bevy app the plugin does so, by the
    /// virtual clock.
    pub fn set_moment(&mut self, moment: u32) {
        self.moment = moment % self.proof.moments();
    }

    /// The tile in a cell at any moment, counted round the loop. See [`tile`](Self::tile).
    pub fn tile_at_moment(&self, cell: CellPos, moment: u32) -> Option<PlacedTile<'_>> {
        self.stored_tile(self.axes().board_cell(cell, moment)?)
    }

    #[inline]
    pub(crate) fn axes(&self) -> Axes {
        self.proof.spec().model.rules.axes()
    }

    /// The cells of a chunk that may show another tile now than at an earlier moment.
    #[cfg(feature = "plugin")]
    pub(crate) fn changed_since(&self, at: crate::ChunkPos, earlier: u32) -> Vec<CellPos> {
        let Some(chunk) = self.chunk(at) else {
            return Vec::new();
        };
        let window = at.window(self.proof.chunk_size());
        // In a chunk, the moments of one column follow each other.
        let moments = self.proof.moments() as usize;
        let variant = |column: usize, moment: u32| {
            chunk.variant(column * moments + moment as usize % moments)
        };
        let mut changed = Vec::new();
        for column in 0..window.area() {
            if variant(column, earlier) != variant(column, self.moment) {
                changed.push(window.cell(column));
            }
        }
        if let Some(edits) = self.edits.get(&at) {
            changed.extend(edits.cells.keys().map(|&cell| self.axes().game_cell(cell)));
        }
        changed
    }
}
