//! Weights that a game's function sets anew in each cell, such as oaks that thin out to the west.
//!
//! A [`Weights`] table for every cell would cost too much. So one table says which variants take
//! their weight from which of the cell's *values*, and a draw works out only the integers that it
//! needs. The draw gives exactly what a table that was made for the cell would give.

use std::collections::BTreeMap;

use super::{
    VariantId, VariantWeight, Weights,
    weights::{WeightScale, draw_by},
};
use crate::generate::math::random::Rng;

/// A variant's weight as written, and the index of the cell's value that replaces it, if one does.
type WeightSource = (VariantWeight, Option<usize>);

/// Where each variant's weight comes from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Varying {
    variants: Vec<WeightSource>,
    /// The heaviest variant of each group that takes the same value and has the same clump factor.
    /// Only these can decide a cell's [`WeightScale`], so a draw need not look at every variant.
    heaviest: Vec<WeightSource>,
}

impl Varying {
    /// The table for cells with `sides` sides, in which some variants take their weights from the
    /// cell.
    ///
    /// Such a variant gets its [part](VariantWeight::part_of) of the cell's value. That product
    /// must not round to 0, since the table decides once for all cells which weights are 0.
    pub fn weights(mut variants: Vec<WeightSource>, sides: usize) -> Weights {
        let mut heaviest = BTreeMap::new();
        for (written, value) in &mut variants {
            let varies = value.is_some();
            if varies {
                // A stand-in so light that the fixed weights alone decide the table's scale.
                written.weight = if written.part > 0.0 {
                    f64::MIN_POSITIVE
                } else {
                    0.0
                };
            }
            let size = |each: &VariantWeight| if varies { each.part } else { each.weight };
            let group = (*value, written.clump.to_bits());
            let (heaviest_yet, _) = heaviest.entry(group).or_insert((*written, *value));
            if size(written) > size(heaviest_yet) {
                *heaviest_yet = *written;
            }
        }
        let fixed = Vec::from_iter(variants.iter().map(|&(written, _)| written));
        let mut table = Weights::new(&fixed, sides);
        table.varying = Some(Box::new(Self {
            variants,
            heaviest: heaviest.into_values().collect(),
        }));
        table
    }

    /// Draws as [`Weights::draw`] does, for a cell with these `values`. `table` must be the table
    /// that holds `self`.
    pub(super) fn draw(
        &self,
        table: &Weights,
        values: &[f64],
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let in_cell = |&(written, value): &WeightSource| VariantWeight {
            weight: value.map_or(written.weight, |index| written.part_of(values[index])),
            ..written
        };
        let scale = WeightScale::of(self.heaviest.iter().map(in_cell), table.most_alike());
        let has_scale_of_table = scale == table.scale;
        let weight = |variant: usize| match &self.variants[variant] {
            (_, None) if has_scale_of_table => table.beside(variant, neighbors),
            source => scale.integer(in_cell(source), table.alike(variant, neighbors)),
        };
        draw_by(weight, open, rng)
    }

    /// The memory of the two lists.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.variants[..]) + size_of_val(&self.heaviest[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{math::random::Purpose, rules::bits};

    #[test]
    fn a_draw_is_that_of_a_table_made_for_the_cell() {
        let sizes = [1e-200, 1e-9, 0.3, 1.0, 2.5, 7.0, 1e9, f64::MAX];
        for seed in 0..2000 {
            let rng = &mut Rng::new(seed, Purpose::Ground, 0, 0);
            let values = [0; 2].map(|_| sizes[rng.index(8)]);
            let variants = Vec::from_iter((0..9).map(|_| {
                let own = VariantWeight {
                    kind: rng.index(3),
                    weight: sizes[rng.index(7)] * rng.index(3) as f64,
                    clump: [1.0, 0.5, 40.0][rng.index(1 + seed as usize % 3)],
                    part: rng.index(5) as f64 / 3.0,
                };
                (own, [None, None, Some(0), Some(1)][rng.index(4)])
            }));
            let mut plain = Vec::from_iter(variants.iter().map(|entry| entry.0));
            for (own, (_, value)) in plain.iter_mut().zip(&variants) {
                if let Some(number) = value {
                    own.weight = (values[*number] * own.part).min(f64::MAX);
                }
            }
            let own_table = Weights::new(&plain, 4);
            let table = Varying::weights(variants, 4);
            assert_eq!(table.zeros(), own_table.zeros());
            let mut one = Rng::new(seed, Purpose::Rim, 0, 0);
            let mut other = Rng::new(seed, Purpose::Rim, 0, 0);
            for _ in 0..20 {
                let chosen = rng.word();
                let open = bits::those(9, |variant| chosen >> variant & 1 == 1);
                let neighbors =
                    Vec::from_iter((0..rng.index(5)).map(|_| rng.index(9) as VariantId));
                let drawn = table
                    .varying
                    .as_ref()
                    .unwrap()
                    .draw(&table, &values, &open, &neighbors, &mut one);
                assert_eq!(
                    drawn,
                    own_table.draw(&open, &neighbors, &mut other),
                    "seed {seed}"
                );
            }
        }
    }
}
