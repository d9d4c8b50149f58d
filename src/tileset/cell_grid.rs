//! Where cells and their pictures lie, in pixels and with y growing down, as in Tiled.

/// The size and shape of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellGrid {
    pub size: (u32, u32),
    /// Whether a cell is a diamond. East then lies down to the right, and north up to the right.
    pub is_isometric: bool,
    /// On a square grid: whether cells are drawn from the east, and rows from the south.
    pub is_reversed: (bool, bool),
}

/// A rectangle of pixels, from the top left of a cell's bounding box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub left: i32,
    pub top: i32,
    pub width: u32,
    pub height: u32,
}

impl Area {
    pub fn right(self) -> i32 {
        self.left + self.width as i32
    }

    pub fn bottom(self) -> i32 {
        self.top + self.height as i32
    }

    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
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

    pub fn square(size: (u32, u32)) -> Self {
        Self {
            size,
            is_isometric: false,
            is_reversed: (false, false),
        }
    }

    pub fn area(self) -> Area {
        Area {
            left: 0,
            top: 0,
            width: self.size.0,
            height: self.size.1,
        }
    }

    /// How far the bounding box of a cell lies from that of cell (0, 0).
    pub fn corner(self, x: i64, y: i64) -> (i64, i64) {
        let (width, height) = (i64::from(self.size.0), i64::from(self.size.1));
        if self.is_isometric {
            (
                ((x + y) * width).div_euclid(2),
                ((x - y) * height).div_euclid(2),
            )
        } else {
            (x * width, -y * height)
        }
    }

    /// The line across the screen in which a cell is drawn, and its place in that. Lower comes first.
    pub fn order(self, x: i64, y: i64) -> (i64, i64) {
        let unless = |is_reversed: bool, along: i64| if is_reversed { -along } else { along };
        if self.is_isometric {
            (x - y, x)
        } else {
            (
                unless(self.is_reversed.1, -y),
                unless(self.is_reversed.0, x),
            )
        }
    }

    /// Whether a pixel of a cell's bounding box belongs to the cell.
    pub fn covers(self, x: u32, y: u32) -> bool {
        let (width, height) = self.size;
        !self.is_isometric
            || (2 * x + 1).abs_diff(width) * height + (2 * y + 1).abs_diff(height) * width
                <= width * height
    }
}
