//! Where cells and their pictures lie on a flat picture, for square and for isometric grids.
//!
//! Cells are counted east and north, but pixels are counted to the right and down, as in Tiled.
//! This module converts between the two. It bears only on drawing: the rules of an isometric world
//! are those of a square one.

use glam::{Affine2, Vec2};

/// The size and shape of a cell, and the order in which cells are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellGrid {
    /// The width and height of a cell's bounding box, in pixels.
    pub size: (u32, u32),
    /// Whether a cell is a diamond. East then lies down to the right, and north up to the right.
    pub is_isometric: bool,
    /// Tiled's render order, for a square grid: whether a row is drawn from the east, and whether
    /// the rows are drawn from the south. It decides which of two overlapping pictures is on top.
    pub is_reversed: (bool, bool),
}

/// A rectangle of pixels, measured from the top left of a cell's bounding box. A picture that is
/// taller than its cell has a negative `top`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub left: i32,
    pub top: i32,
    pub width: u32,
    pub height: u32,
}

impl Area {
    /// The first column of pixels past the rectangle.
    pub fn right(self) -> i32 {
        self.left + self.width as i32
    }

    /// The first row of pixels below the rectangle.
    pub fn bottom(self) -> i32 {
        self.top + self.height as i32
    }

    /// The smallest rectangle that holds both.
    pub fn union(self, other: Self) -> Self {
        let left = self.left.min(other.left);
        let top = self.top.min(other.top);
        Self {
            left,
            top,
            width: self.right().max(other.right()).abs_diff(left),
            height: self.bottom().max(other.bottom()).abs_diff(top),
        }
    }
}

impl CellGrid {
    /// The most that a picture or a layer may be shifted, in pixels.
    pub const MAX_OFFSET: i32 = 8192;

    /// A grid of rectangles that is drawn in reading order.
    pub fn square(size: (u32, u32)) -> Self {
        Self {
            size,
            is_isometric: false,
            is_reversed: (false, false),
        }
    }

    /// A cell's bounding box.
    pub fn area(self) -> Area {
        Area {
            left: 0,
            top: 0,
            width: self.size.0,
            height: self.size.1,
        }
    }

    /// How many pixels to the right and down the bounding box of the cell at `x` and `y` lies from
    /// that of cell (0, 0).
    pub fn corner(self, x: i64, y: i64) -> (i64, i64) {
        let width = i64::from(self.size.0);
        let height = i64::from(self.size.1);
        if self.is_isometric {
            let right = ((x + y) * width).div_euclid(2);
            let down = ((x - y) * height).div_euclid(2);
            (right, down)
        } else {
            (x * width, -y * height)
        }
    }

    /// From cells east and north to pixels right and up.
    pub fn pixels_from_cells(self) -> Affine2 {
        let size = Vec2::new(self.size.0 as f32, self.size.1 as f32);
        if self.is_isometric {
            Affine2::from_cols(Vec2::new(size.x, -size.y) / 2.0, size / 2.0, Vec2::ZERO)
        } else {
            Affine2::from_scale(size)
        }
    }

    /// A key that sorts cells into the order in which they are drawn: first by their line across
    /// the screen, and then by their place in that line.
    pub fn order(self, x: i64, y: i64) -> (i64, i64) {
        if self.is_isometric {
            return (x - y, x);
        }
        let (is_from_east, is_from_south) = self.is_reversed;
        let line = if is_from_south { y } else { -y };
        let place_in_line = if is_from_east { -x } else { x };
        (line, place_in_line)
    }

    /// Whether a pixel of a cell's bounding box belongs to the cell. A diamond has the pixels whose
    /// middles lie in it.
    pub fn covers(self, x: u32, y: u32) -> bool {
        if !self.is_isometric {
            return true;
        }
        let (width, height) = self.size;
        // From the middle of the cell to the middle of the pixel, in half pixels.
        let across = (2 * x + 1).abs_diff(width);
        let down = (2 * y + 1).abs_diff(height);
        // This is `across / width + down / height <= 1` in whole numbers.
        across * height + down * width <= width * height
    }
}
