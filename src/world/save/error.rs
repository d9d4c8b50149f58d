//! What can go wrong with a save.

use crate::{
    diagnostic::{and_list, quoted},
    generate::grid::ChunkPos,
};

/// Why a save does not open, or what went wrong while it was open. A save that is refused is left
/// as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SaveError {
    /// The save needs these tiles, which today's tileset lacks.
    #[error("the save needs {}, which the tileset no longer has", and_list(.0.iter().map(|name| quoted(name))))]
    MissingTiles(Vec<String>),
    /// The save began with this version of the game's biome function, which was not given.
    #[error("the save needs version {0} of the game's biome function")]
    BiomeFnVersion(u32),
    /// The save began with this version of the game's height function, which was not given.
    #[error("the save needs version {0} of the game's height function")]
    HeightFnVersion(u32),
    /// The save began with this version of the game's guide function, which was not given.
    #[error("the save needs version {0} of the game's guide function")]
    GuideFnVersion(u32),
    /// The save is damaged, or is no save.
    #[error("the save is damaged, or is no save: {0}")]
    Damaged(String),
    /// The save was made by a later release of this crate.
    #[error("the save comes from a newer version of bevy_wfc_chunk")]
    Newer,
    /// The file is open in another process, or in another world of this one.
    #[error("the save is open in another process or world")]
    InUse,
    /// The file cannot be opened, created or read as a whole.
    #[error("the save cannot be opened: {0}")]
    Open(String),
    /// A write failed. What is unsaved stays in memory, and is tried again.
    #[error("the save cannot be written: {0}")]
    Write(String),
    /// A read failed. Nothing is generated at or beside this chunk until it succeeds.
    #[error("the save cannot be read at chunk {0}: {1}")]
    Read(ChunkPos, String),
}

pub(super) fn damaged(reason: &str) -> SaveError {
    SaveError::Damaged(reason.into())
}
