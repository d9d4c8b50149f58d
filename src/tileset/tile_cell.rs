//! The cells of big tiles. Each is a variant of its own, which fits only the next piece on its inner sides.

use serde::{Deserialize, Serialize};

use crate::generate::grid::{Pose, Side};

/// Which cell of its tile a variant is. Both fields count east, north and up, with the tile in its pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TileCell {
    /// From the anchor, which is the lowest south-west cell.
    pub offset: [u8; 3],
    pub size: [u8; 3],
}

impl TileCell {
    /// A tile of one cell.
    pub const WHOLE: Self = Self {
        offset: [0; 3],
        size: [1; 3],
    };
    pub const MAX_SIDE: u32 = 16;

    /// Those of a tile of this size.
    pub fn all(size: [u8; 3]) -> impl Iterator<Item = Self> {
        (0..size[2]).flat_map(move |level| {
            (0..size[1]).flat_map(move |y| {
                (0..size[0]).map(move |x| Self {
                    offset: [x, y, level],
                    size,
                })
            })
        })
    }

    pub fn is_anchor(self) -> bool {
        self.offset == [0; 3]
    }

    /// The piece of the same tile across a side, if that is an inner one.
    pub fn beside(self, side: Side) -> Option<Self> {
        let (steps, mut offset) = (
            [
                side.offset().0 as i8,
                side.offset().1 as i8,
                side.rise() as i8,
            ],
            self.offset,
        );
        for axis in 0..3 {
            offset[axis] = offset[axis]
                .checked_add_signed(steps[axis])
                .filter(|&along| along < self.size[axis])?;
        }
        Some(Self { offset, ..self })
    }

    /// Where a piece as written comes to lie when its tile is put in a pose.
    pub fn posed(mut self, pose: Pose) -> Self {
        for _ in 0..pose.turns() {
            let Self {
                offset: [x, y, level],
                size: [width, height, levels],
            } = self;
            self = Self {
                offset: [height - 1 - y, x, level],
                size: [height, width, levels],
            };
        }
        if pose.is_mirrored() {
            self.offset[0] = self.size[0] - 1 - self.offset[0];
        }
        self
    }
}
