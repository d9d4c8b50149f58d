//! The widths and heights that a ground could have, judged by one row or column at a time.
//!
//! Each row of a ground of width `n` is a walk of `n` steps to the east that ends where it began.
//! Finding such closed walks is cheap, and rules out most sizes of a rigid set before any search.
//! On a chessboard, for example, only even sizes are left.

use crate::generate::{
    grid::Side,
    rules::{Patch, Rules, bits},
};

/// A set of lengths from 1 to [`Patch::MAX_PERIOD`], in which bit `n - 1` stands for length `n`.
type Lengths = u64;

/// The sizes at which some variant lies on a closed walk both east and north, smallest area first
/// and then squarest first. If `steps` do not suffice, more sizes are listed, never fewer.
pub(super) fn possible_sizes(rules: &Rules, steps: u64) -> Vec<(usize, usize)> {
    let widths = closed_walks(rules, Side::East, steps / 2);
    let heights = closed_walks(rules, Side::North, steps / 2);
    let mut sizes = Vec::new();
    for width in 1..=Patch::MAX_PERIOD {
        let mut fitting_heights: Lengths = 0;
        for (own_widths, own_heights) in widths.iter().zip(&heights) {
            if own_widths >> (width - 1) & 1 == 1 {
                fitting_heights |= own_heights;
            }
        }
        sizes.extend(bits::members(&[fitting_heights]).map(|bit| (width, bit + 1)));
    }
    sizes.sort_by_key(|&(width, height)| (width * height, width.abs_diff(height)));
    sizes
}

/// For each variant, the lengths of the walks towards `side` that can lead back to it.
fn closed_walks(rules: &Rules, side: Side, mut steps: u64) -> Vec<Lengths> {
    let mut lengths = vec![0; rules.variants()];
    for start in bits::members(&rules.everything()) {
        lengths[start] = closed_walks_from(rules, start, side, &mut steps);
    }
    lengths
}

/// The lengths for one variant. If the steps run out, every length counts as possible.
fn closed_walks_from(rules: &Rules, start: usize, side: Side, steps: &mut u64) -> Lengths {
    let mut reached = rules.allowed(start, side).to_vec();
    if bits::contains(&reached, start) {
        // A variant that may follow itself closes a walk of any length.
        return Lengths::MAX;
    }
    let mut next = reached.clone();
    let mut lengths = 0;
    for length in 1..=Patch::MAX_PERIOD {
        if *steps == 0 {
            return Lengths::MAX;
        }
        lengths |= Lengths::from(bits::contains(&reached, start)) << (length - 1);
        next.fill(0);
        for variant in bits::members(&reached) {
            bits::unite(&mut next, rules.allowed(variant, side));
            *steps = steps.saturating_sub(next.len() as u64 + 4);
        }
        std::mem::swap(&mut reached, &mut next);
    }
    lengths
}
