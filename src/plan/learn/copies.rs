//! Measures how much of a world is a plain copy of its map.
//!
//! A collage of large pieces has the map's mix of tiles, but a player would see the same scenes
//! again and again. Every square of the world is therefore looked up, by its hash, among the
//! squares of the map.

use std::collections::HashSet;

use crate::generate::{
    fill::Example,
    math::random::hash,
    rules::{Patch, VariantId},
};

/// The side of a square that a player would know again, in cells.
const SIDE: usize = 12;

/// The hash of each square of a map.
pub(super) struct MapSquares(HashSet<u64>);

impl MapSquares {
    pub fn of(example: &Example) -> Self {
        let hashes = square_hashes(&example.cells, example.width as usize);
        Self(hashes.into_iter().collect())
    }

    /// The share of a world's squares that the map has too, from 0 to 1. Squares of a single
    /// variant do not count, since nobody knows a blank field again.
    pub fn share_copied(&self, world: &Patch) -> f64 {
        let mut blank_squares = HashSet::new();
        for &variant in HashSet::<_>::from_iter(&world.cells) {
            blank_squares.extend(square_hashes(&[variant; SIDE * SIDE], SIDE));
        }
        let mut squares = square_hashes(&world.cells, world.width);
        squares.retain(|square| !blank_squares.contains(square));
        let copied = squares.iter().filter(|square| self.0.contains(square));
        copied.count() as f64 / squares.len().max(1) as f64
    }
}

/// The hash of every square in rows of `width` cells. Each run of `SIDE` cells in a row is hashed
/// once, and a square's hash combines those of its runs.
fn square_hashes(cells: &[VariantId], width: usize) -> Vec<u64> {
    let hash_run = |run: &[VariantId]| run.iter().fold(0, |sum, &each| hash(sum, each.into(), 0));
    let hash_runs = |row: &[VariantId]| Vec::from_iter(row.windows(SIDE).map(hash_run));
    let runs_by_row = Vec::from_iter(cells.chunks(width).map(hash_runs));
    let mut hashes = Vec::new();
    for rows in runs_by_row.windows(SIDE) {
        let hash_square = |x: usize| rows.iter().fold(0, |sum, runs| hash(sum ^ runs[x], 0, 0));
        hashes.extend((0..rows[0].len()).map(hash_square));
    }
    hashes
}
