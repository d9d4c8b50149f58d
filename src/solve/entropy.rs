//! Shannon entropy in integers, so that every machine orders cells alike.

use crate::{log::log2, rules::Weights};

/// The heaviest weight is cut down to this many bits, so that no sum overflows.
const WEIGHT_BITS: u32 = 24;

/// For each byte of a domain and each value of it, the sums of `w` and of `w * log w`.
pub(super) struct Entropy(Vec<(u64, u64)>);

impl Entropy {
    pub fn new(weights: &Weights) -> Self {
        let plain = weights.plain();
        let heaviest = plain.iter().copied().fold(1, u64::max);
        let excess = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        let mut sums = Vec::new();
        for byte in plain.chunks(8) {
            sums.extend((0..256).map(|value| {
                let open = (0..).zip(byte).filter(|(bit, _)| value >> bit & 1 == 1);
                let weights = open.map(|(_, weight)| (weight >> excess).max(1));
                weights.fold((0, 0), |sums, weight| {
                    (sums.0 + weight, sums.1 + weight * log2(weight))
                })
            }));
        }
        Self(sums)
    }

    /// In bits, with `log::PLACES` binary places. The domain must not be empty.
    pub fn of(&self, domain: &[u64]) -> u32 {
        let (mut total, mut weighted) = (0, 0);
        for (&word, sums) in domain
            .iter()
            .zip(self.0.chunks(8 * 256))
            .filter(|(word, _)| **word != 0)
        {
            for (byte, sums) in word.to_le_bytes().into_iter().zip(sums.chunks_exact(256)) {
                total += sums[usize::from(byte)].0;
                weighted += sums[usize::from(byte)].1;
            }
        }
        log2(total).saturating_sub(weighted / total) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::{Odds, bits};

    #[test]
    fn it_is_close_to_the_entropy_in_floating_point() {
        let weights = Vec::from_iter((0..100).map(|index| f64::from(index % 7 * index + 1)));
        let odds = weights.iter().map(|&weight| Odds::plain(0, weight));
        let entropy = Entropy::new(&Weights::new(&Vec::from_iter(odds), 4));
        for count in [1, 2, 9, 64, 100] {
            let total: f64 = weights[..count].iter().sum();
            let exact: f64 = weights[..count]
                .iter()
                .map(|weight| weight / total * (total / weight).log2())
                .sum();
            let found = f64::from(entropy.of(&bits::full(count))) / 65536.0;
            assert!((found - exact).abs() < 0.003, "{found} against {exact}");
        }
    }
}
