//! The cells of big tiles.
//!
//! The solver knows only single cells. So a tile that covers several is cut into a variant for each
//! cell, and on its inner sides that variant fits only the next cell of the same tile. Wherever one
//! cell of a big tile lies, the rules then force the others around it.
//!
//! Variants are made in the order of [`TileCell::all`], so that order must not change.

use crate::generate::grid::{Pose, Side};

/// Which cell of its tile a variant is. Both fields count cells east, north and up, with the tile
/// in the pose in which it lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TileCell {
    /// How far the cell is from the tile's anchor, which is its lowest south-west cell.
    pub offset: [u8; 3],
    /// The size of the whole tile.
    pub size: [u8; 3],
}

impl TileCell {
    /// The only cell of an ordinary tile.
    pub const WHOLE: Self = Self {
        offset: [0; 3],
        size: [1; 3],
    };
    /// The most cells along one side of a big tile.
    pub const MAX_SIDE: u32 = 16;

    /// The cells of a tile of this size: level by level, and each row by row from the south-west.
    pub fn all(size: [u8; 3]) -> impl Iterator<Item = Self> {
        let [width, depth, levels] = size.map(u32::from);
        (0..width * depth * levels).map(move |index| {
            let x = index % width;
            let y = index / width % depth;
            let level = index / (width * depth);
            Self {
                offset: [x as u8, y as u8, level as u8],
                size,
            }
        })
    }

    /// Whether this is the lowest south-west cell of its tile.
    pub fn is_anchor(self) -> bool {
        self.offset == [0; 3]
    }

    /// The cell of the same tile across a side. Returns `None` if the side is an outer side of the
    /// tile.
    pub fn beside(self, side: Side) -> Option<Self> {
        let (east, north) = side.offset();
        let steps = [east as i8, north as i8, side.rise() as i8];
        let mut offset = self.offset;
        for axis in 0..3 {
            offset[axis] = offset[axis].checked_add_signed(steps[axis])?;
            if offset[axis] >= self.size[axis] {
                return None;
            }
        }
        Some(Self { offset, ..self })
    }

    /// Where this cell of a tile in pose 0 comes to lie when the tile is put in `pose`. For
    /// example, a quarter turn takes the east cell of a 2x1 tile to the north of a 1x2 tile.
    pub fn posed(mut self, pose: Pose) -> Self {
        for _ in 0..pose.turns() {
            let [x, y, level] = self.offset;
            let [width, depth, levels] = self.size;
            self.offset = [depth - 1 - y, x, level];
            self.size = [depth, width, levels];
        }
        if pose.is_mirrored() {
            self.offset[0] = self.size[0] - 1 - self.offset[0];
        }
        self
    }
}
