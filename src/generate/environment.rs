use std::sync::Arc;

use super::{ChunkGenerator, WorldSpec, sites::SiteCache};
use crate::generate::{
    biome::{BiomeFn, BiomeMap},
    cache::Cache,
    grid::{ChunkPos, Slab, Window},
    guide::{CoarseWorld, GuideFn, GuideMap, Plans},
    height::{HeightFn, HeightMap},
    rules::WeightMap,
};

/// Weights are worked out in square pages, which are a whole number of chunks wide and at least this.
const LEAST_PAGE_SIDE: u32 = 96;
const BYTES_OF_PAGES: usize = 12 << 20;

/// A game's own functions that shape the land.
#[derive(Clone, Debug, Default)]
pub(crate) struct GameFunctions {
    pub biome: Option<BiomeFn>,
    pub height: Option<HeightFn>,
    pub guide: Option<GuideFn>,
}

/// A spec with a seed: all that is known of a cell before its tile is chosen.
pub(crate) struct Environment {
    pub spec: Arc<WorldSpec>,
    pub seed: u64,
    /// `None` if the same weights hold everywhere.
    pub biome_map: Option<BiomeMap>,
    pub height_map: Option<HeightMap>,
    pub guide_map: Option<GuideMap>,
    pub(super) site_cache: SiteCache,
    /// Each layer asks for the weights of a cell, and a small window needs nearly as wide a rim of wishes as a large one.
    pages: Cache<ChunkPos, Arc<WeightMap>>,
}

/// What holds in the cells over a window, beside the rules.
pub(super) struct Conditions {
    pub slab: Slab,
    /// The cells that must stay as they are.
    pub pinned: Vec<usize>,
    /// In place of the model's.
    pub weights: Option<WeightMap>,
}

impl Environment {
    /// One in which no game has a say.
    pub fn new(spec: Arc<WorldSpec>, seed: u64) -> Self {
        Self::with_functions(spec, seed, &GameFunctions::default(), Vec::new())
    }

    /// One on flat land, without biomes, a guide or landmarks.
    pub(super) fn plain(spec: Arc<WorldSpec>, seed: u64) -> Self {
        Self {
            spec,
            seed,
            biome_map: None,
            height_map: None,
            guide_map: None,
            site_cache: SiteCache::new(&[]),
            pages: Cache::by_size(BYTES_OF_PAGES, |page| page.bytes()),
        }
    }

    /// `tile_names` has each name by which a function knows a tile, with the tile's variants.
    pub fn with_functions(
        spec: Arc<WorldSpec>,
        seed: u64,
        functions: &GameFunctions,
        tile_names: Vec<(&str, Vec<usize>)>,
    ) -> Self {
        let sides = spec.model.rules.sides().len();
        let mut biome_map = BiomeMap::new(
            &spec.biomes,
            functions.biome.as_ref(),
            &spec.variant_weights,
            sides,
            tile_names.into_iter(),
            seed,
        );
        let guide_map = spec.guide.as_ref().map(|guide| {
            let worlds = spec
                .coarse_worlds
                .iter()
                .map(|coarse| coarse_world(coarse, seed));
            let plans = Arc::new(Plans::new(guide.clone(), seed, worlds.collect()));
            if let Some(biome_map) = &mut biome_map
                && plans.with_biomes().next().is_some()
            {
                let plans = plans.clone();
                biome_map.follow(Box::new(move |window, biomes| {
                    plans.paint_biomes(window, biomes)
                }));
            }
            let (variants, function) = (spec.model.rules.variants(), functions.guide.clone());
            GuideMap::new(
                guide.clone(),
                variants,
                plans,
                function,
                spec.biomes.rim,
                spec.structure.bounds.shores(),
                seed,
            )
        });
        let height_map = spec.height_spec().map(|height_spec| {
            // Pins and their joins were proved on flat land.
            let joins = spec
                .passes
                .iter()
                .flat_map(|passes| passes.joins.sorted().into_keys());
            let flat = spec.pins.sorted().into_keys().chain(joins);
            HeightMap::new(height_spec, seed, functions.height.clone(), flat)
        });
        Self {
            site_cache: SiteCache::new(&spec.structure.landmarks),
            biome_map,
            height_map,
            guide_map,
            ..Self::plain(spec, seed)
        }
    }

    /// The cells over a window, each column at its height.
    pub fn slab(&self, window: Window) -> Slab {
        match &self.height_map {
            Some(map) => map
                .around(window)
                .slab(window, self.spec.model.rules.level_count()),
            None => self.spec.slab(window),
        }
    }

    /// How each cell draws its variant, unless that is by the model's weights everywhere.
    pub fn weights(&self, slab: &Slab) -> Option<WeightMap> {
        self.weights_differ().then(|| self.weight_map(slab))
    }

    /// The same from pages. It may wait for another thread.
    pub(super) fn paged_weights(&self, slab: &Slab) -> Option<WeightMap> {
        if !self.weights_differ() {
            return None;
        }
        let side = LEAST_PAGE_SIDE.next_multiple_of(self.spec.chunk_size);
        let page = |at: &ChunkPos| {
            let window = Window::square(
                at.x * i64::from(side),
                at.y * i64::from(side),
                side as usize,
            );
            Arc::new(self.weight_map(&Slab::flat(window, slab.levels)))
        };
        let pages = self
            .pages
            .get_all(&Vec::from_iter(slab.window.chunks(side)), page);
        Some(WeightMap::from_pages(slab.window, &pages))
    }

    fn weights_differ(&self) -> bool {
        self.biome_map.is_some() || self.guide_map.is_some()
    }

    fn weight_map(&self, slab: &Slab) -> WeightMap {
        let biomes = self.biome_map.as_ref();
        WeightMap {
            preferences: self
                .guide_map
                .as_ref()
                .map(|map| map.preferences(slab.window, biomes)),
            ..biomes.map_or_else(
                || WeightMap::uniform(slab, self.spec.model.weights.clone()),
                |map| map.weights(slab),
            )
        }
    }

    pub(super) fn conditions(&self, window: Window) -> Conditions {
        let slab = self.slab(window);
        Conditions {
            pinned: self.pins(&slab).map(|(cell, _)| cell).collect(),
            weights: self.paged_weights(&slab),
            slab,
        }
    }
}

/// The world that guides another, with the other's seed. It is Layered, so any window can be asked for.
fn coarse_world(spec: &Arc<WorldSpec>, seed: u64) -> CoarseWorld {
    let generator = ChunkGenerator::new(Environment::new(spec.clone(), seed));
    Box::new(move |window| generator.window(window))
}
