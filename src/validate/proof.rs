use std::{fmt, sync::Arc};

use super::{landmarks, pins};
use crate::{
    diagnostic::{Code, Finding, Findings, Report, SourceFile, quoted},
    generate::{
        Environment, GameFunctions, WorldSpec, biome::BiomeFn, guide::GuideFn, height::HeightFn,
    },
    tileset::{Canvas, Catalog, Generator, Named, Stamp, Tile, Tileset, WrittenGuide, WrittenPins},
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
    functions: GameFunctions,
    report: Report,
    /// What was validated, for a guide that a game adds.
    tileset: Arc<Tileset>,
}

impl Proof {
    pub(crate) fn new(
        spec: Arc<WorldSpec>,
        catalog: Catalog,
        pins: WrittenPins,
        report: Report,
        tileset: Arc<Tileset>,
    ) -> Self {
        Self {
            spec,
            catalog: Arc::new(catalog),
            pins: Arc::new(pins),
            functions: GameFunctions::default(),
            report,
            tileset,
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
        // Pins may have moved the ground that landmarks stand on.
        let places = vec![self.tiles()[0].place.source.start(); spec.structure.landmarks.len()];
        landmarks::prove(&mut spec, &places, &mut findings);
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
    pub fn with_biome_fn(mut self, function: impl Into<Option<BiomeFn>>) -> Self {
        self.functions.biome = function.into();
        self
    }

    /// Lets a function guide the world, before any guide of the tileset's own. The tileset is proved
    /// again for that, with all its pins.
    ///
    /// # Errors
    ///
    /// If the function lists a terrain that the tileset lacks.
    pub fn with_guide_fn(self, function: impl Into<Option<GuideFn>>) -> Result<Self, Report> {
        let function = function.into();
        if function.is_none() && self.functions.guide.is_none() {
            return Ok(self);
        }
        let mut tileset = (*self.tileset).clone();
        if let Some(content) = &mut tileset.content {
            content.pins = (*self.pins).clone();
            content
                .guides
                .list
                .retain(|guide| !matches!(guide, WrittenGuide::Function(..)));
            content
                .guides
                .list
                .splice(0..0, function.iter().map(written_function));
        }
        let functions = GameFunctions {
            guide: function,
            ..self.functions
        };
        Ok(tileset.validate()?.with_functions(functions))
    }

    /// Lets a function be the target of the height map, in place of noise.
    ///
    /// # Errors
    ///
    /// If there is a function and the tileset has no `height`, so that it is not proved for slopes.
    pub fn with_height_fn(mut self, function: impl Into<Option<HeightFn>>) -> Result<Self, Report> {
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
        self.functions.height = height_fn;
        Ok(self)
    }

    /// The number of levels: 1 for a flat tileset.
    pub fn levels(&self) -> u32 {
        self.spec.model.rules.levels_in_space() as u32
    }

    /// The number of moments through which the world loops: 1 if it has no rules over time.
    pub fn moments(&self) -> u32 {
        self.spec.model.rules.moments() as u32
    }

    /// How fast those are played.
    pub fn moments_per_second(&self) -> f32 {
        self.catalog.art.moments_per_second
    }

    /// If the tiles are models or voxels, the width and the height of a cell in their units.
    pub fn cell_in_3d(&self) -> Option<(f32, f32)> {
        Some(self.catalog.art.models.as_ref()?.cell)
    }

    /// The generator that the tileset is proved for.
    pub fn generator(&self) -> Generator {
        match self.spec.passes {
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

    /// The width and the height of the world in cells, from cell (0, 0). An axis with `None` is endless.
    pub fn bounds(&self) -> (Option<u32>, Option<u32>) {
        self.spec.structure.bounds.size.into()
    }

    /// The names of the landmarks, in the order of their file.
    pub fn landmarks(&self) -> impl ExactSizeIterator<Item = &str> {
        self.spec
            .structure
            .landmarks
            .iter()
            .map(|landmark| &*landmark.name)
    }

    /// The side of a chunk, in cells.
    pub fn chunk_size(&self) -> u32 {
        self.spec.chunk_size
    }

    /// The names of a learnt map's layers, lowest first. There are none in any other tileset.
    pub fn layers(&self) -> impl ExactSizeIterator<Item = &str> {
        self.catalog.art.layers.iter().map(|layer| &*layer.name)
    }

    /// Whether cells are diamonds. East then lies down to the right, and north up to the right.
    pub fn is_isometric(&self) -> bool {
        self.catalog.art.grid.is_isometric
    }

    /// What draws a rectangle of so many cells of this tileset.
    #[doc(hidden)]
    pub fn canvas(&self, width: u32, height: u32) -> Canvas<'_> {
        Canvas::new(&self.catalog.art, width, height)
    }

    /// The width and height of a cell, in pixels.
    pub fn tile_size(&self) -> (u32, u32) {
        self.catalog.art.tile_size()
    }

    /// The width and height of what [`PlacedTile::to_rgba`](crate::PlacedTile::to_rgba) gives: a
    /// cell's size, but one pixel for a sample image, and more if pictures reach out of their cells.
    pub fn picture_size(&self) -> (u32, u32) {
        self.catalog.art.picture_size()
    }

    pub(crate) fn spec(&self) -> &Arc<WorldSpec> {
        &self.spec
    }

    /// The proved world with a seed.
    pub(crate) fn environment(&self, seed: u64) -> Environment {
        Environment::with_functions(
            self.spec.clone(),
            seed,
            &self.functions,
            self.catalog.variants_by_name(),
        )
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub(crate) fn functions(&self) -> &GameFunctions {
        &self.functions
    }

    /// With functions that the spec is known to suit.
    pub(crate) fn with_functions(self, functions: GameFunctions) -> Self {
        Self { functions, ..self }
    }

    /// A saved world in the looks of this tileset.
    pub(crate) fn with_saved(
        &self,
        spec: Arc<WorldSpec>,
        catalog: Catalog,
        pins: WrittenPins,
    ) -> Self {
        Self::new(
            spec,
            catalog,
            pins,
            self.report.clone(),
            self.tileset.clone(),
        )
    }
}

/// Findings point into a listing of the function's terrains.
fn written_function(function: &GuideFn) -> WrittenGuide {
    let lines = function.terrains.iter().map(|name| quoted(name) + "\n");
    let source = SourceFile::new("the game's guide function", lines.collect());
    let named = |(name, line): (&String, usize)| Named {
        name: name.clone(),
        place: source.place(source.line_bytes(line)),
    };
    WrittenGuide::Function(
        function.versions.version,
        function.terrains.iter().zip(1..).map(named).collect(),
    )
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof")
            .field("variants", &self.report().variants())
            .field("chunk_size", &self.chunk_size())
            .finish_non_exhaustive()
    }
}
