use std::collections::BTreeMap;

use crate::generate::grid::{CellPos, Pose};

/// Tiles by name in some cells: one tile, or a whole village.
///
/// It serves as pins, with [`Proof::with_pins`](crate::Proof::with_pins), and as an edit, with
/// [`Land::edit`](crate::Land::edit).
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let oasis = Stamp::new()
///     .with_rows(CellPos::new(0, 0), [["sand", "water", "sand"], ["", "sand", ""]])
///     .with_tile(CellPos::new(1, 2), "jetty", Pose::turned(1));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stamp(pub(crate) BTreeMap<CellPos, (String, Option<Pose>)>);

impl Stamp {
    /// A stamp with no tiles yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts a tile in a cell, in place of any that was there. With `None` it lies in whichever of
    /// its poses fits.
    pub fn with_tile(
        mut self,
        cell: CellPos,
        name: impl Into<String>,
        pose: impl Into<Option<Pose>>,
    ) -> Self {
        self.0.insert(cell, (name.into(), pose.into()));
        self
    }

    /// Puts rows of tiles on one level, north first, each in whichever pose fits. An empty name leaves its cell
    /// free.
    pub fn with_rows(
        mut self,
        south_west: CellPos,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>,
    ) -> Self {
        for (row, y) in Vec::from_iter(rows).into_iter().rev().zip(0..) {
            for (name, x) in row.into_iter().map(Into::into).zip(0..) {
                let (x, y) = (
                    south_west.x.saturating_add(x),
                    south_west.y.saturating_add(y),
                );
                if !name.is_empty() {
                    self.0.insert(CellPos { x, y, ..south_west }, (name, None));
                }
            }
        }
        self
    }

    /// The same tiles so far east, north and up, so that one stamp serves in many places.
    #[must_use]
    pub fn moved(&self, by: impl Into<CellPos>) -> Self {
        let by = by.into();
        // What would wrap round must stay out of reach, where it is refused.
        let moved = |cell: &CellPos| {
            CellPos::new(cell.x.saturating_add(by.x), cell.y.saturating_add(by.y))
                .with_level(cell.level.saturating_add(by.level))
        };
        Self(
            self.0
                .iter()
                .map(|(cell, tile)| (moved(cell), tile.clone()))
                .collect(),
        )
    }
}
