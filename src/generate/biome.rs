//! Biomes: tile weights that change from region to region.
//!
//! With one set of weights, an endless world looks the same everywhere. So `regions` shares the
//! plane out among the biomes by noise, and a guide's plan or the game's `function` may overrule
//! it. `map` then gives each cell its biome's weights, with any that the function sets on top.
//! Weights only choose among the variants that fit, so no proof rests on them.
//!
//! A cell's biome and weights are a pure function of seed and position, and saved land is generated
//! from them again. A change here must leave both exactly as they are.

mod function;
mod map;
mod names;
mod rarity;
mod regions;

use std::ops::RangeInclusive;

pub use function::{BiomeFn, Spot};
pub(crate) use map::BiomeMap;

/// The biomes of a tileset. If there are any, they share out the whole world.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Biomes {
    /// A biome's *number* is its index.
    pub list: Vec<Biome>,
    /// How far from a border the weights of both sides mix, in cells.
    pub rim: u32,
}

/// A kind of region with a mix of tiles of its own, such as a desert.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Biome {
    pub name: String,
    /// The weight of each variant within the biome, in place of the tileset's.
    pub weights: Vec<f64>,
    /// The biome's part of the world, relative to the sum over all biomes. A biome of share 0 lies
    /// only where a plan or the game's function puts it.
    pub share: f64,
    /// About the width of its regions, in cells.
    pub scale: u32,
}

impl Biomes {
    pub const MAX_COUNT: usize = 64;
    /// The largest allowed `rim`.
    pub const MAX_RIM: u32 = 32;
    /// The allowed values of [`Biome::scale`].
    pub const SCALES: RangeInclusive<u32> = 8..=1_000_000;
}

impl Default for Biomes {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            rim: 4,
        }
    }
}
