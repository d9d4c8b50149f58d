//! The cells over a rectangle of columns, and their numbering.

use std::sync::Arc;

use super::{CellPos, Window};

/// The cells over a window. Every column has the same number of levels, counted up from its own
/// floor, so a slab can follow a height map.
///
/// Cells are numbered column by column, and from the bottom in each: the index of a cell is `column
/// * levels + height above the floor`. A flat world has one level.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slab {
    pub window: Window,
    pub levels: usize,
    /// The level of the lowest cell of each column. `None` means 0 everywhere.
    pub floors: Option<Arc<[i32]>>,
}

/// What lies at a place in or beside a slab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Location {
    /// The cell with this index.
    Cell(usize),
    /// In one of the slab's columns, but under its floor.
    Below,
    /// In one of the slab's columns, but over its top level.
    Above,
    /// In none of the slab's columns.
    Outside,
}

impl Slab {
    /// A slab whose columns all have their floor at level 0.
    pub fn flat(window: Window, levels: usize) -> Self {
        Self {
            window,
            levels,
            floors: None,
        }
    }

    /// The number of cells, or `usize::MAX` if that overflows.
    pub fn len(&self) -> usize {
        self.window.area().saturating_mul(self.levels)
    }

    /// The level of a column's lowest cell.
    pub fn floor(&self, column: usize) -> i32 {
        self.floors.as_ref().map_or(0, |floors| floors[column])
    }

    /// The position of the cell with an index.
    pub fn cell(&self, index: usize) -> CellPos {
        let column = index / self.levels;
        let height = index % self.levels;
        self.window
            .cell(column)
            .with_level(self.floor(column) + height as i32)
    }

    /// The index of a cell, or `None` if it is not in the slab.
    pub fn index(&self, cell: CellPos) -> Option<usize> {
        match self.find(cell) {
            Location::Cell(index) => Some(index),
            _ => None,
        }
    }

    /// Where a cell lies in relation to the slab.
    pub fn find(&self, cell: CellPos) -> Location {
        match self.window.index(cell) {
            Some(column) => self.in_column(column, cell.level),
            None => Location::Outside,
        }
    }

    /// Where a level lies in relation to one of the slab's columns. It is never `Outside`.
    pub fn in_column(&self, column: usize, level: i32) -> Location {
        match usize::try_from(i64::from(level) - i64::from(self.floor(column))) {
            Ok(height) if height < self.levels => Location::Cell(column * self.levels + height),
            Ok(_) => Location::Above,
            Err(_) => Location::Below,
        }
    }

    /// The part of the slab over `window`, which must lie inside the slab's own window.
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
