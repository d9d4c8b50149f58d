//! Writers: a tileset as RON, and generated tiles in the formats of other programs.
//!
//! | Module | Writes | For |
//! |---|---|---|
//! | `ron` | Any tileset, with its imports spelt out | Taking an import over by hand |
//! | `tmx` | A map with the tileset's own images | Tiled |
//! | `glb` | A scene of models or cubes | Blender and other 3D programs |
//! | `vox` | One voxel for each tile | MagicaVoxel |
//!
//! A writer only looks at a tileset or at placed tiles, so no change here can move a saved world.

#[cfg(any(feature = "gltf", feature = "vox"))]
mod scene;

#[cfg(feature = "gltf")]
mod glb;

pub(crate) mod ron;

#[cfg(feature = "tiled")]
pub(crate) mod tmx;

#[cfg(feature = "vox")]
pub(crate) mod vox;

#[cfg(feature = "gltf")]
pub use glb::{to_glb, to_glb_with_objects};
#[cfg(feature = "tiled")]
pub use tmx::TmxMap;
#[cfg(feature = "vox")]
pub use vox::to_vox;
