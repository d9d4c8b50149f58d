//! The one component that a game spawns to get a world.
//!
//! It holds only what the game asks for. Its required components hold what the plugin makes of
//! that, and the module `lifecycle` compares the two in every frame.

#[cfg(feature = "save_file")]
use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;

use super::{
    TilesetAsset, WfcOrigin, WfcStatus,
    placement::{CellLayout, Placement},
    progress::WorldProgress,
    saving::SaveSource,
    setup::WorldSetup,
};
use crate::{BiomeFn, GuideFn, HeightFn, Snapshot, Stamp};

/// An endless world. Its chunks are its children, so its `Transform` moves and scales them, and
/// despawning it removes them.
///
/// One unit is one pixel of the tileset, and the south-west corner of cell (0, 0) lies at the
/// entity's origin, unless [`WfcOrigin`] names another cell.
///
/// While the world runs, the entity has a [`Land`](crate::Land).
///
/// Inserting a `WfcWorld` that has more than a tileset and a seed starts the world anew.
///
/// The default world uses a meadow that is built into the crate.
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(Component, Default)]
#[require(Transform, Visibility, WfcStatus, WfcOrigin, WorldProgress, Placement)]
pub struct WfcWorld {
    tileset: Option<Handle<TilesetAsset>>,
    seed: u64,
    /// `None` until a builder method sets more than the seed.
    #[reflect(ignore, clone)]
    pub(super) setup: Option<Arc<WorldSetup>>,
}

impl WfcWorld {
    /// A world made of this tileset, with seed 0.
    pub fn new(tileset: Handle<TilesetAsset>) -> Self {
        Self {
            tileset: Some(tileset),
            ..default()
        }
    }

    /// The same world with another seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same world with these pins, beside the pins of its tileset and of earlier calls. They
    /// are proved with the tileset.
    pub fn with_pins(self, pins: Stamp) -> Self {
        self.with_setup(|setup| setup.pins.get_or_insert_default().0.extend(pins.0))
    }

    /// The same world with the game's own function from position to biome or weights.
    pub fn with_biome_fn(self, function: BiomeFn) -> Self {
        self.with_setup(|setup| setup.biome_fn = Some(function))
    }

    /// The same world with the game's own guide, which comes before any guide of its tileset.
    pub fn with_guide_fn(self, function: GuideFn) -> Self {
        self.with_setup(|setup| setup.guide_fn = Some(function))
    }

    /// The same world with the game's own target for its height map. The tileset must have the
    /// field `height`.
    pub fn with_height_fn(self, function: HeightFn) -> Self {
        self.with_setup(|setup| setup.height_fn = Some(function))
    }

    /// The same world in 2D, with no tilemaps, for a game that draws it itself.
    pub fn without_tilemaps(self) -> Self {
        self.with_setup(|setup| setup.layout = CellLayout::UndrawnPlane)
    }

    /// The same world in 3D, with no tilemaps. East is +X, up is +Y and north is -Z, and a cell has
    /// this size. A game places its own models with
    /// [`WfcTiles::transform_in_chunk`](super::WfcTiles::transform_in_chunk).
    pub fn in_3d(self, cell_size: Vec3) -> Self {
        self.with_setup(|setup| setup.layout = CellLayout::Space(cell_size))
    }

    /// The layout that the game has asked for.
    pub(super) fn layout(&self) -> CellLayout {
        self.setup
            .as_ref()
            .map(|setup| setup.layout)
            .unwrap_or_default()
    }

    /// The world that a snapshot holds. The seed and the rules come from the snapshot, and only
    /// the looks from the tileset.
    pub fn with_snapshot(self, snapshot: Snapshot) -> Self {
        self.with_setup(|setup| setup.save = Some(SaveSource::Snapshot(snapshot)))
    }

    /// The same world, kept in a file. If the file exists, the world is the one in it.
    #[cfg(feature = "save_file")]
    pub fn with_save_file(self, path: impl Into<PathBuf>) -> Self {
        self.with_setup(|setup| setup.save = Some(SaveSource::File(path.into())))
    }

    /// Changes a copy of the setup if the setup is shared, as it is with a running world. The new
    /// address then tells the plugin to start the world anew.
    fn with_setup(mut self, change: impl FnOnce(&mut WorldSetup)) -> Self {
        change(Arc::make_mut(self.setup.get_or_insert_default()));
        self
    }

    /// The seed. Once a save has opened, it is the save's seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Changes the seed. A running world starts afresh, and leaves its save as it is.
    pub fn set_seed(&mut self, seed: u64) {
        self.seed = seed;
    }

    /// The tileset, or `None` for the built-in meadow.
    pub fn tileset(&self) -> Option<&Handle<TilesetAsset>> {
        self.tileset.as_ref()
    }

    /// Changes the tileset. This has the same effect as an edit of its file.
    pub fn set_tileset(&mut self, tileset: Handle<TilesetAsset>) {
        self.tileset = Some(tileset);
    }
}
