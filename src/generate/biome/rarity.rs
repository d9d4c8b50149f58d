//! Noise whose least value falls to each biome in proportion to its share.

use std::sync::LazyLock;

use crate::generate::math::{
    log::{self, log2},
    noise::{Noise, ONE},
    random::hash,
};

const BUCKET: i64 = 256;

/// For each bucket of noise values, `-log2` of the share of the plane that lies below it.
static RARITY: LazyLock<Vec<i64>> = LazyLock::new(|| {
    const SAMPLES: i64 = 1 << 13;
    let mut counts = vec![0; (ONE / BUCKET) as usize + 1];
    for sample in 0..SAMPLES {
        counts[(Noise::new(hash(0, sample, 0), 1000).at(0, 0) / BUCKET) as usize + 1] += 1;
    }
    // The 1 keeps every value above 0, and the curve falling where no sample lay.
    let below = counts.iter().scan(0, |sum, count| {
        *sum += 64 * count + 1;
        Some(*sum)
    });
    let below: Vec<u64> = below.collect();
    let all = log2(below[below.len() - 1]);
    let rarity = |&below| (all - log2(below)) as i64 + 1;
    below.iter().map(rarity).collect()
});

/// Turns noise into values that are distributed exponentially, below `32 << log::PLACES`.
///
/// Of several such, each divided by a share, each is the least on that share of the plane.
pub(super) fn exponential(value: i64) -> i64 {
    let ends = &RARITY[(value / BUCKET) as usize..];
    let (from, to) = (ends[0], ends[1]);
    (from + (to - from) * (value % BUCKET) / BUCKET).min((32 << log::PLACES) - 1)
}
