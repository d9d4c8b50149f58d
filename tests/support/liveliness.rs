//! Whether a world looks generated or stamped.

use std::collections::BTreeMap;

use super::{Cells, Named};

pub type Mix = BTreeMap<Named, f64>;

pub fn mix(tiles: impl Iterator<Item = Named>) -> Mix {
    let mut counts = Mix::new();
    tiles.for_each(|tile| *counts.entry(tile).or_default() += 1.0);
    let total: f64 = counts.values().sum();
    counts
        .into_iter()
        .map(|(tile, count)| (tile, count / total))
        .collect()
}

pub fn total_variation(one: &Mix, other: &Mix) -> f64 {
    1.0 - one
        .iter()
        .map(|(tile, share)| share.min(other.get(tile).copied().unwrap_or(0.0)))
        .sum::<f64>()
}

/// How far the best shift of 12 to 96 cells, in any direction, takes a square window from matching
/// by chance (0) to matching in every cell (1).
pub fn repetition(cells: &Cells, side: i64) -> f64 {
    let mix = mix(cells.values().cloned());
    let chance: f64 = mix.values().map(|share| share * share).sum();
    let number = |x, y| mix.keys().position(|tile| *tile == cells[&(x, y)]).unwrap() as u8;
    let rows = Vec::from_iter((0..side).map(|y| Vec::from_iter((0..side).map(|x| number(x, y)))));
    let matching = |(dx, dy): (i64, usize)| {
        let first = dx.max(0) as usize;
        let second = (-dx).max(0) as usize;
        let same = rows
            .iter()
            .zip(&rows[dy..])
            .map(|(a, b)| count_equal(&a[first..], &b[second..]));
        same.sum::<u32>() as f64 / ((side - dx.abs()) * (side - dy as i64)) as f64
    };
    let shifts = (-96..=96i64).flat_map(|dx| (0..=96usize).map(move |dy| (dx, dy)));
    let best = shifts
        .filter(|&(dx, dy)| dx.abs() >= 12 || dy >= 12)
        .map(matching)
        .fold(0.0, f64::max);
    (best - chance) / (1.0 - chance)
}

fn count_equal(one: &[u8], other: &[u8]) -> u32 {
    one.iter().zip(other).map(|(a, b)| u32::from(a == b)).sum()
}
