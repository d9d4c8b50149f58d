//! How much of a world is a plain copy of its map.

use std::collections::HashSet;

use crate::generate::{
    fill::Example,
    math::random::hash,
    rules::{Patch, VariantId},
};

/// A square of this side is one that a player would know again.
const SIDE: usize = 12;

/// A hash of each square of a map.
pub(super) struct Windows(HashSet<u64>);

impl Windows {
    pub fn of(example: &Example) -> Self {
        Self(
            hashes(&example.cells, example.width as usize)
                .into_iter()
                .collect(),
        )
    }

    /// Among the squares of a world that have more than one variant.
    pub fn share_copied(&self, world: &Patch) -> f64 {
        let variants = HashSet::<_>::from_iter(&world.cells).into_iter();
        let blank = HashSet::<_>::from_iter(
            variants.flat_map(|&variant| hashes(&[variant; SIDE * SIDE], SIDE)),
        );
        let mut squares = hashes(&world.cells, world.width);
        squares.retain(|square| !blank.contains(square));
        squares
            .iter()
            .filter(|square| self.0.contains(square))
            .count() as f64
            / squares.len().max(1) as f64
    }
}

fn hashes(cells: &[VariantId], width: usize) -> Vec<u64> {
    let of_run = |run: &[VariantId]| {
        run.iter()
            .fold(0, |sum, &variant| hash(sum, variant.into(), 0))
    };
    let rows = Vec::from_iter(
        cells
            .chunks(width)
            .map(|row| Vec::from_iter(row.windows(SIDE).map(of_run))),
    );
    let of_square =
        |rows: &[Vec<u64>], x: usize| rows.iter().fold(0, |sum, row| hash(sum ^ row[x], 0, 0));
    rows.windows(SIDE)
        .flat_map(|rows| (0..rows[0].len()).map(move |x| of_square(rows, x)))
        .collect()
}
