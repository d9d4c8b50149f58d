use crate::generate::{
    Chunk,
    chunk::border_cell,
    grid::{Side, Window},
    rules::{Patch, VariantId},
};

/// A chunk's cells inside a rim that holds the borders of its neighbours.
pub(super) struct Canvas {
    pub patch: Patch,
}

impl Canvas {
    pub fn new(
        window: Window,
        levels: usize,
        undecided: VariantId,
        neighbors: [Option<&Chunk>; 4],
    ) -> Self {
        let mut canvas = Self {
            patch: Patch::blank(window.grown(1), levels),
        };
        canvas.patch.cells.fill(undecided);
        let size = window.width as u32;
        for (side, neighbor) in Side::COMPASS.into_iter().zip(neighbors) {
            let Some(neighbor) = neighbor else { continue };
            for along in 0..size {
                let rim = canvas
                    .bottom(border_cell(size, side, along))
                    .wrapping_add_signed(canvas.step(side));
                for level in 0..levels {
                    canvas.patch.cells[rim + level] =
                        neighbor.on_border(side.opposite(), along, level);
                }
            }
        }
        canvas
    }

    /// The lowest cell of one of the chunk's columns.
    pub fn bottom(&self, (x, y): (u32, u32)) -> usize {
        ((y as usize + 1) * self.patch.width + x as usize + 1) * self.patch.levels
    }

    /// How far the index of the cell across a side lies from a cell's own.
    pub fn step(&self, side: Side) -> isize {
        let (dx, dy) = side.offset();
        (dy as isize * self.patch.width as isize + dx as isize) * self.patch.levels as isize
            + side.rise() as isize
    }
}
