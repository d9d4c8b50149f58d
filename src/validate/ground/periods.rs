//! The widths and heights that a ground could have, judged by one row or column at a time.

use crate::generate::{
    grid::Side,
    rules::{Patch, Rules, bits},
};

pub(super) const MAX_PERIOD: usize = Patch::MAX_PERIOD;

/// For each variant, bit `n - 1` says whether `n` steps towards `side` can lead back to it.
/// Variants that the steps do not suffice for get every bit.
pub(super) fn loops(rules: &Rules, side: Side, steps: &mut u64) -> Vec<u64> {
    let mut loops = vec![0; rules.variants()];
    for start in bits::members(&rules.everything()) {
        let mut reached = rules.allowed(start, side).to_vec();
        let mut next = reached.clone();
        for length in 1..=MAX_PERIOD {
            if *steps == 0 {
                loops[start] = u64::MAX;
                break;
            }
            loops[start] |= u64::from(bits::contains(&reached, start)) << (length - 1);
            if loops[start] & 1 == 1 {
                loops[start] = u64::MAX;
                break;
            }
            next.fill(0);
            for variant in bits::members(&reached) {
                bits::unite(&mut next, rules.allowed(variant, side));
                *steps = steps.saturating_sub(next.len() as u64 + 4);
            }
            std::mem::swap(&mut reached, &mut next);
        }
    }
    loops
}

/// The sizes for which some variant is on a loop both ways, smallest first.
pub(super) fn sizes(rules: &Rules, steps: u64) -> Vec<(usize, usize)> {
    let [across, up] = [Side::East, Side::North].map(|side| loops(rules, side, &mut (steps / 2)));
    let mut sizes = Vec::new();
    for width in 1..=MAX_PERIOD {
        let fitting = across
            .iter()
            .zip(&up)
            .filter(|(across, _)| *across >> (width - 1) & 1 == 1);
        let heights = fitting.fold(0, |heights, (_, up)| heights | up);
        sizes.extend(bits::members(&[heights]).map(|bit| (width, bit + 1)));
    }
    sizes.sort_by_key(|&(width, height)| (width * height, width.abs_diff(height)));
    sizes
}
