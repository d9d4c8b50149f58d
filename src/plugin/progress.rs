//! What a world remembers between frames on its way from a tileset to running land.
//!
//! This is only the state, which every `WfcWorld` requires. The module `lifecycle` advances it, and
//! describes the steps.

use std::sync::Arc;

use bevy::{prelude::*, tasks::Task};

use super::{TilesetAsset, load_result::LoadResult, setup::WorldSetup};
use crate::{Land, Proof, Report, SaveError};

/// How far a world has come with its present setup. A new setup resets it.
#[derive(Component, Default)]
pub(super) struct WorldProgress {
    /// Keeps the built-in tileset loaded, for a world that names no tileset.
    pub built_in: Option<Handle<TilesetAsset>>,
    /// The setup that all other fields were made with.
    pub setup: Option<Arc<WorldSetup>>,
    /// Whether a `WfcWorld` with a setup was inserted since `setup` was taken. It may be a clone
    /// that shares the very same setup, and must start the world anew all the same.
    pub is_replaced: bool,
    /// The latest load of the tileset that the world has seen.
    pub last_load: Option<LoadResult>,
    /// What the log calls the tileset.
    pub file_name: String,
    /// The last tileset that was accepted, with the game's pins and functions. Land from a save has
    /// another proof, which holds the save's rules.
    pub last_proof: Option<Proof>,
    pub save: SaveState,
    /// A new load waits while a task runs, so that no save is opened twice at once.
    pub task: Option<StartTask>,
}

/// How a world stands with the save that its setup names.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum SaveState {
    /// There is no save, it has not been opened yet, or the world has started afresh without it.
    #[default]
    Detached,
    /// The land came from the save, and goes on being written to it if it is a file.
    Attached,
    /// The last try to open the save failed.
    Refused,
}

/// A step of starting a world that is too slow for the main thread.
pub(super) enum StartTask {
    /// Proving the game's pins and guide function.
    Proving(Task<Result<Proof, Report>>),
    /// Opening the save.
    Opening(Task<Result<Land, SaveError>>),
}
