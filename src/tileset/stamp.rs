//! Stamps: the tiles that a game wants in certain cells.
//!
//! A stamp names its tiles and belongs to no tileset, so making one cannot fail. Its names and its
//! cells are checked when it is used as pins or as an edit.

use std::collections::BTreeMap;

use crate::generate::grid::{CellPos, Pose};

/// The names of the tiles that are wanted in some cells: one tile, or a whole village.
///
/// A stamp serves as pins, with [`Proof::with_pins`](crate::Proof::with_pins), and as an edit, with
/// [`Land::edit`](crate::Land::edit).
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let oasis = Stamp::new()
///     .with_rows(CellPos::new(0, 0), [["sand", "water", "sand"], ["", "sand", ""]])
///     .with_tile(CellPos::new(1, 2), "jetty", Pose::turned(1));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stamp(
    /// For each cell, a tile's name and the pose that it must have, if any.
    pub(crate) BTreeMap<CellPos, (String, Option<Pose>)>,
);

impl Stamp {
    /// A stamp with no tiles yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts a tile in a cell, in place of any that was there. With `None` as the `pose`, the tile
    /// lies in whichever of its poses fits.
    pub fn with_tile(
        mut self,
        cell: CellPos,
        name: impl Into<String>,
        pose: impl Into<Option<Pose>>,
    ) -> Self {
        self.0.insert(cell, (name.into(), pose.into()));
        self
    }

    /// Puts rows of tiles on one level, each tile in whichever pose fits. The rows are given as a
    /// map shows them, with the north first, so the last row begins at `south_west`. An empty name
    /// leaves its cell free.
    pub fn with_rows(
        mut self,
        south_west: CellPos,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>,
    ) -> Self {
        let rows_from_south = Vec::from_iter(rows).into_iter().rev();
        for (row, north) in rows_from_south.zip(0..) {
            for (name, east) in row.into_iter().zip(0..) {
                let name: String = name.into();
                if !name.is_empty() {
                    let cell = shifted(south_west, CellPos::new(east, north));
                    self.0.insert(cell, (name, None));
                }
            }
        }
        self
    }

    /// A copy with every tile moved east, north and up by the coordinates of `by`, so that one
    /// stamp serves in many places.
    #[must_use]
    pub fn moved(&self, by: impl Into<CellPos>) -> Self {
        let by = by.into();
        let tiles = self.0.iter();
        let moved = tiles.map(|(&cell, tile)| (shifted(cell, by), tile.clone()));
        Self(moved.collect())
    }
}

/// Adds two positions. A sum that overflows stays at the far end, where the stamp will be refused.
/// If it wrapped round, it could land on a cell that is in use.
fn shifted(cell: CellPos, by: CellPos) -> CellPos {
    let x = cell.x.saturating_add(by.x);
    let y = cell.y.saturating_add(by.y);
    CellPos::new(x, y).with_level(cell.level.saturating_add(by.level))
}
