use std::sync::Arc;

use super::{ChunkGenerator, WorldSpec, sites::SiteCache};
use crate::{
    biome::{BiomeFn, BiomeMap},
    grid::{Slab, Window},
    guide::{CoarseWorld, GuideFn, GuideMap, Plans},
    height::{HeightFn, HeightMap},
    rules::WeightMap,
};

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
                .layers
                .iter()
                .flat_map(|layers| layers.joins.sorted().into_keys());
            let flat = spec.pins.sorted().into_keys().chain(joins);
            HeightMap::new(height_spec, seed, functions.height.clone(), flat)
        });
        Self {
            site_cache: SiteCache::new(&spec.structure.landmarks),
            spec,
            seed,
            biome_map,
            height_map,
            guide_map,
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
        let by_biome = self.biome_map.as_ref().map(|map| map.weights(slab));
        let Some(guide_map) = &self.guide_map else {
            return by_biome;
        };
        Some(WeightMap {
            preferences: Some(guide_map.preferences(slab.window, self.biome_map.as_ref())),
            ..by_biome.unwrap_or_else(|| WeightMap::uniform(slab, self.spec.model.weights.clone()))
        })
    }

    pub(super) fn conditions(&self, window: Window) -> Conditions {
        let slab = self.slab(window);
        Conditions {
            pinned: self.pins(&slab).map(|(cell, _)| cell).collect(),
            weights: self.weights(&slab),
            slab,
        }
    }
}

/// The world that guides another, with the other's seed. It is Layered, so any window can be asked for.
fn coarse_world(spec: &Arc<WorldSpec>, seed: u64) -> CoarseWorld {
    let generator = ChunkGenerator::new(Environment::new(spec.clone(), seed));
    Box::new(move |window| generator.window(window))
}
