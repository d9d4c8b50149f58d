//! Which biome lies where, unless a game says otherwise.

use super::{Biomes, rarity};
use crate::{
    grid::Window,
    noise::Noise,
    random::{Purpose, hash},
};

/// The whole numbers that stand for the largest share, and for any that is a vanishing part of it.
const QUICKEST: f64 = 1024.0;
const SLOWEST: f64 = (1 << 27) as f64;
const MAX_STEP: usize = 16;

pub(super) struct Layout {
    runners: Vec<Runner>,
    /// Noise is worked out every so many cells, and interpolated in between.
    step: i64,
    rim: u32,
    rim_key: u64,
}

/// A biome that has a share. In each cell, the one with the least noise for its share wins.
struct Runner {
    biome: u8,
    noise: Noise,
    /// One over its share.
    slowness: i64,
}

impl Layout {
    pub fn new(biomes: &Biomes, seed: u64) -> Self {
        let largest = (biomes.list.iter().map(|biome| biome.share)).fold(0.0, f64::max);
        let sharing = (biomes.list.iter().zip(0..)).filter(|(biome, _)| biome.share > 0.0);
        let runners = sharing.map(|(biome, number): (_, u8)| Runner {
            biome: number,
            noise: Noise::new(
                hash(seed, Purpose::Biome as i64, number.into()),
                biome.scale,
            ),
            slowness: (largest / biome.share * QUICKEST).min(SLOWEST) as i64,
        });
        Self {
            runners: runners.collect(),
            step: (biomes
                .list
                .iter()
                .map(|biome| i64::from(biome.scale) / 6)
                .min())
            .map_or(1, |step| step.clamp(2, MAX_STEP as i64)),
            rim: biomes.rim,
            rim_key: hash(seed, Purpose::Rim as i64, 0),
        }
    }

    /// The number of the biome in each cell.
    pub fn biomes(&self, window: Window) -> Vec<u8> {
        let (step, mut biomes) = (self.step, vec![0; window.area()]);
        let lattice = window.lattice_around(step);
        let mut times = Vec::with_capacity(lattice.area() * self.runners.len());
        let winners = Vec::from_iter(lattice.cells().map(|(x, y)| {
            let first = times.len();
            times.extend(self.runners.iter().map(|runner| {
                rarity::exponential(runner.noise.at(x * step, y * step)) * runner.slowness
            }));
            (0..self.runners.len())
                .min_by_key(|runner| times[first + runner])
                .unwrap_or(0)
        }));
        if winners.iter().all(|&winner| winner == winners[0]) {
            biomes.fill(self.runners.get(winners[0]).map_or(0, |only| only.biome));
            return biomes;
        }
        for (x, y) in (Window {
            width: lattice.width - 1,
            height: lattice.height - 1,
            ..lattice
        })
        .cells()
        {
            let first = (y - lattice.y) as usize * lattice.width + (x - lattice.x) as usize;
            let corners = [
                first,
                first + 1,
                first + lattice.width,
                first + lattice.width + 1,
            ];
            // Only those that win a corner are in the running.
            let runners = corners.map(|point| winners[point]);
            let times = runners
                .map(|runner| corners.map(|point| times[point * self.runners.len() + runner]));
            let span = |square: i64, start: i64, length: usize| {
                (square * step).max(start)..(square * step + step).min(start + length as i64)
            };
            let columns = span(x, window.x, window.width);
            for row in span(y, window.y, window.height) {
                let start =
                    (row - window.y) as usize * window.width + (columns.start - window.x) as usize;
                let cells = &mut biomes[start..][..(columns.end - columns.start) as usize];
                if runners == [runners[0]; 4] {
                    cells.fill(self.runners[runners[0]].biome);
                    continue;
                }
                let between = |from: i64, to: i64, part: i64| from * (step - part) + to * part;
                let edges = times
                    .map(|at| [0, 1].map(|side| between(at[side], at[side + 2], row - y * step)));
                for (cell, column) in cells.iter_mut().zip(columns.clone()) {
                    // The corner rides in the lowest bits.
                    let time = |corner: usize| {
                        between(edges[corner][0], edges[corner][1], column - x * step) << 2
                            | corner as i64
                    };
                    *cell = self.runners
                        [runners[time(0).min(time(1)).min(time(2).min(time(3))) as usize & 3]]
                        .biome;
                }
            }
        }
        biomes
    }

    /// The biome whose weights each cell takes: that of a random cell within the rim.
    pub fn blended(&self, window: Window) -> Vec<u8> {
        let wider = window.grown(self.rim as usize);
        let biomes = self.biomes(wider);
        if biomes.iter().all(|&biome| biome == biomes[0]) {
            return vec![biomes[0]; window.area()];
        }
        let (mut blended, choices) = (
            Vec::with_capacity(window.area()),
            u64::from(2 * self.rim + 1),
        );
        for y in 0..window.height {
            blended.extend((0..window.width).map(|x| {
                let random = hash(self.rim_key, window.x + x as i64, window.y + y as i64);
                let step = |bits: u64| ((bits & 0xffff) * choices) as usize >> 16;
                biomes[(y + step(random >> 16)) * wider.width + x + step(random)]
            }));
        }
        blended
    }
}
