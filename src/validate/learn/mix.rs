//! The share of each variant in a map, and how a world differs from that.

use std::collections::{HashMap, HashSet};

use crate::{
    generate::{fill::Example, math::log, rules::VariantId},
    tileset::{Catalog, Content},
};

/// A cell is favoured for what the world lacks within so many cells of it.
const AROUND: isize = 3;
/// A favour is in eighths of a doubling. One round follows a ratio of up to 4.
const MOST_LACK: i64 = 16;

pub(super) struct Mix {
    /// With a sum of 1.
    shares: Vec<f64>,
}

/// The logarithm of a ratio, in eighths of a doubling.
pub(super) fn eighths(above: f64, below: f64) -> i64 {
    let log = |value: f64| log::log2(((value * 256.0) as u64).max(1)) as i64;
    (log(above) - log(below)) / (1 << (log::PLACES - 3))
}

impl Mix {
    pub fn of_sample(content: &Content) -> Self {
        Self::of_amounts(
            content
                .variant_weights
                .iter()
                .map(|own| own.weight)
                .collect(),
        )
    }

    /// It also favours the map's cells as their weights ask. An object goes by the most extreme weight among its tiles.
    pub fn of_map(content: &Content, example: &mut Example) -> Self {
        let factor_of = |variant: VariantId| {
            let own = &content.variant_weights[usize::from(variant)];
            (own.weight / own.part).min(1e6)
        };
        let mut of_objects = HashMap::new();
        for (cell, variant) in example
            .sources()
            .filter(|&(cell, _)| example.motifs[cell] != 0)
        {
            let (known, own) = (
                of_objects.entry(example.motifs[cell]).or_insert(1.0),
                factor_of(variant),
            );
            if eighths(own, 1.0).abs() > eighths(*known, 1.0).abs() {
                *known = own;
            }
        }
        let (mut amounts, most) = (
            vec![0.0; content.variant_weights.len()],
            i64::from(Example::MAX_LOG_WEIGHT),
        );
        for (cell, variant) in Vec::from_iter(example.sources()) {
            let factor = of_objects
                .get(&example.motifs[cell])
                .copied()
                .unwrap_or(factor_of(variant));
            amounts[usize::from(variant)] += factor;
            example.log_weights[cell] = eighths(factor, 1.0).clamp(-most, most) as i8;
        }
        Self::of_amounts(amounts)
    }

    fn of_amounts(amounts: Vec<f64>) -> Self {
        let amounts = amounts.iter().map(|amount| amount.min(1e18));
        let total = amounts.clone().sum::<f64>().max(f64::MIN_POSITIVE);
        Self {
            shares: amounts.map(|amount| amount / total).collect(),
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

    /// Favours the parts of the map of which a world has too little: by one and a half times its lack if
    /// `caution` is 1, and less above that.
    pub fn calibrate(&self, example: &mut Example, world: &[VariantId], caution: u64) {
        let lack = |(count, share): (f64, &f64)| {
            eighths(share * world.len() as f64 + 1.0, count + 1.0).clamp(-MOST_LACK, MOST_LACK)
        };
        let lacks = Vec::from_iter(self.counts(world).into_iter().zip(&self.shares).map(lack));
        let (width, most) = (example.width as isize, i64::from(Example::MAX_LOG_WEIGHT));
        for (cell, _) in Vec::from_iter(example.sources()) {
            let around = (-AROUND..=AROUND).flat_map(|y| {
                (-AROUND..=AROUND).map(move |x| cell.wrapping_add_signed(y * width + x))
            });
            let around = around.filter_map(|other| lacks.get(usize::from(example.cells[other])));
            let (sum, count) = around.fold((0, 0), |(sum, count), lack| (sum + lack, count + 1));
            let log_weight =
                i64::from(example.log_weights[cell]) + 3 * sum / (count * (1 + caution as i64));
            example.log_weights[cell] = log_weight.clamp(-most, most) as i8;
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
