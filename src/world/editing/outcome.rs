//! What an edit gives back: the cells that changed, or why none did.

use crate::{
    diagnostic::in_pose,
    generate::grid::{CellPos, ChunkPos, Pose},
};

/// An edit that succeeded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edit {
    pub(super) changed: Vec<CellPos>,
    pub(super) tiles: Vec<(String, Pose)>,
}

impl Edit {
    /// The cells that now show another tile or pose, row by row from the south-west.
    pub fn changed(&self) -> &[CellPos] {
        &self.changed
    }

    /// Each of those cells, with the name and the pose of its new tile. In a world with moments, that
    /// is the tile of the first moment that changes.
    pub fn tiles(&self) -> impl Iterator<Item = (CellPos, &str, Pose)> {
        let tiles = self.changed.iter().zip(&self.tiles);
        tiles.map(|(&cell, (name, pose))| (cell, name.as_str(), *pose))
    }
}

/// Why an edit changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The world's rules have no such tile, or not in that pose.
    #[error("the world has no tile {}", in_pose(name, *pose))]
    #[non_exhaustive]
    UnknownTile {
        /// The name that was asked for.
        name: String,
        /// The pose that was asked for.
        pose: Option<Pose>,
    },
    /// The cell lies beyond the levels of its column, or the tile cannot stand on that level.
    #[error("the level of {0} has no room for that tile")]
    WrongLevel(CellPos),
    /// Two tiles of the edit touch and may not.
    #[error("the tiles for {0} and {1} may not touch")]
    Clash(CellPos, CellPos),
    /// The pin in this cell would have to change.
    #[error("the pin at {0} is in the way")]
    Pinned(CellPos),
    /// The tile that an earlier edit set in this cell would have to change.
    #[error("the tile that was set at {0} is in the way")]
    Edited(CellPos),
    /// No change within this many cells makes the tiles fit.
    #[error("no change within {0} cells makes room for it")]
    NoRoom(u32),
    /// The search within this many cells ran out of steps.
    #[error("the search for room within {0} cells gave up")]
    OutOfBudget(u32),
    /// The edit would cut a network or leave a piece of it loose, and no way to join it was found
    /// within this many cells.
    #[error(
        "it would leave a network in pieces, and no way to join them was found within {0} cells"
    )]
    Disconnects(u32),
    /// A player with the world's [jump](crate::Proof::jump) could no longer get past, or with `no_traps`
    /// could be trapped.
    #[error("it would cut the route through the world")]
    CutsRoute,
    /// The tile would lie beyond the world's bounds, or may not stand at their edge.
    #[error("the bounds leave no room for that tile at {0}")]
    OutOfBounds(CellPos),
    /// The edit spans more than 256 cells a side, or lies more than 10^18 cells from the origin.
    #[error("an edit spans at most 256 cells a side, within 10^18 cells of the origin")]
    OutOfRange,
    /// Nothing is painted on the ground of this cell.
    #[error("there is no thing at {0}")]
    NoThing(CellPos),
    /// The world has no object with that id, or no longer has it.
    #[error("the world has no such object")]
    UnknownObject,
    /// The value for an object has more than 4 KiB, or is nested more than 16 deep.
    #[error("a value on an object has at most 4 KiB, and is nested at most 16 deep")]
    ValueTooLarge,
    /// The save file cannot be read at this chunk.
    #[error("the save cannot be read at chunk {0}")]
    Unreadable(ChunkPos),
    /// The world is not running, or there are several and none is selected.
    #[error("no one world is running")]
    NoWorld,
}
