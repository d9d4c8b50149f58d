//! A rectangle of variants that has no position of its own: a solved board, a block, or a ground
//! that repeats.

use super::VariantId;
use crate::generate::grid::Window;

/// A value, usually a variant, for each cell of a rectangle of columns. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch<T = VariantId> {
    /// The number of columns in a row.
    pub width: usize,
    /// The number of cells in a column.
    pub levels: usize,
    /// The values in the order of a slab: columns row by row from the south-west, and each column
    /// from the bottom.
    pub cells: Vec<T>,
}

impl Patch {
    /// The greatest width and height at which a patch that repeats is searched for.
    pub const MAX_PERIOD: usize = 64;
}

impl<T: Copy + Default> Patch<T> {
    /// A patch of the size of `window`, with the default value in every cell.
    pub fn blank(window: Window, levels: usize) -> Self {
        Self {
            width: window.width,
            levels,
            cells: vec![T::default(); window.area() * levels],
        }
    }

    /// A patch of one level, from its values in rows of `width`.
    pub fn flat(width: usize, cells: Vec<T>) -> Self {
        Self {
            width,
            levels: 1,
            cells,
        }
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.cells.len() / (self.width * self.levels)
    }

    /// The columns of the patch, from the origin.
    pub fn window(&self) -> Window {
        Window::of_size(self.width, self.height())
    }

    /// The column at `x`, `y` if the patch is repeated for ever.
    pub fn repeated(&self, x: i64, y: i64) -> &[T] {
        let x = x.rem_euclid(self.width as i64) as usize;
        let y = y.rem_euclid(self.height() as i64) as usize;
        &self.cells[(y * self.width + x) * self.levels..][..self.levels]
    }

    /// Copies in as much of `other` as fits, with its south-west corner at `x`, `y`.
    pub fn paste(&mut self, other: &Self, x: i64, y: i64) {
        let overlap = |start: i64, length: usize, room: usize| {
            start.max(0)..(start + length as i64).min(room as i64)
        };
        let columns = overlap(x, other.width, self.width);
        if columns.is_empty() {
            return;
        }
        let length = (columns.end - columns.start) as usize * self.levels;
        for row in overlap(y, other.height(), self.height()) {
            let from =
                ((row - y) as usize * other.width + (columns.start - x) as usize) * self.levels;
            let to = (row as usize * self.width + columns.start as usize) * self.levels;
            self.cells[to..][..length].copy_from_slice(&other.cells[from..][..length]);
        }
    }

    /// What lies in `window` if the patch is repeated for ever from (0, 0).
    pub fn cut(&self, window: Window) -> Self {
        let is_one_column = self.cells.len() == self.levels;
        if is_one_column {
            return Self {
                width: window.width,
                levels: self.levels,
                cells: self.cells.repeat(window.area()),
            };
        }
        // Where the copies begin along one axis, counted from the window's edge.
        let starts = |edge: i64, length: usize, period: usize| {
            (-edge.rem_euclid(period as i64)..length as i64).step_by(period)
        };
        let mut cut = Self::blank(window, self.levels);
        for y in starts(window.y, window.height, self.height()) {
            for x in starts(window.x, window.width, self.width) {
                cut.paste(self, x, y);
            }
        }
        cut
    }
}
