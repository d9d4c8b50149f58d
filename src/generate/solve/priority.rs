//! How soon a cell is decided, as one of 64 priorities. Integers make every machine order cells alike.

use crate::generate::{
    math::log::log2,
    rules::{Weights, bits},
};

pub(crate) const COUNT: usize = 64;
pub(crate) const DECIDED: u8 = 63;
pub(crate) const POSTPONED: u8 = 62;
const LAST: u64 = POSTPONED as u64 - 1;
/// The heaviest weight is cut down to this many bits, so that no sum overflows.
const WEIGHT_BITS: u32 = 24;

pub(crate) struct Priorities {
    /// For each variant, `w` and `w * log w`.
    terms: Vec<(u64, u64)>,
    most_entropy: u64,
    /// The priorities of each number of variants, if all weigh the same.
    of_counts: Vec<[u8; 2]>,
}

impl Priorities {
    pub fn new(weights: &Weights) -> Self {
        let plain = weights.plain();
        let heaviest = plain.iter().copied().fold(1, u64::max);
        let excess = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        let weights = plain.iter().map(|weight| (weight >> excess).max(1));
        let most_entropy = log2(plain.len().max(2) as u64);
        let of_count = |count: u64| {
            // Past 32, each priority holds a fifth more than the one before.
            let by_count = if count < 32 {
                count
            } else {
                12 + 4 * log2(count) / log2(2)
            };
            [log2(count) * LAST / most_entropy, by_count].map(|priority| priority.min(LAST) as u8)
        };
        Self {
            terms: weights
                .map(|weight| (weight, weight * log2(weight)))
                .collect(),
            most_entropy,
            of_counts: (1..=plain.len() as u64).map(of_count).collect(),
        }
    }

    /// By entropy and by the number of variants. The set must not be empty.
    pub fn of(&self, set: &[u64]) -> [u8; 2] {
        [
            (self.entropy(set) * LAST / self.most_entropy).min(LAST) as u8,
            self.of_count(bits::count(set))[1],
        ]
    }

    /// The same for a set of which only the size is known, as if all its variants weighed the same.
    #[inline]
    pub fn of_count(&self, count: usize) -> [u8; 2] {
        self.of_counts[count - 1]
    }

    /// Shannon's, in bits, with `log::PLACES` binary places.
    fn entropy(&self, set: &[u64]) -> u64 {
        let terms = bits::members(set).map(|variant| self.terms[variant]);
        let (total, weighted) = terms.fold((0, 0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
        log2(total).saturating_sub(weighted / total)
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
