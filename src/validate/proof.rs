use std::{fmt, sync::Arc};

use super::pins;
use crate::{
    biome::BiomeFn,
    diagnostic::{Code, Finding, Findings, Report, SourceFile},
    generate::{Environment, WorldSpec},
    height::HeightFn,
    tileset::{Catalog, Generator, Stamp, Tile, WrittenPins},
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
pub struct Proof {
    spec: Arc<WorldSpec>,
    catalog: Arc<Catalog>,
    pins: Arc<WrittenPins>,
    biome_fn: Option<BiomeFn>,
    height_fn: Option<HeightFn>,
    report: Report,
}

impl Proof {
    pub(crate) fn new(
        spec: Arc<WorldSpec>,
        catalog: Catalog,
        pins: WrittenPins,
        report: Report,
    ) -> Self {
        Self {
            spec,
            catalog: Arc::new(catalog),
            pins: Arc::new(pins),
            biome_fn: None,
            height_fn: None,
            report,
        }
    }

    /// Proves more pins, beside those of the tileset's file.
    ///
    /// # Errors
    ///
    /// The report on pins that name no tile, clash, or cannot be joined to the world.
    pub fn with_pins(self, stamp: &Stamp) -> Result<Self, Report> {
        let (mut spec, mut all) = ((*self.spec).clone(), (*self.pins).clone());
        let mut findings = Findings::default();
        all.add_stamp(stamp, &self.catalog, &mut findings);
        all.report_clashes(&spec.model.rules, &self.catalog, &mut findings);
        pins::prove(&all, &mut spec, &self.catalog, &mut findings);
        let report = self.report.with_more(findings);
        if !report.is_accepted() {
            return Err(report);
        }
        Ok(Self {
            spec: Arc::new(spec),
            pins: Arc::new(all),
            report,
            ..self
        })
    }

    /// Lets a function choose biomes or weights by position. No weights can break the proof.
    pub fn with_biome_fn(self, function: impl Into<Option<BiomeFn>>) -> Self {
        let biome_fn = function.into();
        Self { biome_fn, ..self }
    }

    /// Lets a function be the target of the height map, in place of noise.
    ///
    /// # Errors
    ///
    /// If there is a function and the tileset has no `height`, so that it is not proved for slopes.
    pub fn with_height_fn(self, function: impl Into<Option<HeightFn>>) -> Result<Self, Report> {
        let height_fn = function.into();
        if height_fn.is_some() && self.spec.height_spec().is_none() {
            let file = self
                .tiles()
                .first()
                .map_or("", |tile| &tile.place.source.name);
            return Err(Report::from(Finding::error(
                Code::MissingField,
                &SourceFile::new(file, String::new()).start(),
                "the game gives a height function, but the tileset has no `height`",
                "add it, as in `height: (amplitude: 100)`, so that the tiles are proved for slopes",
            )));
        }
        Ok(Self { height_fn, ..self })
    }

    /// The number of levels: 1 for a flat tileset.
    pub fn levels(&self) -> u32 {
        self.spec.model.rules.level_count() as u32
    }

    /// The generator that the tileset is proved for.
    pub fn generator(&self) -> Generator {
        match self.spec.layers {
            None => Generator::Wavefront,
            Some(_) => Generator::Layered,
        }
    }

    /// The report of the validation, which may hold warnings.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The tiles, in the order of their file.
    pub fn tiles(&self) -> &[Tile] {
        &self.catalog.tiles
    }

    /// The names of the biomes, in the order of their file.
    pub fn biomes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.spec.biomes.list.iter().map(|biome| &*biome.name)
    }

    /// The side of a chunk, in cells.
    pub fn chunk_size(&self) -> u32 {
        self.spec.chunk_size
    }

    /// The width and height of a tile, in pixels.
    pub fn tile_size(&self) -> (u32, u32) {
        self.catalog.art.tile_size()
    }

    /// The width and height of what [`PlacedTile::to_rgba`](crate::PlacedTile::to_rgba) gives: a
    /// tile's size, but one pixel for a sample image.
    pub fn picture_size(&self) -> (u32, u32) {
        self.catalog.art.picture_size()
    }

    pub(crate) fn spec(&self) -> &Arc<WorldSpec> {
        &self.spec
    }

    /// The proved world with a seed.
    pub(crate) fn environment(&self, seed: u64) -> Environment {
        Environment::new(
            self.spec.clone(),
            &self.catalog,
            self.biome_fn(),
            self.height_fn(),
            seed,
        )
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    /// With the game's functions of another proof.
    #[cfg(feature = "plugin")]
    pub(crate) fn with_functions_of(self, other: &Self) -> Self {
        Self {
            biome_fn: other.biome_fn.clone(),
            height_fn: other.height_fn.clone(),
            ..self
        }
    }

    pub(crate) fn height_fn(&self) -> Option<&HeightFn> {
        self.height_fn.as_ref()
    }

    pub(crate) fn biome_fn(&self) -> Option<&BiomeFn> {
        self.biome_fn.as_ref()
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
