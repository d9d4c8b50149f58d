use std::collections::BTreeMap;

use super::{VariantId, Weights, bits};
use crate::math::random::Rng;

/// Words for which a set fits on the stack.
const FEW_WORDS: usize = 8;

/// The variants in the order in which a cell wants them. Weights choose only among equals.
#[derive(Debug)]
pub(crate) struct Preference {
    /// A set of variants for each cost, lowest first.
    tiers: Vec<Vec<u64>>,
}

impl Preference {
    /// From a cost for each variant.
    pub fn new(costs: impl ExactSizeIterator<Item = u32>) -> Self {
        let (words, mut tiers) = (bits::words_for(costs.len()), BTreeMap::new());
        for (variant, cost) in costs.enumerate() {
            let tier: &mut Vec<u64> = tiers.entry(cost).or_insert_with(|| vec![0; words]);
            bits::insert(tier, variant);
        }
        Self {
            tiers: tiers.into_values().collect(),
        }
    }

    pub fn is_among_first(&self, variant: VariantId, open: &[u64]) -> bool {
        let first = self.tiers.iter().find(|tier| bits::overlap(tier, open));
        first.is_some_and(|tier| bits::contains(tier, variant.into()))
    }

    /// How many costs are lower than that of the cheapest of some variants.
    pub fn rank(&self, variants: &[u64]) -> usize {
        self.tiers
            .iter()
            .take_while(|tier| !bits::overlap(tier, variants))
            .count()
    }

    pub fn is_indifferent(&self, open: &[u64]) -> bool {
        self.tiers.iter().any(|tier| bits::is_subset(open, tier))
    }

    /// Draws by weight among the cheapest of `open`. A weight of 0 still comes after all others.
    pub fn draw(
        &self,
        weights: &Weights,
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let has_weight = |tier: &&Vec<u64>| {
            let mut words = tier.iter().zip(open).zip(weights.zeros());
            words.any(|((tier, open), zeros)| tier & open & !zeros != 0)
        };
        let is_open = |tier: &&Vec<u64>| bits::overlap(tier, open);
        let tier = self
            .tiers
            .iter()
            .find(has_weight)
            .or_else(|| self.tiers.iter().find(is_open))?;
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
            None => weights.draw(cheapest, neighbors, rng),
        }
    }
}
