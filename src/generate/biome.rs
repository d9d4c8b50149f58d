//! Weights that change from region to region.

mod function;
mod map;
mod rarity;
mod regions;

pub use function::{BiomeFn, Spot};
pub(crate) use map::BiomeMap;

/// The biomes of a tileset. If there are any, they share out the whole world.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Biomes {
    pub list: Vec<Biome>,
    /// How far from a border the weights of both sides mix, in cells.
    pub rim: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Biome {
    pub name: String,
    /// One for each variant.
    pub weights: Vec<f64>,
    /// Its part of the world, against the sum over all biomes.
    pub share: f64,
    /// About the width of its regions, in cells.
    pub scale: u32,
}

impl Biomes {
    pub const MAX_COUNT: usize = 64;
    pub const MAX_RIM: u32 = 32;
    pub const SCALES: std::ops::RangeInclusive<u32> = 8..=1_000_000;
}

impl Default for Biomes {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            rim: 4,
        }
    }
}
