//! What a save knows of its variants beside their rules: enough to find their looks again.

use std::sync::Arc;

use super::SavedObjects;
use crate::{
    generate::grid::Pose,
    tileset::{Catalog, Origins, Placing, TileCell},
};

/// A [`Catalog`] without its pictures, tags and properties.
#[derive(Default)]
pub(crate) struct SavedCatalog {
    pub variants: Vec<SavedVariant>,
    /// The layers of a map, lowest first. Any other tileset has none.
    pub layers: Vec<SavedLayer>,
    /// What a map's tilesets and layers were known by when the world began. A save of release 0.2
    /// or earlier has none.
    pub origins: Option<Arc<Origins>>,
    pub objects: SavedObjects,
}

pub(crate) struct SavedVariant {
    /// The name of its tile.
    pub name: String,
    /// Never empty.
    pub poses: Vec<Pose>,
    /// In a map, the tiles that the variant stacks, lowest first.
    pub stack: Vec<SavedStackedTile>,
    pub tile_cell: TileCell,
}

pub(crate) struct SavedStackedTile {
    /// Such as `2:17` or `Walls=3`.
    pub id: String,
    /// The id, or a shorter form of it such as `17`.
    pub name: String,
    pub placing: Placing,
}

pub(crate) struct SavedLayer {
    pub name: String,
    pub is_drawn: bool,
}

impl SavedVariant {
    /// A variant that is neither a stack nor a cell of a big tile.
    pub fn new(name: String, poses: Vec<Pose>) -> Self {
        Self {
            name,
            poses,
            stack: Vec::new(),
            tile_cell: TileCell::WHOLE,
        }
    }
}

impl SavedCatalog {
    pub fn of(catalog: &Catalog) -> Self {
        let variants = catalog.variants.iter().map(|variant| {
            let stack = variant.stack.iter().map(|stacked| SavedStackedTile {
                id: stacked.source.id.clone(),
                name: stacked.source.tile.name.clone(),
                placing: stacked.placing,
            });
            SavedVariant {
                name: catalog.tiles[variant.tile].name.clone(),
                poses: variant.poses.clone(),
                stack: stack.collect(),
                tile_cell: variant.tile_cell,
            }
        });
        let layers = catalog.art.layers.iter().map(|layer| SavedLayer {
            name: layer.name.clone(),
            is_drawn: layer.is_drawn,
        });
        Self {
            variants: variants.collect(),
            layers: layers.collect(),
            origins: catalog.origins.clone(),
            objects: SavedObjects::of(&catalog.objects),
        }
    }
}
