use bevy::prelude::*;

use super::{TilesetAsset, WfcStatus, lifecycle::Watch};

/// An endless world. Its chunks are its children, so its `Transform` moves and scales them, and
/// despawning it removes them.
///
/// One unit is one pixel of the tileset, and the south-west corner of cell (0, 0) lies at the
/// entity's origin. While it runs, the entity has a [`Land`](crate::Land).
///
/// The default world uses a meadow that is built into the crate.
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform, Visibility, WfcStatus, Watch)]
pub struct WfcWorld {
    tileset: Option<Handle<TilesetAsset>>,
    seed: u64,
}

impl WfcWorld {
    /// A world made of this tileset, with seed 0.
    pub fn new(tileset: Handle<TilesetAsset>) -> Self {
        Self {
            tileset: Some(tileset),
            seed: 0,
        }
    }

    /// The same world with another seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Changes the seed. A running world starts afresh.
    pub fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    /// The tileset, or `None` for the built-in one.
    pub fn tileset(&self) -> Option<&Handle<TilesetAsset>> {
        self.tileset.as_ref()
    }

    /// Changes the tileset. This has the same effect as an edit of its file.
    pub fn set_tileset(&mut self, tileset: Handle<TilesetAsset>) {
        self.tileset = Some(tileset);
    }
}
