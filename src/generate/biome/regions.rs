//! Which biome lies where, unless a game says otherwise.

use super::{Biomes, rarity};
use crate::generate::{
    grid::Window,
    math::{
        noise::Noise,
        random::{Purpose, hash},
    },
};

/// The whole numbers that stand for the largest share, and for any that is a vanishing part of it.
const QUICKEST: f64 = 1024.0;
const SLOWEST: f64 = (1 << 27) as f64;
const MAX_STEP: usize = 16;

/// Overwrites the numbers of the biomes in some cells of a window.
pub(super) type BiomePlan = dyn Fn(Window, &mut [u8]) + Send + Sync;

pub(super) struct Regions {
    pub plan: Option<Box<BiomePlan>>,
    candidates: Vec<Candidate>,
    /// Noise is worked out every so many cells, and interpolated in between.
    step: i64,
    rim: u32,
    rim_key: u64,
}

/// A biome that has a share. Biomes race for each cell: a biome's time there is its noise over its
/// share, and the least time wins.
struct Candidate {
    biome: u8,
    noise: Noise,
    /// One over its share.
    slowness: i64,
}

impl Regions {
    pub fn new(biomes: &Biomes, seed: u64) -> Self {
        let largest = (biomes.list.iter().map(|biome| biome.share)).fold(0.0, f64::max);
        let sharing = (biomes.list.iter().zip(0..)).filter(|(biome, _)| biome.share > 0.0);
        let candidates = sharing.map(|(biome, number): (_, u8)| Candidate {
            biome: number,
            noise: Noise::new(
                hash(seed, Purpose::Biome as i64, number.into()),
                biome.scale,
            ),
            slowness: (largest / biome.share * QUICKEST).min(SLOWEST) as i64,
        });
        Self {
            plan: None,
            candidates: candidates.collect(),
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
        let mut biomes = self.by_noise(window);
        if let Some(plan) = &self.plan {
            plan(window, &mut biomes);
        }
        biomes
    }

    fn by_noise(&self, window: Window) -> Vec<u8> {
        let (step, mut biomes) = (self.step, vec![0; window.area()]);
        let lattice = window.lattice_around(step);
        let mut times = Vec::with_capacity(lattice.area() * self.candidates.len());
        let winners = Vec::from_iter(lattice.cells().map(|(x, y)| {
            let first = times.len();
            times.extend(self.candidates.iter().map(|candidate| {
                rarity::exponential(candidate.noise.at(x * step, y * step)) * candidate.slowness
            }));
            (0..self.candidates.len())
                .min_by_key(|candidate| times[first + candidate])
                .unwrap_or(0)
        }));
        if winners.iter().all(|&winner| winner == winners[0]) {
            biomes.fill(self.candidates.get(winners[0]).map_or(0, |only| only.biome));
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
            let [south, north] = [first, first + lattice.width];
            // Only those that win a corner are in the running.
            let candidates = [
                winners[south],
                winners[south + 1],
                winners[north],
                winners[north + 1],
            ];
            let span = |square: i64, start: i64, length: usize| {
                (square * step).max(start)..(square * step + step).min(start + length as i64)
            };
            let columns = span(x, window.x, window.width);
            for row in span(y, window.y, window.height) {
                let start =
                    (row - window.y) as usize * window.width + (columns.start - window.x) as usize;
                let cells = &mut biomes[start..][..(columns.end - columns.start) as usize];
                if candidates == [candidates[0]; 4] {
                    cells.fill(self.candidates[candidates[0]].biome);
                    continue;
                }
                // A candidate's time changes by the same amount from each cell of a row to the next. Its corner
                // rides in the lowest bits.
                let (mut now, mut change) = ([0; 4], [0; 4]);
                for (corner, candidate) in candidates.into_iter().enumerate() {
                    let at = |point: usize| times[point * self.candidates.len() + candidate];
                    let edge = |side: usize| {
                        at(south + side) * step
                            + (at(north + side) - at(south + side)) * (row - y * step)
                    };
                    change[corner] = (edge(1) - edge(0)) << 2;
                    now[corner] = ((edge(0) * step) << 2)
                        + change[corner] * (columns.start - x * step)
                        + corner as i64;
                }
                for cell in cells {
                    let least = now[0].min(now[1]).min(now[2].min(now[3]));
                    *cell = self.candidates[candidates[least as usize & 3]].biome;
                    for (time, change) in now.iter_mut().zip(change) {
                        *time += change;
                    }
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
