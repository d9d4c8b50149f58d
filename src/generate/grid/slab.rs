use std::sync::Arc;

use super::{CellPos, Window};

/// The cells over a window: in each of its columns, so many levels from that column's floor.
///
/// Cells are numbered column by column, and from the bottom in each. A flat world has one level.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slab {
    pub window: Window,
    pub levels: usize,
    /// One for each column. Without them every floor is 0.
    pub floors: Option<Arc<[i32]>>,
}

/// What lies at a place in or beside a slab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Location {
    Cell(usize),
    /// Under the levels of one of its columns.
    Below,
    /// Over them.
    Above,
    Outside,
}

impl Slab {
    pub fn flat(window: Window, levels: usize) -> Self {
        Self {
            window,
            levels,
            floors: None,
        }
    }

    pub fn len(&self) -> usize {
        self.window.area().saturating_mul(self.levels)
    }

    pub fn floor(&self, column: usize) -> i32 {
        self.floors.as_ref().map_or(0, |floors| floors[column])
    }

    pub fn cell(&self, index: usize) -> CellPos {
        let (column, level) = (index / self.levels, index % self.levels);
        self.window
            .cell(column)
            .with_level(self.floor(column) + level as i32)
    }

    pub fn index(&self, cell: CellPos) -> Option<usize> {
        match self.find(cell) {
            Location::Cell(index) => Some(index),
            _ => None,
        }
    }

    pub fn find(&self, cell: CellPos) -> Location {
        (self.window.index(cell)).map_or(Location::Outside, |column| {
            self.in_column(column, cell.level)
        })
    }

    pub fn in_column(&self, column: usize, level: i32) -> Location {
        match usize::try_from(i64::from(level) - i64::from(self.floor(column))) {
            Ok(height) if height < self.levels => Location::Cell(column * self.levels + height),
            Ok(_) => Location::Above,
            Err(_) => Location::Below,
        }
    }

    /// The part over a window that lies inside this one.
    pub fn cut(&self, window: Window) -> Self {
        let floors = self
            .floors
            .as_ref()
            .map(|floors| window.cut_from(self.window, floors).into());
        Self {
            window,
            levels: self.levels,
            floors,
        }
    }
}
