//! Worlds that loop in time. Within the crate a moment is a level, and a game sees one at a time as level 0.

use super::Land;
use crate::{generate::grid::CellPos, tileset::PlacedTile};

impl Land {
    /// The moment whose tiles are read and set. It is 0 in a world without [moments](crate::Proof::moments).
    pub fn moment(&self) -> u32 {
        self.moment
    }

    /// Goes to a moment, counted round the loop. In a Bevy app the plugin does so, by the virtual clock.
    pub fn set_moment(&mut self, moment: u32) {
        self.moment = moment % self.proof.moments();
    }

    /// The tile in a cell at any moment, counted round the loop. See [`tile`](Self::tile).
    pub fn tile_at_moment(&self, cell: CellPos, moment: u32) -> Option<PlacedTile<'_>> {
        if !self.loops() {
            return self.stored_tile(cell);
        }
        (cell.level == 0)
            .then(|| self.stored_tile(cell.with_level((moment % self.proof.moments()) as i32)))?
    }

    pub(super) fn loops(&self) -> bool {
        self.proof.spec().model.rules.loops()
    }

    pub(super) fn at_present_moment(&self, cell: CellPos) -> CellPos {
        cell.with_level(cell.level + self.moment as i32)
    }

    /// A cell of the crate's own as a game knows it.
    #[inline]
    pub(crate) fn in_space(&self, cell: CellPos) -> CellPos {
        if self.loops() {
            cell.with_level(0)
        } else {
            cell
        }
    }

    /// The cells of a chunk that may show another tile now than at an earlier moment.
    #[cfg(feature = "plugin")]
    pub(crate) fn changed_since(&self, at: crate::ChunkPos, earlier: u32) -> Vec<CellPos> {
        let Some(chunk) = self.chunk(at) else {
            return Vec::new();
        };
        let window = at.window(self.proof.chunk_size());
        let moments = self.proof.moments() as usize;
        let variant = |column: usize, moment: u32| {
            chunk.variant(column * moments + moment as usize % moments)
        };
        let columns = (0..window.area())
            .filter(|&column| variant(column, earlier) != variant(column, self.moment));
        let edited = self
            .edits
            .get(&at)
            .into_iter()
            .flat_map(|edits| edits.keys())
            .map(|cell| cell.with_level(0));
        columns
            .map(|column| window.cell(column))
            .chain(edited)
            .collect()
    }
}
