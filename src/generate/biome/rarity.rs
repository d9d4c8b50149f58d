//! Reshapes noise so that its values are distributed exponentially.
//!
//! `regions` needs that for its race. The method is inverse transform sampling: a value is replaced
//! by its *rarity*, which is `-log2` of the part of the plane on which the noise is lower. That
//! part is measured once, on a fixed sample and in integers, so it is the same on every machine.
//! The table decides saved land, and may not change.

use std::sync::LazyLock;

use crate::generate::math::{
    log::{self, log2},
    noise::{Noise, ONE},
    random::hash,
};

/// The width of one bucket of the histogram, in units of the noise.
const BUCKET: i64 = 256;
const SAMPLES: i64 = 1 << 13;

/// The rarity at the start of each bucket and at the end of the last, with [`log::PLACES`] binary
/// places.
static RARITY: LazyLock<Vec<i64>> = LazyLock::new(measure_rarity);

fn measure_rarity() -> Vec<i64> {
    // Bucket `n` is counted at `n + 1`, so that the running sum at `n` is of the buckets below it.
    let mut counts: Vec<u64> = vec![0; (ONE / BUCKET) as usize + 1];
    for sample in 0..SAMPLES {
        let value = Noise::new(hash(0, sample, 0), 1000).at(0, 0);
        counts[(value / BUCKET) as usize + 1] += 1;
    }
    let mut total = 0;
    let mut sums = Vec::with_capacity(counts.len());
    for count in counts {
        // The 1 keeps every sum above 0, and keeps the curve falling where no sample lay.
        total += 64 * count + 1;
        sums.push(total);
    }
    let rarity = |below: u64| (log2(total) - log2(below)) as i64 + 1;
    sums.into_iter().map(rarity).collect()
}

/// The rarity of a value of [`Noise`]. It is above 0 and below `32 << log::PLACES`.
pub(super) fn exponential(value: i64) -> i64 {
    let bucket = (value / BUCKET) as usize;
    let at_start = RARITY[bucket];
    let at_end = RARITY[bucket + 1];
    let rarity = at_start + (at_end - at_start) * (value % BUCKET) / BUCKET;
    rarity.min((32 << log::PLACES) - 1)
}
