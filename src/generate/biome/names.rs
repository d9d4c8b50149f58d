//! Looks up the names that a game's biome function uses.
//!
//! The function runs deep inside generation, where nothing can fail. So a name that the tileset
//! lacks changes nothing, and is noted for the game to read later.

use std::{
    collections::BTreeSet,
    sync::{Mutex, MutexGuard, PoisonError},
};

use hashbrown::HashMap;

use super::Biomes;

/// A function could make up a new name for every cell, so only this many are noted.
const MAX_UNKNOWN_NAMES: usize = 16;

/// The biomes and tiles that a function may name.
pub(super) struct KnownNames {
    /// The name of each biome, by its number.
    pub biomes: Vec<String>,
    /// For each name of a tile, its index in `variants`.
    tiles: HashMap<String, usize>,
    variants: Vec<Vec<usize>>,
    unknown: Mutex<BTreeSet<String>>,
}

impl KnownNames {
    /// `tile_names` has each name of each tile, with the variants that the name stands for. A name
    /// without variants counts as unknown.
    pub fn new<'a>(
        biomes: &Biomes,
        tile_names: impl Iterator<Item = (&'a str, Vec<usize>)>,
    ) -> Self {
        let mut tiles = HashMap::new();
        let mut variants = Vec::new();
        for (name, own_variants) in tile_names {
            if !own_variants.is_empty() {
                tiles.insert(name.to_owned(), variants.len());
                variants.push(own_variants);
            }
        }
        Self {
            biomes: biomes.list.iter().map(|biome| biome.name.clone()).collect(),
            tiles,
            variants,
            unknown: Mutex::default(),
        }
    }

    /// The number of the biome with this name. If there is none, the name is noted.
    pub fn biome(&self, name: &str) -> Option<u8> {
        let number = self.biomes.iter().position(|own| own == name);
        if number.is_none() {
            self.note_unknown(name);
        }
        number.map(|number| number as u8)
    }

    /// A number for a tile's name, to pass to [`Self::variants_of`]. If there is no such tile, the
    /// name is noted.
    pub fn tile(&self, name: &str) -> Option<usize> {
        let number = self.tiles.get(name).copied();
        if number.is_none() {
            self.note_unknown(name);
        }
        number
    }

    /// The variants that the name with this number stands for.
    pub fn variants_of(&self, tile: usize) -> &[usize] {
        &self.variants[tile]
    }

    /// The names that were asked for in vain so far, in alphabetical order.
    pub fn unknown_names(&self) -> Vec<String> {
        self.lock_unknown().iter().cloned().collect()
    }

    fn note_unknown(&self, name: &str) {
        let mut unknown = self.lock_unknown();
        if unknown.len() < MAX_UNKNOWN_NAMES && !unknown.contains(name) {
            unknown.insert(name.into());
        }
    }

    fn lock_unknown(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.unknown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
