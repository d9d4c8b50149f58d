/// A rectangle of columns of variants, row by row from the south-west, and each column from the
/// bottom. It is never empty.
use serde::{Deserialize, Serialize};

use super::VariantId;
use crate::generate::grid::Window;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Patch<T = VariantId> {
    pub width: usize,
    pub levels: usize,
    pub cells: Vec<T>,
}

impl Patch {
    /// The greatest width and height at which a patch that repeats is searched for.
    pub const MAX_PERIOD: usize = 64;
}

impl<T: Copy + Default> Patch<T> {
    /// With 0 everywhere.
    pub fn blank(window: Window, levels: usize) -> Self {
        Self {
            width: window.width,
            levels,
            cells: vec![T::default(); window.area() * levels],
        }
    }

    pub fn height(&self) -> usize {
        self.cells.len() / (self.width * self.levels)
    }

    /// The column at `x`, `y` if the patch is repeated for ever.
    pub fn repeated(&self, x: i64, y: i64) -> &[T] {
        let (x, y) = (
            x.rem_euclid(self.width as i64),
            y.rem_euclid(self.height() as i64),
        );
        &self.cells[(y as usize * self.width + x as usize) * self.levels..][..self.levels]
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

    /// A window of the patch repeated for ever.
    pub fn cut(&self, window: Window) -> Self {
        if self.cells.len() == self.levels {
            return Self {
                width: window.width,
                levels: self.levels,
                cells: self.cells.repeat(window.area()),
            };
        }
        let (mut cut, (width, height)) = (
            Self::blank(window, self.levels),
            (self.width, self.height()),
        );
        let starts = |start: i64, length: usize, period: usize| {
            (-start.rem_euclid(period as i64)..length as i64).step_by(period)
        };
        for y in starts(window.y, window.height, height) {
            for x in starts(window.x, window.width, width) {
                cut.paste(self, x, y);
            }
        }
        cut
    }
}
