use std::collections::BTreeMap;

use super::{VariantId, bits};

/// Words for which a set fits on the stack.
const FEW_WORDS: usize = 8;

/// The variants in the order in which a cell wants them. Weights choose only among equals.
#[derive(Debug)]
pub(crate) struct Preference {
    /// Two of one world that have the same are equal.
    pub key: u64,
    /// A set of variants for each cost, lowest first, end to end.
    tiers: Vec<u64>,
}

impl Preference {
    /// From a cost for each variant.
    pub fn new(key: u64, costs: impl ExactSizeIterator<Item = u32>) -> Self {
        let (words, mut tiers) = (bits::words_for(costs.len()), BTreeMap::new());
        for (variant, cost) in costs.enumerate() {
            let tier: &mut Vec<u64> = tiers.entry(cost).or_insert_with(|| vec![0; words]);
            bits::insert(tier, variant);
        }
        Self {
            key,
            tiers: tiers.into_values().flatten().collect(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.tiers[..])
    }

    pub fn is_among_first(&self, variant: VariantId, open: &[u64]) -> bool {
        let first = self
            .tiers
            .chunks(open.len())
            .find(|tier| bits::overlap(tier, open));
        first.is_some_and(|tier| bits::contains(tier, variant.into()))
    }

    /// How many costs are lower than that of the cheapest of some variants.
    pub fn rank(&self, variants: &[u64]) -> usize {
        self.tiers
            .chunks(variants.len())
            .take_while(|tier| !bits::overlap(tier, variants))
            .count()
    }

    pub fn is_indifferent(&self, open: &[u64]) -> bool {
        self.tiers
            .chunks(open.len())
            .any(|tier| bits::is_subset(open, tier))
    }

    /// The set of the variants of the lowest cost that any of `open` has. A weight of 0 still comes after all others.
    #[inline]
    pub fn first_tier(&self, zeros: &[u64], open: &[u64]) -> Option<&[u64]> {
        let has_weight = |tier: &&[u64]| {
            let mut words = tier.iter().zip(open).zip(zeros);
            words.any(|((tier, open), zeros)| tier & open & !zeros != 0)
        };
        let tiers = || self.tiers.chunks(open.len());
        tiers()
            .find(has_weight)
            .or_else(|| tiers().find(|tier| bits::overlap(tier, open)))
    }

    /// One of `open` that is in the first tier. If there are several, `by_weight` chooses.
    #[inline]
    pub fn draw(
        &self,
        zeros: &[u64],
        open: &[u64],
        by_weight: impl FnOnce(&[u64]) -> Option<VariantId>,
    ) -> Option<VariantId> {
        let tier = self.first_tier(zeros, open)?;
        let (mut few, mut many) = ([0; FEW_WORDS], Vec::new());
        let cheapest = few.get_mut(..open.len()).unwrap_or_else(|| {
            many.resize(open.len(), 0);
            &mut many
        });
        for ((word, tier), open) in cheapest.iter_mut().zip(tier).zip(open) {
            *word = tier & open;
        }
        match bits::only_member(cheapest) {
            Some(only) => Some(only as VariantId),
            None => by_weight(cheapest),
        }
    }
}
