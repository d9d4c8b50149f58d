//! Which biome lies where, unless a game says otherwise.

use super::{Biomes, rarity};
use crate::{
    grid::Window,
    random::{Purpose, hash},
};

/// Noise is worked out every so many cells, and interpolated in between.
const STEP: i64 = 4;
/// The whole number that stands for the largest share.
const LARGEST_SHARE: f64 = (1 << 24) as f64;

pub(super) struct Layout {
    runners: Vec<Runner>,
    rim: u32,
    rim_key: u64,
}

/// A biome that has a share. In each cell, the one with the least noise for its share wins.
struct Runner {
    biome: u8,
    key: u64,
    scale: u32,
    share: i64,
}

impl Layout {
    pub fn new(biomes: &Biomes, seed: u64) -> Self {
        let largest = (biomes.list.iter().map(|biome| biome.share)).fold(0.0, f64::max);
        let sharing = (biomes.list.iter().zip(0..)).filter(|(biome, _)| biome.share > 0.0);
        let runners = sharing.map(|(biome, number): (_, u8)| Runner {
            biome: number,
            key: hash(seed, Purpose::Biome as i64, number.into()),
            scale: biome.scale,
            share: ((biome.share / largest * LARGEST_SHARE) as i64).max(1),
        });
        Self {
            runners: runners.collect(),
            rim: biomes.rim,
            rim_key: hash(seed, Purpose::Rim as i64, 0),
        }
    }

    /// The number of the biome in each cell.
    pub fn biomes(&self, window: Window) -> Vec<u8> {
        let (west, south) = (window.x.div_euclid(STEP), window.y.div_euclid(STEP));
        let points =
            |start: i64, length| (start.rem_euclid(STEP) as usize + length - 1) / STEP as usize + 2;
        let lattice = Window {
            x: west,
            y: south,
            width: points(window.x, window.width),
            height: points(window.y, window.height),
        };
        let mut best = vec![(i64::MAX, 0); window.area()];
        for runner in &self.runners {
            let time = |(x, y)| {
                (rarity::exponential(runner.key, runner.scale, x * STEP, y * STEP) << 32)
                    / runner.share
            };
            let times: Vec<i64> = lattice.cells().map(time).collect();
            for (best, (x, y)) in best.iter_mut().zip(window.cells()) {
                let (x, y) = (x - west * STEP, y - south * STEP);
                let first = (y / STEP) as usize * lattice.width + (x / STEP) as usize;
                let row = |at: usize| times[at] * (STEP - x % STEP) + times[at + 1] * (x % STEP);
                let time = row(first) * (STEP - y % STEP) + row(first + lattice.width) * (y % STEP);
                *best = (time, runner.biome).min(*best);
            }
        }
        best.into_iter().map(|(_, biome)| biome).collect()
    }

    /// The biome whose weights each cell takes: that of a random cell within the rim.
    pub fn blended(&self, window: Window) -> Vec<u8> {
        let wider = window.grown(self.rim as usize);
        let biomes = self.biomes(wider);
        if biomes.iter().all(|&biome| biome == biomes[0]) {
            return vec![biomes[0]; window.area()];
        }
        let nearby = |(x, y): (i64, i64)| {
            let random = hash(self.rim_key, x, y);
            let step = |bits: u64| ((bits & 0xffff) * u64::from(2 * self.rim + 1)) as usize >> 16;
            let (x, y) = ((x - window.x) as usize, (y - window.y) as usize);
            biomes[(y + step(random >> 16)) * wider.width + x + step(random)]
        };
        window.cells().map(nearby).collect()
    }
}
