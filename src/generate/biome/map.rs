use std::{
    collections::BTreeSet,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use hashbrown::HashMap;

use super::{
    BiomeFn, Biomes, Spot,
    function::Function,
    regions::{BiomePlan, Regions},
};
use crate::generate::{
    cache::Cache,
    grid::{CellPos, Slab, Window},
    rules::{Indexed, VariantWeight, Varying, WeightMap, Weights},
};

const MAX_UNKNOWN_NAMES: usize = 16;
const BYTES_OF_TABLES: usize = 8 << 20;

/// A biome, and the tiles whose weights a function has set, in that order. A weight is part of this only if some variant's part of
/// it rounds to 0, so all other values share one table.
type Changes = (u8, Vec<(usize, Option<u64>)>);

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
    /// The least that any variant gets of a weight of 1, if it gets any.
    least_part: f64,
    tables: Cache<Changes, Arc<Weights>>,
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
            least_part: plain
                .iter()
                .map(|own| own.part)
                .filter(|&part| part > 0.0)
                .fold(1.0, f64::min),
            tables: Cache::by_size(BYTES_OF_TABLES, |table| table.bytes()),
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
            let mut spot = self.spot();
            for ((x, y), number) in window.cells().zip(&mut numbers) {
                self.ask(&mut spot, CellPos::new(x, y), *number);
                *number = spot.chosen.unwrap_or(*number);
            }
        }
        numbers
    }

    pub fn biome(&self, cell: CellPos) -> Option<&str> {
        let laid_out = self.regions.biomes(Window::at(cell, 1))[0];
        let mut spot = self.spot();
        self.ask(&mut spot, cell.with_level(0), laid_out);
        spot.biome()
    }

    pub fn weights(&self, &Slab { window, levels, .. }: &Slab) -> WeightMap {
        let blended = self.regions.blended(window);
        let mut weights = Indexed {
            columns: blended.iter().map(|&biome| biome.into()).collect(),
            palette: self.palette.clone(),
        };
        let values = self
            .function
            .is_some()
            .then(|| self.apply_function(window, &mut weights));
        WeightMap {
            window,
            levels,
            weights,
            values,
            preferences: None,
        }
    }

    /// Changes the biomes' weights as the game's function says, and returns the values that it sets.
    fn apply_function(&self, window: Window, weights: &mut Indexed<Arc<Weights>>) -> Indexed<f64> {
        let (mut palette, mut entries) = (self.palette.to_vec(), HashMap::new());
        let (mut starts, mut values) = (Vec::with_capacity(window.area()), Vec::<f64>::new());
        let (mut spot, mut changes) = (self.spot(), Changes::default());
        let cells = window.cells().zip(self.regions.biomes(window));
        for (entry, ((x, y), laid_out)) in weights.columns.iter_mut().zip(cells) {
            self.ask(&mut spot, CellPos::new(x, y), laid_out);
            *entry = spot.chosen.map_or(*entry, u32::from);
            // Most functions set the same over a stretch.
            let own = spot.weights.iter().map(|(_, weight)| weight);
            if !values[values.len().saturating_sub(own.len())..]
                .iter()
                .eq(own.clone())
            {
                values.extend(own);
            }
            starts.push((values.len() - spot.weights.len()) as u32);
            if spot.weights.is_empty() {
                continue;
            }
            changes.0 = *entry as u8;
            changes.1.clear();
            for &(tile, weight) in &spot.weights {
                changes.1.push((
                    tile,
                    (weight * self.least_part == 0.0).then_some(weight.to_bits()),
                ));
            }
            *entry = entries.get(&changes).copied().unwrap_or_else(|| {
                palette.push(
                    self.tables
                        .get(&changes, || Arc::new(self.changed(&changes))),
                );
                entries.insert(changes.clone(), palette.len() as u32 - 1);
                palette.len() as u32 - 1
            });
        }
        weights.palette = palette.into();
        Indexed {
            columns: starts,
            palette: values.into(),
        }
    }

    /// The entries of a weight map's palette that are the same in every map.
    pub fn lasting_weights(&self) -> usize {
        self.palette.len()
    }

    pub fn unknown_names(&self) -> Vec<String> {
        self.names.unknown().iter().cloned().collect()
    }

    /// One that serves for cell after cell.
    fn spot(&self) -> Spot<'_> {
        Spot {
            cell: CellPos::default(),
            seed: self.seed,
            names: &self.names,
            laid_out: 0,
            chosen: None,
            weights: Vec::new(),
        }
    }

    fn ask(&self, spot: &mut Spot, cell: CellPos, laid_out: u8) {
        (spot.cell, spot.laid_out, spot.chosen) = (cell, laid_out, None);
        spot.weights.clear();
        if let Some(function) = &self.function {
            // Other threads may be waiting for this chunk, and would do so for ever.
            let _ = catch_unwind(AssertUnwindSafe(|| function(spot)));
        }
    }

    fn changed(&self, (biome, changes): &Changes) -> Weights {
        let mut variants = Vec::from_iter(
            self.variant_weights[usize::from(*biome)]
                .iter()
                .map(|&own| (own, None)),
        );
        for (number, &(tile, fixed)) in changes.iter().enumerate() {
            for &variant in &self.names.variants_of_tile[tile] {
                let (own, value) = &mut variants[variant];
                *value = fixed.is_none().then_some(number);
                own.weight = fixed.map_or(0.0, |weight| own.part_of(f64::from_bits(weight)));
            }
        }
        Varying::weights(variants, self.sides)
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
