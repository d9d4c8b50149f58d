//! A weighted draw in constant time, by Walker's alias method in integers.
//!
//! The total weight is cut into as many equal buckets as there are variants, so that each bucket is
//! shared by at most two variants. A draw picks a bucket evenly, and then one of its two. The order
//! in which buckets are built decides which variant a random word gives, so it is frozen.

use super::VariantId;
use crate::generate::math::random::Rng;

/// An equal share of the total weight, split between two variants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bucket {
    /// The first variant's part of the bucket, out of 2^64. The second variant has the rest.
    threshold: u64,
    variants: [VariantId; 2],
}

/// Appends the alias table of some variants to `buckets`: one bucket for each variant.
///
/// A variant of weight 0 is drawn only if all have weight 0, and then they are drawn evenly.
pub(crate) fn build(weights: impl Iterator<Item = (VariantId, u64)>, buckets: &mut Vec<Bucket>) {
    let mut light = Vec::with_capacity(64);
    light.extend(weights);
    let count = light.len() as u64;
    let mut total: u64 = light.iter().map(|(_, weight)| weight).sum();
    if total == 0 {
        light.iter_mut().for_each(|(_, weight)| *weight = 1);
        total = count;
    }
    // With every weight multiplied by `count`, a bucket holds exactly `total`. A variant is heavy
    // if it fills a bucket, and light if not.
    let mut heavy = Vec::with_capacity(light.len());
    light.retain_mut(|(variant, weight)| {
        *weight *= count;
        if *weight >= total {
            heavy.push((*variant, *weight));
        }
        *weight < total
    });
    // Each bucket takes a whole light variant, and is topped up by a heavy donor. When no light
    // variant is left, the donor fills the bucket alone.
    while let Some((donor, donor_weight)) = heavy.pop() {
        let (first, first_weight) = light.pop().unwrap_or((donor, 0));
        let threshold = ((u128::from(first_weight) << 64) / u128::from(total)) as u64;
        buckets.push(Bucket {
            threshold,
            variants: [first, donor],
        });
        match donor_weight - (total - first_weight) {
            0 if first == donor => {}
            left if left < total => light.push((donor, left)),
            left => heavy.push((donor, left)),
        }
    }
}

/// Draws from an alias table with one random word. `None` if the table is empty.
#[inline]
pub(crate) fn draw(buckets: &[Bucket], rng: &mut Rng) -> Option<VariantId> {
    // The high half of the product picks a bucket, and the low half one of its two variants.
    let scaled = u128::from(rng.word()) * buckets.len() as u128;
    let bucket = buckets.get((scaled >> 64) as usize)?;
    Some(bucket.variants[usize::from(scaled as u64 >= bucket.threshold)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_variant_gets_its_share_exactly() {
        for weights in [
            &[1u64][..],
            &[0, 0, 0],
            &[5, 0, 5],
            &[1, 1 << 50, 0, 7, 1 << 49],
            &[3; 7],
            &[1, 2, 3, 4, 5, 9],
        ] {
            let mut buckets = Vec::new();
            build((0..).zip(weights.iter().copied()), &mut buckets);
            let mut shares = vec![0.0; weights.len()];
            for Bucket {
                threshold,
                variants,
            } in &buckets
            {
                let first = *threshold as f64 / 2f64.powi(64);
                shares[usize::from(variants[0])] += first / buckets.len() as f64;
                shares[usize::from(variants[1])] += (1.0 - first) / buckets.len() as f64;
            }
            let total = weights.iter().sum::<u64>() as f64;
            for (&weight, share) in weights.iter().zip(shares) {
                let expected = if total == 0.0 {
                    1.0 / 3.0
                } else {
                    weight as f64 / total
                };
                assert!((share - expected).abs() <= expected * 1e-3, "{weights:?}");
            }
        }
    }
}
