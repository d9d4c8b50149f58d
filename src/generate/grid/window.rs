//! Rectangles of columns, and the numbering of the columns in them.

use std::ops::{Range, RangeInclusive};

use super::{CellPos, ChunkPos};

/// [`Window::at`] wraps coordinates to below this size, which leaves room to grow and move a window
/// without overflow.
const WRAP: i64 = 1 << 62;

/// A rectangle of columns of cells. `x` and `y` are its south-west corner.
///
/// Columns are numbered row by row from that corner. Levels play no part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub x: i64,
    pub y: i64,
    pub width: usize,
    pub height: usize,
}

impl Window {
    pub fn square(x: i64, y: i64, side: usize) -> Self {
        Self {
            x,
            y,
            width: side,
            height: side,
        }
    }

    /// A window whose south-west corner is the origin.
    pub fn of_size(width: usize, height: usize) -> Self {
        Self {
            x: 0,
            y: 0,
            width,
            height,
        }
    }

    /// The window of one cell of another window. Unlike [`at`](Self::at), it never wraps.
    pub fn of_cell(cell: CellPos) -> Self {
        Self::square(cell.x, cell.y, 1)
    }

    /// A square whose south-west corner may be any cell that a game names, however far away.
    pub fn at(corner: CellPos, side: usize) -> Self {
        Self::square(corner.x % WRAP, corner.y % WRAP, side)
    }

    /// The smallest window that holds all of `cells`, or `None` if there are none. The cells must
    /// be within [`CellPos::MAX_PLACED`].
    pub fn around(cells: impl IntoIterator<Item = CellPos>) -> Option<Self> {
        let mut cells = cells.into_iter();
        let mut low = cells.next()?;
        let mut high = low;
        for cell in cells {
            low = CellPos::new(low.x.min(cell.x), low.y.min(cell.y));
            high = CellPos::new(high.x.max(cell.x), high.y.max(cell.y));
        }
        let length = |low: i64, high: i64| usize::try_from(high - low + 1).unwrap_or(usize::MAX);
        Some(Self {
            x: low.x,
            y: low.y,
            width: length(low.x, high.x),
            height: length(low.y, high.y),
        })
    }

    /// The number of columns, or `usize::MAX` if that overflows.
    pub fn area(self) -> usize {
        self.width.saturating_mul(self.height)
    }

    /// The number of a cell's column, or `None` if the cell lies outside the window.
    pub fn index(self, cell: CellPos) -> Option<usize> {
        self.contains(cell.x, cell.y)
            .then(|| (cell.y - self.y) as usize * self.width + (cell.x - self.x) as usize)
    }

    /// The cell on level 0 of the column with a number.
    pub fn cell(self, index: usize) -> CellPos {
        let east = index % self.width;
        let north = index / self.width;
        CellPos::new(self.x + east as i64, self.y + north as i64)
    }

    /// The north-east corner. The window must not be empty.
    fn last_cell(self) -> CellPos {
        self.cell(self.area() - 1)
    }

    /// The chunks of this size that the window touches, row by row from the south-west.
    pub fn chunks(self, size: u32) -> impl Iterator<Item = ChunkPos> {
        let (low, _) = self.cell(0).split(size);
        let (high, _) = self.last_cell().split(size);
        (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| ChunkPos::new(x, y)))
    }

    /// This window in coordinates whose origin is the south-west corner of `other`.
    pub fn seen_from(self, other: Window) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
            ..self
        }
    }

    /// Copies this window's columns out of `values`, which has one value for each column of
    /// `whole`. This window must lie inside `whole`.
    pub fn cut_from<T: Copy>(self, whole: Window, values: &[T]) -> Vec<T> {
        let mut part = Vec::with_capacity(self.area());
        for row in self.rows_in(whole) {
            part.extend_from_slice(&values[row]);
        }
        part
    }

    /// For each row of this window, the numbers that its columns have in `whole`. This window must
    /// lie inside `whole`.
    pub fn rows_in(self, whole: Window) -> impl Iterator<Item = Range<usize>> {
        let first = (self.y - whole.y) as usize * whole.width + (self.x - whole.x) as usize;
        (0..self.height)
            .map(move |row| first + row * whole.width)
            .map(move |start| start..start + self.width)
    }

    /// The lattice points from which a value for any cell of the window can be interpolated: the
    /// corners of every square of `spacing` cells that the window touches. The result is in units
    /// of `spacing`.
    pub fn lattice_around(self, spacing: i64) -> Window {
        let first = self.cell(0);
        let last = self.last_cell();
        let count =
            |from: i64, to: i64| (to.div_euclid(spacing) - from.div_euclid(spacing) + 2) as usize;
        Window {
            x: first.x.div_euclid(spacing),
            y: first.y.div_euclid(spacing),
            width: count(first.x, last.x),
            height: count(first.y, last.y),
        }
    }

    /// The window with `by` more cells on each of its four sides.
    pub fn grown(self, by: usize) -> Self {
        Self {
            x: self.x - by as i64,
            y: self.y - by as i64,
            width: self.width + 2 * by,
            height: self.height + 2 * by,
        }
    }

    /// The window without its outermost cells. It must be at least two cells wide and high.
    pub fn inside(self) -> Self {
        Self {
            x: self.x + 1,
            y: self.y + 1,
            width: self.width - 2,
            height: self.height - 2,
        }
    }

    /// The columns from the west edge to the east edge.
    pub fn columns(self) -> RangeInclusive<i64> {
        self.x..=self.x + self.width as i64 - 1
    }

    /// The window's rows, in some other columns.
    pub fn with_columns(self, columns: RangeInclusive<i64>) -> Self {
        Self {
            x: *columns.start(),
            width: (columns.end() - columns.start() + 1).max(0) as usize,
            ..self
        }
    }

    /// The window moved `x` cells east and `y` cells north.
    pub fn moved(self, x: i64, y: i64) -> Self {
        Self {
            x: self.x + x,
            y: self.y + y,
            ..self
        }
    }

    /// The cells that two windows share, if there are any.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let x = self.x.max(other.x);
        let y = self.y.max(other.y);
        let east = (self.x + self.width as i64).min(other.x + other.width as i64);
        let north = (self.y + self.height as i64).min(other.y + other.height as i64);
        (x < east && y < north).then(|| Self {
            x,
            y,
            width: (east - x) as usize,
            height: (north - y) as usize,
        })
    }

    /// The smallest window that holds both.
    pub fn union(self, other: Self) -> Self {
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        let east = (self.x + self.width as i64).max(other.x + other.width as i64);
        let north = (self.y + self.height as i64).max(other.y + other.height as i64);
        Self {
            x,
            y,
            width: (east - x) as usize,
            height: (north - y) as usize,
        }
    }

    pub fn contains(self, x: i64, y: i64) -> bool {
        (self.x..self.x + self.width as i64).contains(&x)
            && (self.y..self.y + self.height as i64).contains(&y)
    }

    /// The x and y of every column, in the order of their numbers.
    pub fn cells(self) -> impl Iterator<Item = (i64, i64)> {
        let row = move |y| (self.x..self.x + self.width as i64).map(move |x| (x, y));
        (self.y..self.y + self.height as i64).flat_map(row)
    }
}
