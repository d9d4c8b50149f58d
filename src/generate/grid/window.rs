use std::ops::Range;

use super::{CellPos, ChunkPos};

/// Past this, positions are wrapped so that no arithmetic overflows.
const WRAP: i64 = 1 << 62;

/// A rectangle of columns of cells, by its south-west corner.
#[derive(Clone, Copy, Debug, PartialEq)]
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

    /// A square with its south-west corner anywhere in the world.
    pub fn at(corner: CellPos, side: usize) -> Self {
        Self::square(corner.x % WRAP, corner.y % WRAP, side)
    }

    /// The smallest that holds some cells, which are within [`CellPos::MAX_PLACED`].
    pub fn around(cells: impl IntoIterator<Item = CellPos>) -> Option<Self> {
        let corners = cells.into_iter().map(|cell| (cell, cell));
        let (low, high) = corners.reduce(|(low, high), (cell, _)| {
            (
                CellPos::new(low.x.min(cell.x), low.y.min(cell.y)),
                CellPos::new(high.x.max(cell.x), high.y.max(cell.y)),
            )
        })?;
        let length = |low: i64, high: i64| usize::try_from(high - low + 1).unwrap_or(usize::MAX);
        Some(Self {
            x: low.x,
            y: low.y,
            width: length(low.x, high.x),
            height: length(low.y, high.y),
        })
    }

    pub fn area(self) -> usize {
        self.width.saturating_mul(self.height)
    }

    /// The place of a cell in [`cells`](Self::cells).
    pub fn index(self, cell: CellPos) -> Option<usize> {
        (self.contains(cell.x, cell.y))
            .then(|| (cell.y - self.y) as usize * self.width + (cell.x - self.x) as usize)
    }

    pub fn cell(self, index: usize) -> CellPos {
        let (x, y) = (index % self.width, index / self.width);
        CellPos::new(self.x + x as i64, self.y + y as i64)
    }

    /// The chunks of this size that the window touches, row by row from the south-west.
    pub fn chunks(self, size: u32) -> impl Iterator<Item = ChunkPos> {
        let [low, high] = [0, self.area() - 1].map(|index| self.cell(index).split(size).0);
        (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| ChunkPos::new(x, y)))
    }

    /// With the south-west corner of `other` as the origin.
    pub fn seen_from(self, other: Window) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
            ..self
        }
    }

    /// This window's part of the values of a larger one.
    pub fn cut_from<T: Copy>(self, whole: Window, values: &[T]) -> Vec<T> {
        let mut part = Vec::with_capacity(self.area());
        for row in self.rows_in(whole) {
            part.extend_from_slice(&values[row]);
        }
        part
    }

    /// Where each of its rows lies among the cells of a larger window.
    pub fn rows_in(self, whole: Window) -> impl Iterator<Item = Range<usize>> {
        let first = (self.y - whole.y) as usize * whole.width + (self.x - whole.x) as usize;
        (0..self.height)
            .map(move |row| first + row * whole.width)
            .map(move |start| start..start + self.width)
    }

    /// The corners of every square that the window touches, of a lattice with this spacing.
    pub fn lattice_around(self, spacing: i64) -> Window {
        let [first, last] = [0, self.area() - 1].map(|index| self.cell(index));
        let count =
            |from: i64, to: i64| (to.div_euclid(spacing) - from.div_euclid(spacing) + 2) as usize;
        Window {
            x: first.x.div_euclid(spacing),
            y: first.y.div_euclid(spacing),
            width: count(first.x, last.x),
            height: count(first.y, last.y),
        }
    }

    /// Larger by so many cells on each side.
    pub fn grown(self, by: usize) -> Self {
        Self {
            x: self.x - by as i64,
            y: self.y - by as i64,
            width: self.width + 2 * by,
            height: self.height + 2 * by,
        }
    }

    /// Smaller by one cell on each side. It must be two cells wide and high.
    pub fn inside(self) -> Self {
        Self {
            x: self.x + 1,
            y: self.y + 1,
            width: self.width - 2,
            height: self.height - 2,
        }
    }

    /// With its cells so much further east and north.
    pub fn moved(self, x: i64, y: i64) -> Self {
        Self {
            x: self.x + x,
            y: self.y + y,
            ..self
        }
    }

    /// The cells that two windows share, if there are any.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let east = (self.x + self.width as i64).min(other.x + other.width as i64);
        let north = (self.y + self.height as i64).min(other.y + other.height as i64);
        (x < east && y < north).then(|| Self {
            x,
            y,
            width: (east - x) as usize,
            height: (north - y) as usize,
        })
    }

    pub fn contains(self, x: i64, y: i64) -> bool {
        (self.x..self.x + self.width as i64).contains(&x)
            && (self.y..self.y + self.height as i64).contains(&y)
    }

    /// Row by row from the south-west.
    pub fn cells(self) -> impl Iterator<Item = (i64, i64)> {
        let row = move |y| (self.x..self.x + self.width as i64).map(move |x| (x, y));
        (self.y..self.y + self.height as i64).flat_map(row)
    }
}
