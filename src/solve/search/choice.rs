//! Which variant a cell tries, where a plain draw by weight will not do.

use super::{Search, Sets};
use crate::{
    grid::Side,
    random::Stream,
    rules::{VariantId, bits},
};

impl<S: Sets> Search<'_, S> {
    pub(super) fn choose(
        &self,
        cell: usize,
        is_retry: bool,
        stream: &mut Stream,
    ) -> Option<VariantId> {
        let is_open = |&variant: &VariantId| bits::contains(self.domains.of(cell), variant.into());
        if let Some(preferred) = self.board.preferred.get(cell).copied().filter(is_open) {
            return Some(preferred);
        }
        let weights = (self.board.weights.as_ref()).map_or(&self.kit.weights, |map| map.at(cell));
        if is_retry && self.style.least_conflicting {
            return weights.draw(&self.least_conflicting(cell), &[], stream);
        }
        let (mut decided, mut count) = ([0; 6], 0);
        if weights.clumps() {
            for (_, variant) in self.decided_neighbors(cell) {
                decided[count] = variant;
                count += 1;
            }
        }
        weights.draw(self.domains.of(cell), &decided[..count], stream)
    }

    /// The open variants that leave the cell's neighbours the most options. Weight 0 still goes last.
    fn least_conflicting(&self, cell: usize) -> Vec<u64> {
        let merit = |variant: usize| {
            let options = self.domains.neighbors(cell).map(|(side, other)| {
                let allowed = self.kit.rules.allowed(variant, side);
                bits::members(self.domains.of(other))
                    .filter(|&each| bits::contains(allowed, each))
                    .count()
            });
            (
                self.kit.weights.plain()[variant] > 0,
                options.sum::<usize>(),
            )
        };
        let merits = Vec::from_iter(
            bits::members(self.domains.of(cell)).map(|variant| (merit(variant), variant)),
        );
        let most = merits.iter().map(|&(merit, _)| merit).max();
        let mut best = vec![0; self.domains.of(cell).len()];
        for (_, variant) in merits.into_iter().filter(|&(merit, _)| Some(merit) == most) {
            bits::insert(&mut best, variant);
        }
        best
    }

    fn decided_neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, VariantId)> {
        let neighbors = self.domains.neighbors(cell);
        neighbors.filter_map(|(side, other)| Some((side, self.domains.decided(other)?)))
    }
}
