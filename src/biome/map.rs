use std::{
    collections::{BTreeSet, HashMap},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use super::{
    BiomeFn, Biomes, Spot,
    function::Function,
    regions::{BiomePlan, Regions},
};
use crate::{
    grid::{CellPos, Slab, Window},
    rules::{VariantWeight, WeightMap, Weights},
};

const MAX_UNKNOWN_NAMES: usize = 16;

/// The biome and the weights in every cell of one world.
pub(crate) struct BiomeMap {
    seed: u64,
    regions: Regions,
    /// The weights of each biome, or those of the tileset if it has no biomes.
    variant_weights: Vec<Vec<VariantWeight>>,
    palette: Arc<[Arc<Weights>]>,
    sides: usize,
    function: Option<Arc<Function>>,
    names: Names,
}

/// What a game's function may name.
pub(super) struct Names {
    pub biomes: Vec<String>,
    tiles: HashMap<String, usize>,
    variants_of_tile: Vec<Vec<usize>>,
    unknown: Mutex<BTreeSet<String>>,
}

impl BiomeMap {
    /// `None` if the same weights hold everywhere. `tile_names` has each name of each tile, with
    /// the tile's variants.
    pub fn new<'a>(
        biomes: &Biomes,
        function: Option<&BiomeFn>,
        plain: &[VariantWeight],
        sides: usize,
        tile_names: impl Iterator<Item = (&'a str, Vec<usize>)>,
        seed: u64,
    ) -> Option<Self> {
        let mut variant_weights = Vec::from_iter(biomes.list.iter().map(|biome| {
            let weighted = plain.iter().zip(&biome.weights);
            Vec::from_iter(weighted.map(|(&own, &weight)| VariantWeight { weight, ..own }))
        }));
        if biomes.list.is_empty() && function.is_none() {
            return None;
        }
        if variant_weights.is_empty() {
            variant_weights.push(plain.to_vec());
        }
        let palette = variant_weights
            .iter()
            .map(|own| Arc::new(Weights::new(own, sides)));
        Some(Self {
            seed,
            regions: Regions::new(biomes, seed),
            palette: palette.collect(),
            variant_weights,
            sides,
            function: function.map(|each| each.0.function.clone()),
            names: Names::new(biomes, tile_names),
        })
    }

    /// Lets a guide's plans say which biome lies where.
    pub fn follow(&mut self, plan: Box<BiomePlan>) {
        self.regions.plan = Some(plan);
    }

    /// The number of the biome in each cell.
    pub fn numbers(&self, window: Window) -> Vec<u8> {
        let mut numbers = self.regions.biomes(window);
        if self.function.is_some() {
            for (index, number) in numbers.iter_mut().enumerate() {
                *number = self
                    .ask(window.cell(index), *number)
                    .chosen
                    .unwrap_or(*number);
            }
        }
        numbers
    }

    pub fn biome(&self, cell: CellPos) -> Option<&str> {
        let laid_out = self.regions.biomes(Window::at(cell, 1))[0];
        self.ask(cell.with_level(0), laid_out).biome()
    }

    pub fn weights(&self, &Slab { window, levels, .. }: &Slab) -> WeightMap {
        let blended = self.regions.blended(window);
        let mut map = WeightMap {
            window,
            levels,
            columns: blended.iter().map(|&biome| biome.into()).collect(),
            palette: self.palette.clone(),
            preferences: None,
        };
        if self.function.is_none() {
            return map;
        }
        let (mut palette, mut known) = (self.palette.to_vec(), HashMap::new());
        for (index, laid_out) in self.regions.biomes(window).into_iter().enumerate() {
            let spot = self.ask(window.cell(index), laid_out);
            let biome = spot.chosen.unwrap_or(blended[index]);
            if spot.weights.is_empty() {
                map.columns[index] = biome.into();
                continue;
            }
            let entry = known.entry((biome, spot.weights));
            map.columns[index] = *entry.or_insert_with_key(|(_, changes)| {
                palette.push(Arc::new(self.changed(biome, changes)));
                palette.len() as u32 - 1
            });
        }
        map.palette = palette.into();
        map
    }

    /// The entries of a weight map's palette that are the same in every map.
    pub fn lasting_weights(&self) -> usize {
        self.palette.len()
    }

    pub fn unknown_names(&self) -> Vec<String> {
        self.names.unknown().iter().cloned().collect()
    }

    fn ask(&self, cell: CellPos, laid_out: u8) -> Spot<'_> {
        let mut spot = Spot {
            cell,
            seed: self.seed,
            names: &self.names,
            laid_out,
            chosen: None,
            weights: Vec::new(),
        };
        if let Some(function) = &self.function {
            // Other threads may be waiting for this chunk, and would do so for ever.
            let _ = catch_unwind(AssertUnwindSafe(|| function(&mut spot)));
        }
        spot
    }

    fn changed(&self, biome: u8, changes: &[(usize, u64)]) -> Weights {
        let mut variant_weights = self.variant_weights[usize::from(biome)].clone();
        for &(tile, weight) in changes {
            for &variant in &self.names.variants_of_tile[tile] {
                variant_weights[variant].weight =
                    variant_weights[variant].part_of(f64::from_bits(weight));
            }
        }
        Weights::new(&variant_weights, self.sides)
    }
}

impl Names {
    fn new<'a>(biomes: &Biomes, tile_names: impl Iterator<Item = (&'a str, Vec<usize>)>) -> Self {
        let (mut tiles, mut variants_of_tile) = (HashMap::new(), Vec::new());
        for (name, variants) in tile_names.filter(|(_, variants)| !variants.is_empty()) {
            tiles.insert(name.to_owned(), variants_of_tile.len());
            variants_of_tile.push(variants);
        }
        Self {
            biomes: biomes.list.iter().map(|biome| biome.name.clone()).collect(),
            tiles,
            variants_of_tile,
            unknown: Mutex::default(),
        }
    }

    pub fn biome(&self, name: &str) -> Option<u8> {
        let number = self.biomes.iter().position(|own| own == name);
        self.noting(name, number).map(|number| number as u8)
    }

    pub fn tile(&self, name: &str) -> Option<usize> {
        self.noting(name, self.tiles.get(name).copied())
    }

    fn noting(&self, name: &str, found: Option<usize>) -> Option<usize> {
        if found.is_none() {
            let mut unknown = self.unknown();
            if unknown.len() < MAX_UNKNOWN_NAMES && !unknown.contains(name) {
                unknown.insert(name.into());
            }
        }
        found
    }

    fn unknown(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.unknown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
