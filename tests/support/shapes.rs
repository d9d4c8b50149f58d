//! Measures of a world's large shapes: shares, streaks and grids.

use std::collections::BTreeMap;

use bevy_wfc_chunk::{CellPos, Land, PlacedTile, Proof};

/// A square of a world around the origin, with a number for what each cell is.
pub struct Survey {
    side: usize,
    cells: Vec<usize>,
    names: BTreeMap<String, usize>,
}

impl Survey {
    pub fn of_tiles(proof: Proof, seed: u64, side: usize) -> Self {
        Self::new(proof, seed, side, |tile| tile.name().into())
    }

    pub fn new(
        proof: Proof,
        seed: u64,
        side: usize,
        name_of: impl Fn(PlacedTile) -> String,
    ) -> Self {
        let mut land = Land::new(proof, seed);
        let half = side as i64 / 2;
        let cells = (-half..half).flat_map(|y| (-half..half).map(move |x| CellPos::new(x, y)));
        let mut chunks = Vec::from_iter(cells.clone().map(|cell| land.chunk_of(cell)));
        chunks.dedup();
        // Outward from the middle, as around a player.
        chunks.sort_by_key(|at| (at.x.abs().max(at.y.abs()), *at));
        chunks.dedup();
        land.request(chunks);
        land.finish();
        let mut names = BTreeMap::new();
        let number = |cell| {
            let next = names.len();
            *names
                .entry(name_of(land.tile(cell).unwrap()))
                .or_insert(next)
        };
        Self {
            side,
            cells: cells.map(number).collect(),
            names,
        }
    }

    pub fn shares(&self) -> BTreeMap<&str, f64> {
        self.names
            .keys()
            .map(|name| (&**name, self.share(name)))
            .collect()
    }

    pub fn share(&self, name: &str) -> f64 {
        let count = self
            .cells
            .iter()
            .filter(|&cell| Some(cell) == self.names.get(name))
            .count();
        count as f64 / self.cells.len() as f64
    }

    fn at(&self, x: usize, y: usize) -> usize {
        self.cells[y * self.side + x]
    }

    /// How many cells a row stays the same, on average.
    pub fn run_length(&self) -> f64 {
        self.cells.len() as f64 / self.cells.chunk_by(|a, b| a == b).count() as f64
    }

    /// By how much cells three apart are more alike along one diagonal than along the other, in the
    /// worst quadrant. Streaks that radiate from the spawn cancel out over the whole.
    pub fn streakiness(&self) -> f64 {
        let half = self.side / 2;
        let of_quadrant = |(west, south): (usize, usize)| {
            let cells = (south..south + half - 3)
                .flat_map(|y| (west..west + half - 3).map(move |x| (x, y)));
            let rising = cells
                .clone()
                .filter(|&(x, y)| self.at(x, y) == self.at(x + 3, y + 3))
                .count() as f64;
            let falling = cells
                .filter(|&(x, y)| self.at(x + 3, y) == self.at(x, y + 3))
                .count() as f64;
            rising.max(falling) / rising.min(falling) - 1.0
        };
        [(0, 0), (half, 0), (0, half), (half, half)]
            .map(of_quadrant)
            .into_iter()
            .fold(0.0, f64::max)
    }

    /// By how much the rows or columns at one place in a grid change more or less often than the mean.
    pub fn grid_strength(&self, period: usize) -> f64 {
        let mut worst: f64 = 0.0;
        for is_across in [false, true] {
            let mut rates = vec![Vec::new(); period];
            for line in 1..self.side {
                let at = |line, along| {
                    if is_across {
                        self.at(line, along)
                    } else {
                        self.at(along, line)
                    }
                };
                let changes =
                    (0..self.side).filter(|&along| at(line - 1, along) != at(line, along));
                rates[line % period].push(changes.count() as f64);
            }
            let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
            let rates = Vec::from_iter(rates.iter().map(|rates| mean(rates)));
            worst = rates
                .iter()
                .map(|rate| (rate / mean(&rates) - 1.0).abs())
                .fold(worst, f64::max);
        }
        worst
    }
}
