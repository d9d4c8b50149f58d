//! Drawing a variant by weight.
//!
//! Authors write weights as floating-point numbers of any size. They are turned into integers once,
//! so that a draw is exact. A variant may also *clump*: its weight is multiplied by a factor for
//! each decided neighbour of its own kind, which makes woods out of single trees.

use super::{VariantId, Varying, bits};
use crate::generate::math::random::Rng;

/// The integer that the largest weight becomes. With at most 2^12 variants, both the sum of all
/// weights and one weight times their number stay below 2^63.
const HEAVIEST: f64 = (1u64 << 50) as f64;

/// How an author wants one variant drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VariantWeight {
    /// Variants of one kind clump together.
    pub kind: usize,
    pub weight: f64,
    /// The factor on the weight for each decided neighbour of the same kind.
    pub clump: f64,
    /// The factor by which a weight that is given to the whole tile becomes this variant's weight.
    /// In a sample it is the pattern's count, so that the tile's patterns keep their proportions.
    pub part: f64,
}

impl VariantWeight {
    /// The largest clump factor that a tileset may ask for.
    pub const MAX_CLUMP: f64 = 1000.0;

    /// A weight that does not clump, for a variant that takes its tile's weight in full.
    pub fn plain(kind: usize, weight: f64) -> Self {
        Self {
            kind,
            weight,
            clump: 1.0,
            part: 1.0,
        }
    }

    /// The variant's weight if its tile is given `tile_weight`. It is never infinite.
    pub fn part_of(self, tile_weight: f64) -> f64 {
        (tile_weight * self.part).min(f64::MAX)
    }
}

/// The divisors that turn the weights of one table into integers. Only exactly rounded operations
/// are used, so every machine gets the same integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct WeightScale {
    /// The largest weight as written. Dividing by it first keeps huge weights finite when they
    /// clump.
    top: f64,
    /// The largest that any weight can be after that division and any clumping.
    heaviest: f64,
}

impl WeightScale {
    /// The scale for a table of `all` weights, where up to `most_alike` neighbours count for
    /// clumping.
    #[inline]
    pub fn of(all: impl Iterator<Item = VariantWeight> + Clone, most_alike: usize) -> Self {
        let larger = |a: f64, b: f64| if b > a { b } else { a };
        let top = all
            .clone()
            .map(|each| each.weight)
            .fold(f64::MIN_POSITIVE, larger);
        let most = |each| larger(clumped(each, top, 0), clumped(each, top, most_alike));
        Self {
            top,
            heaviest: all.map(most).fold(f64::MIN_POSITIVE, larger),
        }
    }

    /// A variant's integer weight beside `alike` neighbours of its kind. A weight above 0 gives at
    /// least 1, however small it is.
    #[inline]
    pub fn integer(self, written: VariantWeight, alike: usize) -> u64 {
        let scaled = (clumped(written, self.top, alike) / self.heaviest * HEAVIEST) as u64;
        scaled.max(u64::from(written.weight > 0.0))
    }
}

/// A weight divided by `top`, and then multiplied by its clump factor `alike` times. `powi` would
/// not round the same on every machine.
#[inline]
fn clumped(written: VariantWeight, top: f64, alike: usize) -> f64 {
    (0..alike).fold(written.weight / top, |weight, _| weight * written.clump)
}

/// Weights as integers, so that no random choice depends on floating point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weights {
    /// Indexed by the number of neighbours of a variant's own kind, then by variant. It has one
    /// row if nothing clumps.
    table: Vec<Vec<u64>>,
    /// The [kind](VariantWeight::kind) of each variant.
    kinds: Vec<usize>,
    /// The set of variants of weight 0.
    zeros: Vec<u64>,
    pub(super) scale: WeightScale,
    /// Present if some weights differ from cell to cell. The table is then right only about which
    /// weights are 0, and draws must go through a [`WeightMap`](super::WeightMap).
    pub(super) varying: Option<Box<Varying>>,
}

impl Weights {
    /// The table for cells that have `sides` sides, given a weight for each variant.
    pub fn new(variant_weights: &[VariantWeight], sides: usize) -> Self {
        let clumps = variant_weights.iter().any(|each| each.clump != 1.0);
        let most_alike = if clumps { sides } else { 0 };
        let scale = WeightScale::of(variant_weights.iter().copied(), most_alike);
        let row = |alike| {
            variant_weights
                .iter()
                .map(|&each| scale.integer(each, alike))
                .collect()
        };
        Self {
            table: (0..=most_alike).map(row).collect(),
            kinds: variant_weights.iter().map(|each| each.kind).collect(),
            zeros: bits::those(variant_weights.len(), |variant| {
                variant_weights[variant].weight == 0.0
            }),
            scale,
            varying: None,
        }
    }

    /// About how much memory the table takes.
    pub fn bytes(&self) -> usize {
        let own = (self.table.len() + 1) * size_of_val(self.plain());
        size_of::<Self>() + own + self.varying.as_ref().map_or(0, |varying| varying.bytes())
    }

    /// The most neighbours that count for clumping: the number of sides, or 0 if nothing clumps.
    pub(super) fn most_alike(&self) -> usize {
        self.table.len() - 1
    }

    /// The weight of each variant where no neighbour is of its kind.
    pub fn plain(&self) -> &[u64] {
        &self.table[0]
    }

    pub fn is_zero(&self, variant: VariantId) -> bool {
        bits::contains(&self.zeros, variant.into())
    }

    /// The set of the variants of weight 0.
    pub fn zeros(&self) -> &[u64] {
        &self.zeros
    }

    /// Whether any variant's weight depends on its neighbours.
    pub fn clumps(&self) -> bool {
        self.table.len() > 1
    }

    /// A variant's weight in a cell with these decided neighbours.
    #[inline]
    pub fn beside(&self, variant: usize, neighbors: &[VariantId]) -> u64 {
        self.table[self.alike(variant, neighbors)][variant]
    }

    /// How many of the neighbours count as being of a variant's kind.
    #[inline]
    pub(super) fn alike(&self, variant: usize, neighbors: &[VariantId]) -> usize {
        let is_alike = |&&other: &&VariantId| self.kinds[usize::from(other)] == self.kinds[variant];
        neighbors
            .iter()
            .filter(is_alike)
            .count()
            .min(self.most_alike())
    }

    /// Draws one of `open` for a cell with these decided neighbours, or `None` if nothing is open.
    ///
    /// A weight of 0 is drawn only when no other is open, and then evenly.
    pub fn draw(&self, open: &[u64], neighbors: &[VariantId], rng: &mut Rng) -> Option<VariantId> {
        if let [plain] = &self.table[..] {
            return draw_by(|variant| plain[variant], open, rng);
        }
        draw_by(|variant| self.beside(variant, neighbors), open, rng)
    }
}

/// Draws one of `open` by walking along their weights to a random point (roulette-wheel selection),
/// or evenly if all weights are 0. It takes one random word. `None` if nothing is open.
pub(super) fn draw_by(
    weight: impl Fn(usize) -> u64,
    open: &[u64],
    rng: &mut Rng,
) -> Option<VariantId> {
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
