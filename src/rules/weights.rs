use super::{VariantId, bits};
use crate::math::random::Rng;

/// The integer of the largest weight. The sum over all variants stays below 2^63, and so does one
/// weight times their number.
const HEAVIEST: f64 = (1u64 << 50) as f64;

/// How an author wants one variant drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VariantWeight {
    /// Variants of one kind clump together.
    pub kind: usize,
    pub weight: f64,
    /// The factor on the weight for each decided neighbour of the same kind.
    pub clump: f64,
    /// The variant's part of a weight that is given to its tile. In a sample it is the pattern's
    /// count, so that patterns still compare as they did.
    pub part: f64,
}

impl VariantWeight {
    pub const MAX_CLUMP: f64 = 1000.0;

    pub fn plain(kind: usize, weight: f64) -> Self {
        Self {
            kind,
            weight,
            clump: 1.0,
            part: 1.0,
        }
    }

    pub fn part_of(self, tile_weight: f64) -> f64 {
        (tile_weight * self.part).min(f64::MAX)
    }
}

/// Weights as integers, so that no random choice depends on floating point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    /// Indexed by the number of neighbours of a variant's own kind, then by variant. It has one
    /// row if nothing clumps.
    table: Vec<Vec<u64>>,
    kinds: Vec<usize>,
    /// The set of variants of weight 0.
    zeros: Vec<u64>,
}

impl Weights {
    pub fn new(variant_weights: &[VariantWeight], sides: usize) -> Self {
        let clumps = variant_weights.iter().any(|each| each.clump != 1.0);
        // Dividing first keeps huge weights finite. Only exactly rounded operations are used,
        // so every machine gets the same integers.
        let top = variant_weights
            .iter()
            .map(|each| each.weight)
            .fold(f64::MIN_POSITIVE, f64::max);
        let boosted = |each: &VariantWeight, alike: usize| {
            (0..alike).fold(each.weight / top, |weight, _| weight * each.clump)
        };
        let most_alike = if clumps { sides } else { 0 };
        let heaviest = (variant_weights.iter())
            .flat_map(|each| [boosted(each, 0), boosted(each, most_alike)])
            .fold(f64::MIN_POSITIVE, f64::max);
        let integer = |each: &VariantWeight, alike: usize| {
            let scaled = (boosted(each, alike) / heaviest * HEAVIEST) as u64;
            scaled.max(u64::from(each.weight > 0.0))
        };
        let mut zeros = vec![0; bits::words_for(variant_weights.len())];
        for variant in
            (0..variant_weights.len()).filter(|&variant| variant_weights[variant].weight == 0.0)
        {
            bits::insert(&mut zeros, variant);
        }
        Self {
            zeros,
            table: (0..=most_alike)
                .map(|alike| {
                    variant_weights
                        .iter()
                        .map(|each| integer(each, alike))
                        .collect()
                })
                .collect(),
            kinds: variant_weights.iter().map(|each| each.kind).collect(),
        }
    }

    /// The weight of each variant where no neighbour is of its kind.
    pub fn plain(&self) -> &[u64] {
        &self.table[0]
    }

    pub fn is_zero(&self, variant: VariantId) -> bool {
        bits::contains(&self.zeros, variant.into())
    }

    pub fn zeros(&self) -> &[u64] {
        &self.zeros
    }

    pub fn clumps(&self) -> bool {
        self.table.len() > 1
    }

    /// A variant's weight in a cell with these decided neighbours.
    #[inline]
    pub fn beside(&self, variant: usize, neighbors: &[VariantId]) -> u64 {
        let alike = |&&other: &&VariantId| self.kinds[usize::from(other)] == self.kinds[variant];
        self.table[neighbors
            .iter()
            .filter(alike)
            .count()
            .min(self.table.len() - 1)][variant]
    }

    /// Draws one of `open` for a cell with these decided neighbours, or `None` if nothing is open.
    ///
    /// A weight of 0 is drawn only when no other is open, and then evenly.
    pub fn draw(&self, open: &[u64], neighbors: &[VariantId], rng: &mut Rng) -> Option<VariantId> {
        if let [plain] = &self.table[..] {
            return draw_by(|variant| plain[variant], open, rng);
        }
        let clumped = |variant| self.beside(variant, neighbors);
        draw_by(clumped, open, rng)
    }
}

fn draw_by(weight: impl Fn(usize) -> u64, open: &[u64], rng: &mut Rng) -> Option<VariantId> {
    let total: u64 = bits::members(open).map(&weight).sum();
    let drawn = if total == 0 {
        bits::members(open).nth(rng.index(bits::count(open)))
    } else {
        let target = rng.below(total);
        let mut reached = 0;
        bits::members(open).find(|&variant| {
            reached += weight(variant);
            reached > target
        })
    };
    drawn.map(|variant| variant as VariantId)
}
