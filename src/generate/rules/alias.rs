//! A weighted draw in constant time, by Walker's alias method in integers.

use super::VariantId;
use crate::generate::math::random::Rng;

/// One of as many equal parts of the whole weight as there are variants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bucket {
    /// Below this, out of 2^64, the first variant is drawn.
    threshold: u64,
    variants: [VariantId; 2],
}

/// Appends a part for each variant. Weight 0 is drawn only if all have it, and then evenly.
pub(crate) fn build(weights: impl Iterator<Item = (VariantId, u64)>, buckets: &mut Vec<Bucket>) {
    let mut light = Vec::with_capacity(64);
    light.extend(weights);
    let mut total: u64 = light.iter().map(|(_, weight)| weight).sum();
    if total == 0 {
        light.iter_mut().for_each(|(_, weight)| *weight = 1);
        total = light.len() as u64;
    }
    // Scaled by their number, each part holds `total`.
    let (count, mut heavy) = (light.len() as u64, Vec::with_capacity(light.len()));
    light.retain_mut(|(variant, weight)| {
        *weight *= count;
        if *weight >= total {
            heavy.push((*variant, *weight));
        }
        *weight < total
    });
    while let Some((donor, left)) = heavy.pop() {
        let (own, weight) = light.pop().unwrap_or((donor, 0));
        let threshold = ((u128::from(weight) << 64) / u128::from(total)) as u64;
        buckets.push(Bucket {
            threshold,
            variants: [own, donor],
        });
        match left - (total - weight) {
            0 if own == donor => {}
            left if left < total => light.push((donor, left)),
            left => heavy.push((donor, left)),
        }
    }
}

/// `None` if there are no parts.
#[inline]
pub(crate) fn draw(buckets: &[Bucket], rng: &mut Rng) -> Option<VariantId> {
    // The whole number picks a part, and what is after the point one of its two variants.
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
