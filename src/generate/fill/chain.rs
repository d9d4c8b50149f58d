//! Gumin's ConvChain: a Markov chain over pixels, whose windows come to be as common as those of a sample.
//!
//! It leaves some windows that the sample lacks. So it only proposes, and the search takes of that what fits.

use hashbrown::HashTable;
use serde::{Deserialize, Serialize};

use super::OFF_THE_MAP;
use crate::generate::{
    math::{
        log,
        random::{Rng, hash},
    },
    rules::{VariantId, Weights},
    solve::{Board, Cell},
};

/// Costs are logarithms, in eighths of a doubling. This is what a window that the sample lacks has over the rarest.
const UNSEEN: i32 = 24;
const TWICE_THE_TEMPERATURE: i32 = 3;

/// The windows of a sample's patterns. A save holds it as it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Chain {
    /// The side of a window.
    pub n: u8,
    /// The pixels of each variant in turn, top row first. A cell shows the first.
    pub pixels: Vec<u16>,
    /// How often each pixel is offered a change. With 0, nothing is proposed.
    pub sweeps: u8,
}

impl Chain {
    pub fn is_in_range(&self, variants: usize) -> bool {
        (1..=8).contains(&self.n) && self.pixels.len() == variants * self.area()
    }

    pub fn area(&self) -> usize {
        usize::from(self.n).pow(2)
    }

    /// A variant for each cell of a flat board, or a number that is none. Fixed cells keep their pixels.
    pub fn propose(&self, weights: &Weights, board: &Board, rng: &mut Rng) -> Vec<VariantId> {
        let (n, columns, weights) = (
            usize::from(self.n),
            board.slab.window.width,
            weights.plain(),
        );
        // A window's key is the sum of those of its pixels, so that one change is quick to follow.
        let key = |place: usize, pixel: u16| hash(0, place as i64, pixel.into());
        let (mut known, eighths) = (HashTable::new(), |weight: u64| {
            (log::log2(weight) >> (log::PLACES - 3)) as i32
        });
        for (variant, window) in self
            .pixels
            .chunks(n * n)
            .enumerate()
            .filter(|&(variant, _)| weights[variant] > 0)
        {
            let sum = window
                .iter()
                .enumerate()
                .fold(0, |sum: u64, (place, &pixel)| {
                    sum.wrapping_add(key(place, pixel))
                });
            known.insert_unique(
                sum,
                (sum, variant as VariantId, eighths(weights[variant])),
                |entry| entry.0,
            );
        }
        let least = known.iter().map(|entry| entry.2).min().unwrap_or(0) - UNSEEN;
        let look_up = |sum: u64| known.find(sum, |entry| entry.0 == sum);

        // Pixel rows grow north as cells do, so a cell's window has the rows from its own to n - 1 above that, upside down.
        let width = columns + n - 1;
        let pixel_of = |cell: usize, place: usize| {
            (cell / columns + n - 1 - place / n) * width + cell % columns + place % n
        };
        let some_pixel = |rng: &mut Rng| self.pixels[rng.index(self.pixels.len())];
        let mut pixels = Vec::from_iter(
            (0..width * (board.slab.window.height + n - 1)).map(|_| some_pixel(rng)),
        );
        let mut is_free = vec![true; pixels.len()];
        for (cell, content) in board.cells.iter().enumerate() {
            if let Cell::Fixed(variant) = content {
                for (place, &pixel) in self.pixels[usize::from(*variant) * n * n..][..n * n]
                    .iter()
                    .enumerate()
                {
                    (
                        pixels[pixel_of(cell, place)],
                        is_free[pixel_of(cell, place)],
                    ) = (pixel, false);
                }
            }
        }
        let sum_of = |cell| {
            (0..n * n).fold(0, |sum: u64, place| {
                sum.wrapping_add(key(place, pixels[pixel_of(cell, place)]))
            })
        };
        let mut sums = Vec::from_iter((0..board.cells.len()).map(sum_of));
        let merit = |sum| look_up(sum).map_or(least, |entry| entry.2);
        let mut merits = Vec::from_iter(sums.iter().copied().map(merit));

        let (free, mut changes) = (
            Vec::from_iter((0..pixels.len()).filter(|&at| is_free[at])),
            Vec::new(),
        );
        for &at in free
            .iter()
            .cycle()
            .take(free.len() * usize::from(self.sweeps))
        {
            let (old, new) = (pixels[at], some_pixel(rng));
            if old == new {
                continue;
            }
            changes.clear();
            for place in 0..n * n {
                let (x, y) = (
                    (at % width) as i64 - (place % n) as i64,
                    (at / width + place / n) as i64 - (n - 1) as i64,
                );
                if let Some(cell) = board.column(x, y) {
                    let sum = sums[cell]
                        .wrapping_sub(key(place, old))
                        .wrapping_add(key(place, new));
                    changes.push((cell, sum, merit(sum)));
                }
            }
            // Metropolis: a loss is taken with the probability that it is the logarithm of.
            let gain: i32 = changes
                .iter()
                .map(|&(cell, _, merit)| merit - merits[cell])
                .sum();
            if gain * 2 / TWICE_THE_TEMPERATURE >= eighths(1 + rng.below(1 << 32)) - 8 * 32 {
                pixels[at] = new;
                for &(cell, sum, merit) in &changes {
                    (sums[cell], merits[cell]) = (sum, merit);
                }
            }
        }
        sums.into_iter()
            .map(|sum| look_up(sum).map_or(OFF_THE_MAP, |entry| entry.1))
            .collect()
    }
}
