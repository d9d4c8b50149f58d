//! Weights of which some have another value in each cell.
//!
//! A draw gives exactly what it would from a table that was made for the cell, without the cost of one.

use std::collections::BTreeMap;

use super::{
    VariantId, VariantWeight, Weights,
    weights::{Scale, draw_by},
};
use crate::generate::math::random::Rng;

/// A variant's weight, and the number of the cell's value that takes its place, if one does.
type Entry = (VariantWeight, Option<usize>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Varying {
    variants: Vec<Entry>,
    /// The heaviest of those that take the same value and clump alike. No other has a part in the scale.
    heaviest: Vec<Entry>,
}

impl Varying {
    /// A variant that takes a value gets its [part](VariantWeight::part_of) of it, which must not round to 0.
    pub fn weights(mut variants: Vec<Entry>, sides: usize) -> Weights {
        let mut heaviest = BTreeMap::new();
        for (own, value) in &mut variants {
            if value.is_some() {
                // So light that the table has the scale of the other weights.
                own.weight = if own.part > 0.0 {
                    f64::MIN_POSITIVE
                } else {
                    0.0
                };
            }
            let size = |each: &VariantWeight| {
                if value.is_some() {
                    each.part
                } else {
                    each.weight
                }
            };
            let known = heaviest
                .entry((*value, own.clump.to_bits()))
                .or_insert((*own, *value));
            if size(own) > size(&known.0) {
                known.0 = *own;
            }
        }
        let mut weights =
            Weights::new(&Vec::from_iter(variants.iter().map(|entry| entry.0)), sides);
        weights.varying = Some(Box::new(Self {
            variants,
            heaviest: heaviest.into_values().collect(),
        }));
        weights
    }

    /// `table` is the one that this came with.
    pub(super) fn draw(
        &self,
        table: &Weights,
        values: &[f64],
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let here = |&(own, value): &Entry| VariantWeight {
            weight: value.map_or(own.weight, |number| own.part_of(values[number])),
            ..own
        };
        let scale = Scale::of(self.heaviest.iter().map(here), table.most_alike());
        let is_scale_the_same = scale == table.scale;
        let weight = |variant: usize| match &self.variants[variant] {
            (_, None) if is_scale_the_same => table.beside(variant, neighbors),
            entry => scale.integer(here(entry), table.alike(variant, neighbors)),
        };
        draw_by(weight, open, rng)
    }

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
            let (own_table, table) = (Weights::new(&plain, 4), Varying::weights(variants, 4));
            assert_eq!(table.zeros(), own_table.zeros());
            let (mut one, mut other) = (
                Rng::new(seed, Purpose::Rim, 0, 0),
                Rng::new(seed, Purpose::Rim, 0, 0),
            );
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
