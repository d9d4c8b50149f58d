//! Grounds: patches that tile the plane by repetition.
//!
//! `search` finds one for any rules, at the sizes that `periods` leaves possible. `plain` picks a
//! ground of a single tile for a guided world, without a search.

mod periods;
mod plain;
mod search;

use std::collections::HashMap;

pub(super) use plain::{PlainGround, one_tile, plain_under_guide};
pub(crate) use search::smallest_untileable_square;
pub(super) use search::{GroundSearch, GroundVerdict, roomy_grounds};

use crate::generate::rules::Patch;

/// A score that grows with the number of variants in a patch, and with how evenly they are used.
/// It is the sum of the square roots of their shares, in fixed point.
pub(super) fn variety(patch: &Patch) -> u64 {
    let mut counts = HashMap::new();
    for variant in &patch.cells {
        *counts.entry(variant).or_insert(0u64) += 1;
    }
    let root_of_share = |count: &u64| ((count << 24) / patch.cells.len() as u64).isqrt();
    counts.values().map(root_of_share).sum()
}
