use std::sync::Arc;

use super::WorldSpec;
use crate::{
    biome::{BiomeFn, BiomeMap},
    grid::{Slab, Window},
    height::{HeightFn, HeightMap},
    rules::WeightMap,
    tileset::{Catalog, Tile},
};

/// A spec with a seed: all that is known of a cell before its tile is chosen.
pub(crate) struct Environment {
    pub spec: Arc<WorldSpec>,
    pub seed: u64,
    /// `None` if the same weights hold everywhere.
    pub biome_map: Option<BiomeMap>,
    pub height_map: Option<HeightMap>,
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
    /// The catalog has the names by which a game's function knows the tiles.
    pub fn new(
        spec: Arc<WorldSpec>,
        catalog: &Catalog,
        biome_fn: Option<&BiomeFn>,
        height_fn: Option<&HeightFn>,
        seed: u64,
    ) -> Self {
        let mut variants_of_tile = vec![Vec::new(); catalog.tiles.len()];
        for (number, variant) in catalog.variants.iter().enumerate() {
            variants_of_tile[variant.tile].push(number);
        }
        let named = Tile::by_name(&catalog.tiles).into_iter();
        let tile_names = named.map(|(name, tile)| (name, variants_of_tile[tile].clone()));
        let sides = spec.model.rules.sides().len();
        let biome_map = BiomeMap::new(
            &spec.biomes,
            biome_fn,
            &spec.variant_weights,
            sides,
            tile_names,
            seed,
        );
        let height_map = spec.height_spec().map(|height_spec| {
            // Pins and their joins were proved on flat land.
            let joins = spec
                .layers
                .iter()
                .flat_map(|layers| layers.joins.sorted().into_keys());
            let flat = spec.pins.sorted().into_keys().chain(joins);
            HeightMap::new(height_spec, seed, height_fn.cloned(), flat)
        });
        Self {
            spec,
            seed,
            biome_map,
            height_map,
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

    pub(super) fn conditions(&self, window: Window) -> Conditions {
        let slab = self.slab(window);
        Conditions {
            pinned: self.spec.pins.within(&slab).map(|(cell, _)| cell).collect(),
            weights: self.biome_map.as_ref().map(|map| map.weights(&slab)),
            slab,
        }
    }
}
