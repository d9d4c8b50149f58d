//! The share of each variant in a map, and how a world differs from that.

use std::collections::HashSet;

use crate::{
    math::log,
    rules::VariantId,
    solve::Example,
    tileset::{Catalog, Content},
};

/// A cell is favoured for what the world lacks within so many cells of it.
const AROUND: isize = 3;
/// A favour is in eighths of a doubling. One round follows a ratio of up to 4.
const MOST_LACK: i64 = 16;

pub(super) struct Mix {
    /// With a sum of 1.
    shares: Vec<f64>,
    /// For each variant, the author's factor on its count, as a favour.
    factors: Vec<i8>,
}

/// The logarithm of a ratio, in eighths of a doubling.
pub(super) fn eighths(above: f64, below: f64) -> i64 {
    let log = |value: f64| log::log2(((value * 256.0) as u64).max(1)) as i64;
    (log(above) - log(below)) / (1 << (log::PLACES - 3))
}

impl Mix {
    pub fn of_map(content: &Content) -> Self {
        let weights = content.variant_weights.iter();
        let total = weights
            .clone()
            .map(|own| own.weight.min(1e18))
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let most = i64::from(Example::MOST_FAVOUR);
        Self {
            shares: weights
                .clone()
                .map(|own| own.weight.min(1e18) / total)
                .collect(),
            factors: weights
                .map(|own| eighths(own.weight, own.part).clamp(-most, most) as i8)
                .collect(),
        }
    }

    pub fn share(&self, variant: usize) -> f64 {
        self.shares[variant]
    }

    pub fn counts(&self, world: &[VariantId]) -> Vec<f64> {
        let mut counts = vec![0.0; self.shares.len()];
        world
            .iter()
            .for_each(|&variant| counts[usize::from(variant)] += 1.0);
        counts
    }

    /// The total variation: the part of a world that would have to change for it to have these shares.
    pub fn distance(&self, world: &[VariantId]) -> f64 {
        let differences = self
            .counts(world)
            .into_iter()
            .zip(&self.shares)
            .map(|(count, share)| (count / world.len() as f64 - share).abs());
        differences.sum::<f64>() / 2.0
    }

    pub fn favour_as_weighted(&self, example: &mut Example) {
        for (cell, variant) in Vec::from_iter(example.sources()) {
            example.favours[cell] = self.factors[usize::from(variant)];
        }
    }

    /// Favours the parts of the map of which a world has too little: by one and a half times its lack if
    /// `caution` is 1, and less above that.
    pub fn calibrate(&self, example: &mut Example, world: &[VariantId], caution: u64) {
        let lack = |(count, share): (f64, &f64)| {
            eighths(share * world.len() as f64 + 1.0, count + 1.0).clamp(-MOST_LACK, MOST_LACK)
        };
        let lacks = Vec::from_iter(self.counts(world).into_iter().zip(&self.shares).map(lack));
        let (width, most) = (example.width as isize, i64::from(Example::MOST_FAVOUR));
        for (cell, _) in Vec::from_iter(example.sources()) {
            let around = (-AROUND..=AROUND).flat_map(|y| {
                (-AROUND..=AROUND).map(move |x| cell.wrapping_add_signed(y * width + x))
            });
            let around = around.filter_map(|other| lacks.get(usize::from(example.cells[other])));
            let (sum, count) = around.fold((0, 0), |(sum, count), lack| (sum + lack, count + 1));
            let favour =
                i64::from(example.favours[cell]) + 3 * sum / (count * (1 + caution as i64));
            example.favours[cell] = favour.clamp(-most, most) as i8;
        }
    }
}

/// The share of a map's different tiles that a world has.
pub(super) fn tiles_seen(catalog: &Catalog, world: &[VariantId]) -> f64 {
    let tiles = |variants: HashSet<usize>| {
        let parts = variants
            .into_iter()
            .flat_map(|variant| catalog.variants[variant].parts.iter());
        HashSet::<_>::from_iter(parts.map(|part| &part.source.id)).len() as f64
    };
    tiles(world.iter().map(|&variant| variant.into()).collect())
        / tiles((0..catalog.variants.len()).collect()).max(1.0)
}
