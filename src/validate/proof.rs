use std::{fmt, sync::Arc};

use crate::{
    diagnostic::Report,
    rules::{Rules, Weights},
    tileset::{Catalog, Content, Tile},
};

/// A tileset that is proved never to fail. Cheap to clone.
///
/// Only [`Tileset::validate`](crate::Tileset::validate) makes one, and [`Land`](crate::Land) is
/// built from nothing else:
///
/// ```compile_fail,E0308
/// # use bevy_wfc_chunk::{Land, Tileset};
/// let land = Land::new(Tileset::from_ron("(tiles: [])"), 7);
/// ```
#[derive(Clone)]
pub struct Proof(Arc<Proved>);

struct Proved {
    laws: Laws,
    catalog: Catalog,
    report: Report,
}

/// All that decides which variant lies where, besides the seed and the path.
#[derive(PartialEq)]
pub(crate) struct Laws {
    pub rules: Rules,
    pub weights: Weights,
    pub chunk_size: u32,
}

impl Proof {
    pub(super) fn new(content: Content, report: Report) -> Self {
        let laws = Laws {
            weights: Weights::new(&content.odds, content.rules.sides().len()),
            rules: content.rules,
            chunk_size: content.settings.chunk_size,
        };
        let catalog = content.catalog;
        Self(Arc::new(Proved {
            laws,
            catalog,
            report,
        }))
    }

    /// The report of the validation, which may hold warnings.
    pub fn report(&self) -> &Report {
        &self.0.report
    }

    /// The tiles, in the order of their file.
    pub fn tiles(&self) -> &[Tile] {
        &self.0.catalog.tiles
    }

    /// The side of a chunk, in cells.
    pub fn chunk_size(&self) -> u32 {
        self.0.laws.chunk_size
    }

    /// The width and height of a tile, in pixels.
    pub fn tile_size(&self) -> (u32, u32) {
        self.0.catalog.art.tile_size()
    }

    pub(crate) fn laws(&self) -> &Laws {
        &self.0.laws
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.0.catalog
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof")
            .field("variants", &self.report().variants())
            .field("chunk_size", &self.chunk_size())
            .finish_non_exhaustive()
    }
}
