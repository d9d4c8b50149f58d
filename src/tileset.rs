//! What a tileset is, whichever file it came from: tiles, their variants, rules and art.
//!
//! A reader in `formats` gives a [`Content`]. Its [`Catalog`] names and draws each variant, and the
//! rest decides where variants lie.

// Each module uses only those above it.

pub(crate) mod color;

mod cell_grid;

mod atlas;

mod model;

#[cfg(any(feature = "gltf", feature = "vox"))]
mod voxels;

mod art;

mod tile_cell;

mod tile;

mod origins;

mod stack;

mod placed_tile;

mod canvas;

mod catalog;

mod tile_index;

mod stamp;

mod pins;

mod lists;

mod sockets;

mod guides;

mod written_structure;

mod content;

mod expand;

mod air;

use std::path::PathBuf;

pub(crate) use air::{AIR, add_air};
pub(crate) use art::{Art, Cutout, Layer, Look, MAX_TILE_SIZE, Sheet};
pub(crate) use atlas::Atlas;
pub use canvas::Canvas;
pub(crate) use catalog::{Catalog, Variant};
pub(crate) use cell_grid::{Area, CellGrid};
pub use content::Generator;
pub(crate) use content::{
    Content, Learnt, Settings, Stacking, Storeys, Written, WrittenGround, too_many_variants,
};
pub(crate) use expand::{
    Rule, WrittenTile, WrittenTileCell, add_big_tiles, expand, expand_imported,
};
pub(crate) use guides::{
    Named, WrittenGuide, WrittenGuides, WrittenNoise, WrittenPicture, WrittenPlan, WrittenShares,
};
pub(crate) use lists::{List, Lists};
pub(crate) use model::{ModelMaterial, ModelShape, Models, Surface, cross, dot, normal_of};
pub(crate) use origins::{Clue, Identity, Origins, TileId};
pub(crate) use pins::{MAX_PINS, WrittenPin, WrittenPins, may_touch};
pub(crate) use placed_tile::Drawn;
pub use placed_tile::PlacedTile;
pub(crate) use sockets::{Socket, Sockets};
pub(crate) use stack::{EMPTY_STACK, Palette, Placing, SourceTile, StackedTile, stack_tile};
pub use stamp::Stamp;
pub(crate) use tile::Properties;
pub use tile::{Property, Tile};
pub(crate) use tile_cell::TileCell;
pub(crate) use tile_index::TileIndex;
#[cfg(any(feature = "gltf", feature = "vox"))]
pub(crate) use voxels::Voxels;
pub(crate) use written_structure::WrittenStructure;

use crate::diagnostic::Findings;

/// A tileset as it was read, mistakes included. [`validate`](Self::validate) turns it into a proof
/// or a report of all of them.
#[derive(Clone, Debug)]
pub struct Tileset {
    pub(crate) findings: Findings,
    /// `None` if mistakes leave the rules unclear.
    pub(crate) content: Option<Content>,
    pub(crate) named_files: Vec<PathBuf>,
}

impl Tileset {
    /// The other files that the tileset names, relative to its folder, whether or not they exist.
    pub fn named_files(&self) -> &[PathBuf] {
        &self.named_files
    }
}
