//! Endless Wave Function Collapse worlds for Bevy. **A tileset that loads cannot fail later:** it
//! is proved when it loads, or refused with a report of what to fix.
//!
//! # In a game
//!
//! ```no_run
//! # #[cfg(feature = "plugin")] {
//! use bevy::prelude::*;
//! use bevy_wfc_chunk::prelude::*;
//!
//! App::new()
//!     .add_plugins(DefaultPlugins.set(ImagePlugin::default_nearest()))
//!     .add_plugins(WfcChunkPlugin)
//!     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
//!         commands.spawn(WfcWorld::new(assets.load("meadow.tileset.ron")).with_seed(7));
//!         commands.spawn((Camera2d, ChunkLoader::default()));
//!     })
//!     .run();
//! # }
//! ```
//!
//! # Without Bevy
//!
//! With `default-features = false` the crate builds no part of Bevy. A [`Tileset`] is validated
//! into a [`Proof`] or a [`Report`], and only a proof makes [`Land`].
//!
//! ```
//! use bevy_wfc_chunk::{CellPos, ChunkPos, Land, Tileset};
//!
//! let proof = Tileset::from_ron(
//!     r#"(tiles: [
//!         (name: "water", neighbors: ["water", "sand"]),
//!         (name: "sand", neighbors: ["water", "sand", "grass"]),
//!         (name: "grass", neighbors: ["sand", "grass"]),
//!     ])"#,
//! )
//! .validate()?;
//!
//! let mut land = Land::new(proof, 7);
//! land.request([ChunkPos::new(0, 0)]);
//! land.finish();
//! assert!(land.tile(CellPos::new(3, 4)).is_some());
//! # Ok::<(), bevy_wfc_chunk::Report>(())
//! ```

// Each module uses only those above it.
mod grid;

mod random;

mod log;

mod noise;

mod pool;

mod versions;

mod diagnostic;

mod rules;

mod biome;

mod terrain;

mod tileset;

mod export;

mod solve;

mod validate;

mod generate;

mod world;

#[cfg(feature = "plugin")]
mod plugin;

pub use biome::{BiomeFn, Spot};
pub use diagnostic::{Code, Finding, Report, Severity, WitnessTile};
#[cfg(feature = "tiled")]
pub use export::TmxMap;
pub use generate::{BlockCounts, BorderStarts, Chunk, NeighborCase, Waves};
pub use grid::{CellPos, ChunkPos, Pose, Side};
pub use solve::{CellChoice, Contradiction, Region, Solution, SolveError, SolveOptions, Solver};
pub use terrain::HeightFn;
pub use tileset::{Generator, PlacedTile, Property, Stamp, Tile, Tileset};
pub use validate::Proof;
pub use world::{Edit, EditError, EditOptions, Land, SaveError, Snapshot, Worker};

#[cfg(feature = "plugin")]
pub use plugin::{
    ChunkEdited, ChunkLoader, OriginShifted, SaveDetached, SaveFailed, ShiftingOrigin,
    TilesetAccepted, TilesetAsset, TilesetRefused, WfcChunk, WfcChunkPlugin, WfcOrigin,
    WfcSettings, WfcStatus, WfcSystems, WfcTiles, WfcWorld, WorldSaved,
};

/// What a game needs: `use bevy_wfc_chunk::prelude::*;`.
#[cfg(feature = "plugin")]
pub mod prelude {
    pub use crate::{
        BiomeFn, BorderStarts, CellPos, ChunkEdited, ChunkLoader, ChunkPos, EditOptions, HeightFn,
        Land, NeighborCase, OriginShifted, Pose, SaveDetached, SaveFailed, ShiftingOrigin, Side,
        Snapshot, Stamp, TilesetAccepted, TilesetAsset, TilesetRefused, WfcChunk, WfcChunkPlugin,
        WfcOrigin, WfcSettings, WfcStatus, WfcSystems, WfcTiles, WfcWorld, WorldSaved,
    };
}
