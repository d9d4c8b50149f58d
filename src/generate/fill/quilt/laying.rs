//! Lays the piece of one site.
//!
//! Beside its seam, a place of the map is judged by a *bias*. That is what keeps the world as varied
//! as the map, since the cheapest seams are those of the blandest places. All of it is frozen.

use std::collections::BTreeSet;

use super::{
    QuiltSpec,
    places::Places,
    sewing::{Candidate, Sewing, Shift},
};
use crate::generate::{
    fill::{MapCell, NO_SOURCE},
    grid::Window,
    math::log,
    rules::{VariantId, WeightMap, Weights},
};

/// A site draws a place for every other cell that it has, within these limits. One in every so
/// many is drawn blindly, and the best few are cut.
const LEAST_CANDIDATES: usize = 16;
const MOST_CANDIDATES: usize = 100;
const ONE_BLIND_IN: usize = 2;
const FINALISTS: usize = 2;
/// A site that has nothing to suit draws only so many, so that weights decide.
const CANDIDATES_IF_FREE: usize = 6;

/// For each cell of a site, so much bias costs as much as 1 in a seam.
const BIAS_PER_COST: i32 = 16;
/// Luck adds a cost of up to this percentage of the site's cells.
const MOST_LUCK: usize = 40;
/// The bias against a hole that a place would leave, and against a source that is nearby already.
const LEAVES_A_HOLE: i32 = 400;
const IS_NEARBY: i32 = 6;
/// The factors on how much the pieces nearby lack a variant, and on how much a biome favours it.
const PER_LACK: i32 = 2;
const PER_FAVOR: i32 = 16;
/// The greatest lack that counts, in eighths of a doubling.
const MOST_LACK: i32 = 16;
/// The bias against a variant that has no weight in a cell, or that goes against its guide.
const IS_UNWANTED: i32 = 400;
/// A bias is summed over about so many cells of a site along each axis.
const SAMPLES_ALONG: usize = 10;

/// Covers `site` with a piece that stays within `area`. `local` has the weights of the sewing's
/// cells, unless the `usual` ones hold everywhere.
pub(super) fn lay(
    sewing: &mut Sewing,
    site: Window,
    area: Window,
    places: &mut Places,
    usual: &Weights,
    local: Option<&WeightMap>,
) {
    let around = area.grown(1).cells().step_by(3);
    let present = BTreeSet::from_iter(around.filter_map(|(x, y)| Places::present(sewing, x, y)));
    let judge = PlaceJudge::new(sewing, site, usual, local);
    let is_free = present.is_empty() && local.is_none();
    let count = if is_free {
        CANDIDATES_IF_FREE
    } else {
        (site.area() / 2).clamp(LEAST_CANDIDATES, MOST_CANDIDATES)
    };
    let mut candidates = Vec::new();
    for number in 0..count {
        let aligned = if number % ONE_BLIND_IN == 0 {
            None
        } else {
            places.aligned(sewing, area)
        };
        let shift = aligned.unwrap_or_else(|| places.any(sewing, site));
        // To go on with a neighbour's piece has no seam, and would always win. The world would then
        // be made of whole maps.
        if !present.contains(&shift) {
            let luck = places.rng.below((MOST_LUCK * site.area() / 100) as u64) as i32;
            let bias = (i64::from(judge.bias(shift)) * site.area() as i64
                / judge.samples.len() as i64) as i32
                / BIAS_PER_COST
                + luck;
            candidates.push(Candidate { shift, bias });
        }
    }
    let finalists = if present.is_empty() { 1 } else { FINALISTS };
    sewing.sew(area, site, &candidates, finalists);
}

/// Judges places in eighths of a doubling of how much their cells are wanted.
struct PlaceJudge<'a> {
    sewing: &'a Sewing<'a>,
    /// The cells of the site over which a bias is summed.
    samples: Vec<(i64, i64)>,
    /// For each source, whether the pieces around the site have it.
    is_nearby: Vec<bool>,
    /// For each variant, how much the pieces around the site lack it.
    lacks: Vec<i32>,
    usual: &'a Weights,
    local: Option<&'a WeightMap>,
    /// The set of all usable variants.
    everything: Vec<u64>,
}

impl<'a> PlaceJudge<'a> {
    fn new(
        sewing: &'a Sewing,
        site: Window,
        usual: &'a Weights,
        local: Option<&'a WeightMap>,
    ) -> Self {
        let cloth = sewing.cloth;
        let mut is_nearby = vec![false; cloth.spec.example.cells.len()];
        let mut found = vec![0u64; usual.plain().len()];
        for &source in sewing
            .sources
            .cells
            .iter()
            .filter(|&&source| source != NO_SOURCE)
        {
            is_nearby[source as usize] = true;
            found[usize::from(cloth.variant(source))] += 1;
        }
        let covered: u64 = found.iter().sum();
        let lack = |(&share, &found): (&u32, &u64)| {
            let wanted = u64::from(share) * covered / u64::from(QuiltSpec::WHOLE);
            (eighths(wanted + 2) - eighths(found + 2)).clamp(-MOST_LACK, MOST_LACK) * PER_LACK
        };
        let spread = |start: i64, length: usize| {
            let count = length.min(SAMPLES_ALONG);
            (0..count).map(move |sample| start + ((2 * sample + 1) * length / (2 * count)) as i64)
        };
        let row = |y| spread(site.x, site.width).map(move |x| (x, y));
        Self {
            sewing,
            samples: spread(site.y, site.height).flat_map(row).collect(),
            is_nearby,
            lacks: cloth.spec.shares.iter().zip(&found).map(lack).collect(),
            usual,
            local,
            everything: sewing.rules.everything(),
        }
    }

    /// The sum over the samples of what speaks against a place.
    fn bias(&self, shift: Shift) -> i32 {
        let cloth = self.sewing.cloth;
        let mut sum = 0;
        for &(x, y) in &self.samples {
            let source = cloth.source_at(x + shift.x, y + shift.y);
            if source == NO_SOURCE {
                sum += if self.sewing.source(x, y) == NO_SOURCE {
                    LEAVES_A_HOLE
                } else {
                    0
                };
                continue;
            }
            sum += IS_NEARBY * i32::from(self.is_nearby[source as usize]);
            sum -= i32::from(cloth.spec.example.log_weights[source as usize]);
            sum -= match self.local {
                Some(local) => self.local_want(local, x, y, source),
                None => self.lacks[usize::from(cloth.variant(source))],
            };
        }
        sum
    }

    /// How much more a cell wants a source's variant than is usual. The weights of a cell have a
    /// scale of their own, which adds the same for every variant.
    fn local_want(&self, local: &WeightMap, x: i64, y: i64, source: MapCell) -> i32 {
        let variant = self.sewing.cloth.variant(source);
        let cell = y as usize * self.sewing.sources.width + x as usize;
        if !self
            .sewing
            .cloth
            .is_wanted(local, cell, variant, &self.everything)
        {
            return -IS_UNWANTED;
        }
        let log_weight = |table: &Weights, variant: VariantId| {
            eighths(table.plain()[usize::from(variant)].max(1))
        };
        PER_FAVOR * (log_weight(local.at(cell), variant) - log_weight(self.usual, variant))
    }
}

/// The logarithm of a number that is at least 1, in eighths of a doubling.
fn eighths(value: u64) -> i32 {
    (log::log2(value) >> (log::PLACES - 3)) as i32
}
