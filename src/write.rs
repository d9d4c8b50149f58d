//! Writers: a tileset as RON, and generated tiles in the formats of other programs.

#[cfg(any(feature = "gltf", feature = "vox"))]
pub(crate) mod scene;

#[cfg(feature = "gltf")]
mod glb;

pub(crate) mod ron;

#[cfg(feature = "tiled")]
pub(crate) mod tmx;

#[cfg(feature = "gltf")]
pub use glb::to_glb;
#[cfg(feature = "tiled")]
pub use tmx::TmxMap;
