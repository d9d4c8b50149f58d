use std::{fmt, sync::Arc};

use crate::{
    diagnostic::Report,
    rules::{Rules, Weights},
    solve::{Kit, Layers},
    tileset::{Catalog, Content, Generator, Tile},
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
pub(crate) struct Laws {
    pub method: Method,
    pub chunk_size: u32,
}

pub(crate) enum Method {
    /// Any-order holds for these rules.
    Wavefront(Rules, Weights),
    /// The ground tiles the plane under the kit's rules.
    Layered(Kit, Layers),
}

impl PartialEq for Laws {
    fn eq(&self, other: &Self) -> bool {
        let same_method = match (&self.method, &other.method) {
            (Method::Wavefront(a, x), Method::Wavefront(b, y)) => a == b && x == y,
            (Method::Layered(a, x), Method::Layered(b, y)) => {
                a.rules == b.rules && a.weights == b.weights && x == y
            }
            _ => false,
        };
        same_method && self.chunk_size == other.chunk_size
    }
}

impl Proof {
    pub(super) fn new(content: Content, method: Method, report: Report) -> Self {
        let chunk_size = content.settings.chunk_size;
        Self(Arc::new(Proved {
            laws: Laws { method, chunk_size },
            catalog: content.catalog,
            report,
        }))
    }

    /// The generator that the tileset is proved for.
    pub fn generator(&self) -> Generator {
        match self.0.laws.method {
            Method::Wavefront(..) => Generator::Wavefront,
            Method::Layered(..) => Generator::Layered,
        }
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

    /// The width and height of what [`PlacedTile::to_rgba`](crate::PlacedTile::to_rgba) gives: a
    /// tile's size, but one pixel for a sample image.
    pub fn picture_size(&self) -> (u32, u32) {
        self.0.catalog.art.picture_size()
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
