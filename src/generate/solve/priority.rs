//! How soon a cell is decided, as one of 64 priorities. Lower goes first.
//!
//! A domain's entropy, or its size, is rounded to a priority from 0 to 61. So few priorities allow
//! a queue with constant-time operations, and integers make every machine order cells alike. Every
//! rounding here decides which cell is drawn next, so all of it is frozen.

use super::CellChoice;
use crate::generate::{
    math::log::log2,
    rules::{Weights, bits},
};

/// The number of priorities.
pub(super) const COUNT: usize = 64;
/// The priority of a cell that needs no decision. The queue never gives out such a cell.
pub(super) const DECIDED: u8 = 63;
/// The priority of an open cell that is to wait for all others.
pub(super) const POSTPONED: u8 = 62;
/// The last priority that a domain can get by its entropy or its size.
const LAST: u64 = POSTPONED as u64 - 1;
/// The heaviest weight is cut down to this many bits, so that no sum overflows.
const WEIGHT_BITS: u32 = 24;

/// The priority of a domain by its entropy, and its priority by its size. Both are remembered,
/// since searches that choose cells differently share what is known of a domain.
#[derive(Clone, Copy)]
pub(super) struct PriorityPair([u8; 2]);

impl PriorityPair {
    pub const DECIDED: Self = Self([DECIDED; 2]);

    /// Cuts both priorities down to [`LAST`].
    fn new(by_entropy: u64, by_size: u64) -> Self {
        Self([by_entropy.min(LAST) as u8, by_size.min(LAST) as u8])
    }

    /// The priority that counts under a way of choosing cells.
    #[inline(always)]
    pub fn under(self, choice: CellChoice) -> u8 {
        self.0[usize::from(choice == CellChoice::FewestOptions)]
    }
}

/// The tables from which the priorities of any domain of one model are worked out.
pub(super) struct Priorities {
    /// For each variant of weight `w`, the two terms of entropy: `w` and `w * log2(w)`.
    terms: Vec<(u64, u64)>,
    /// The entropy of all variants at equal weights, which maps to [`LAST`].
    most_entropy: u64,
    /// Entry `n - 1` is for a domain of `n` variants that all weigh the same.
    of_counts: Vec<PriorityPair>,
}

impl Priorities {
    pub fn new(weights: &Weights) -> Self {
        let plain = weights.plain();
        let heaviest = plain.iter().copied().fold(1, u64::max);
        let excess_bits = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        let weights = plain.iter().map(|weight| (weight >> excess_bits).max(1));
        let most_entropy = log2(plain.len().max(2) as u64);
        let of_count =
            |count: u64| PriorityPair::new(log2(count) * LAST / most_entropy, by_size(count));
        Self {
            terms: weights
                .map(|weight| (weight, weight * log2(weight)))
                .collect(),
            most_entropy,
            of_counts: (1..=plain.len() as u64).map(of_count).collect(),
        }
    }

    /// The priorities of a domain, which must not be empty.
    pub fn of(&self, domain: &[u64]) -> PriorityPair {
        let by_entropy = self.entropy(domain) * LAST / self.most_entropy;
        let by_size = self
            .of_count(bits::count(domain))
            .under(CellChoice::FewestOptions);
        PriorityPair::new(by_entropy, by_size.into())
    }

    /// The priorities of a domain of `count` variants, at least 1, as if they all weighed the same.
    /// A lazy search uses this to avoid looking at a large domain.
    #[inline]
    pub fn of_count(&self, count: usize) -> PriorityPair {
        self.of_counts[count - 1]
    }

    /// The Shannon entropy of a draw from a domain, in bits with 16 binary places: `log2(sum(w)) -
    /// sum(w * log2(w)) / sum(w)`.
    fn entropy(&self, domain: &[u64]) -> u64 {
        let mut total = 0;
        let mut weighted_logs = 0;
        for variant in bits::members(domain) {
            let (weight, weighted_log) = self.terms[variant];
            total += weight;
            weighted_logs += weighted_log;
        }
        log2(total).saturating_sub(weighted_logs / total)
    }
}

/// The priority of a domain by its number of variants. Below 32 it is that number. From there on,
/// four priorities share each doubling.
fn by_size(count: u64) -> u64 {
    if count < 32 {
        count
    } else {
        12 + 4 * log2(count) / log2(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::rules::VariantWeight;

    #[test]
    fn it_is_close_to_the_entropy_in_floating_point() {
        let weights = Vec::from_iter((0..100).map(|index| f64::from(index % 7 * index + 1)));
        let variant_weights = weights
            .iter()
            .map(|&weight| VariantWeight::plain(0, weight));
        let priorities = Priorities::new(&Weights::new(&Vec::from_iter(variant_weights), 4));
        for count in [1, 2, 9, 64, 100] {
            let total: f64 = weights[..count].iter().sum();
            let exact: f64 = weights[..count]
                .iter()
                .map(|weight| weight / total * (total / weight).log2())
                .sum();
            let found = priorities.entropy(&bits::full(count)) as f64 / 65536.0;
            assert!((found - exact).abs() < 0.003, "{found} against {exact}");
        }
    }
}
