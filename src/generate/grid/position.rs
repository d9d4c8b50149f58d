//! The places of cells and chunks in the endless world, and the conversions between them.

use std::fmt;

#[cfg(feature = "plugin")]
use bevy::prelude::{Component, Reflect, ReflectComponent};
use serde::{Deserialize, Serialize};

use super::{Side, Window};

/// The place of one tile in the endless world.
///
/// Cells add and subtract as vectors do, with anything that converts to one. Coordinates wrap.
///
/// ```
/// # use bevy_wfc_chunk::CellPos;
/// let door = CellPos::new(10, 4) + (1, -1);
/// assert_eq!(door - CellPos::new(1, 1) * 3, (8, 0).into());
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[cfg_attr(feature = "plugin", derive(Reflect))]
pub struct CellPos {
    /// Cells east of the origin.
    pub x: i64,
    /// Cells north of the origin.
    pub y: i64,
    /// Levels up. It is 0 in a flat world, and counts from the height map's 0 in one that has it.
    pub level: i32,
}

impl CellPos {
    /// How many cells from the origin a pin or an edit may lie. The limit keeps differences between
    /// placed cells, and windows around them, far from overflow.
    pub(crate) const MAX_PLACED: i64 = 1_000_000_000_000_000_000;

    /// The cell at `x`, `y` on level 0.
    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y, level: 0 }
    }

    /// The cell of the same column on another level.
    pub const fn with_level(self, level: i32) -> Self {
        Self { level, ..self }
    }

    /// The cell across `side`.
    pub const fn neighbor(self, side: Side) -> Self {
        let (dx, dy) = side.offset();
        Self::new(self.x.wrapping_add(dx), self.y.wrapping_add(dy))
            .with_level(self.level.wrapping_add(side.rise()))
    }

    /// Whether both x and y are within [`MAX_PLACED`](Self::MAX_PLACED).
    pub(crate) fn can_be_placed(self) -> bool {
        self.x.unsigned_abs().max(self.y.unsigned_abs()) <= Self::MAX_PLACED as u64
    }

    /// The chunk that holds this cell, and how far east and north of the chunk's south-west corner
    /// the cell lies. With chunks of 16, x = -1 is at 15 in chunk -1.
    pub(crate) fn split(self, chunk_size: u32) -> (ChunkPos, (u32, u32)) {
        let size = i64::from(chunk_size);
        let chunk = ChunkPos::new(self.x.div_euclid(size), self.y.div_euclid(size));
        let within = |along: i64| along.rem_euclid(size) as u32;
        (chunk, (within(self.x), within(self.y)))
    }
}

impl fmt::Display for CellPos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)?;
        match self.level {
            0 => Ok(()),
            level => write!(f, " on level {level}"),
        }
    }
}

/// The place of a chunk. Cell (0, 0) is the south-west corner of chunk (0, 0).
///
/// Every chunk entity has this component.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[cfg_attr(
    feature = "plugin",
    derive(Component, Reflect),
    component(immutable),
    reflect(Component)
)]
pub struct ChunkPos {
    /// Chunks east of the origin.
    pub x: i64,
    /// Chunks north of the origin.
    pub y: i64,
}

impl ChunkPos {
    /// The chunk at `x`, `y`.
    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }

    /// The chunk across `side`.
    pub const fn neighbor(self, side: Side) -> Self {
        let (dx, dy) = side.offset();
        Self::new(self.x.wrapping_add(dx), self.y.wrapping_add(dy))
    }

    /// The columns that this chunk covers.
    pub(crate) fn window(self, chunk_size: u32) -> Window {
        Window::at(self.cell(chunk_size, (0, 0)), chunk_size as usize)
    }

    /// The cell that lies `x` east and `y` north of this chunk's south-west corner.
    pub(crate) fn cell(self, chunk_size: u32, (x, y): (u32, u32)) -> CellPos {
        let along = |chunk: i64, within: u32| {
            chunk
                .wrapping_mul(chunk_size.into())
                .wrapping_add(within.into())
        };
        CellPos::new(along(self.x, x), along(self.y, y))
    }
}

impl fmt::Display for ChunkPos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// Tells one object of a world from all others. It is the same in every run and after every save.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(Reflect))]
pub struct ObjectId {
    cell: CellPos,
    /// That of the object on the map of which it is a copy.
    pub(crate) number: u32,
}

impl ObjectId {
    pub(crate) fn new(cell: CellPos, number: u32) -> Self {
        Self { cell, number }
    }

    /// The cell that the object was generated in.
    pub fn cell(self) -> CellPos {
        self.cell
    }
}
