//! Recognises reordered tilesets and renamed layers for a save that has no identities for them.
//!
//! Every save of a map knows how many cells of that map had each stack. A reordered tileset or a
//! renamed layer still has the same tiles, about as often. Repainting looks like neither, so in
//! doubt nothing is matched, and the save is read as it was written.

use std::collections::{BTreeMap, BTreeSet};

use super::SavedCatalog;
use crate::{generate::WorldSpec, tileset::TileId};

/// The share of their cells in which two histograms must agree to be taken for one painting.
const MIN_AGREEMENT: f64 = 0.75;

/// How many cells of a map have one tile on one layer.
struct PaintedCount {
    layer: usize,
    /// `None` for an IntGrid value.
    tileset: Option<usize>,
    /// The tile's number in its tileset, or the value.
    tile: i64,
    cells: f64,
}

pub(super) struct PaintedCounts(Vec<PaintedCount>);

/// A number of cells for each pair of a kind and a tile. What the kind is depends on the question.
type Histogram = BTreeMap<(usize, i64), f64>;

impl PaintedCounts {
    pub fn of(catalog: &SavedCatalog, spec: &WorldSpec) -> Self {
        let mut counts = Vec::new();
        for (variant, weight) in catalog.variants.iter().zip(&spec.variant_weights) {
            for stacked in &variant.stack {
                let (tileset, tile) = match TileId::parse(&stacked.id) {
                    Some(TileId::InTileset { tileset, tile }) => (Some(tileset), tile.into()),
                    Some(TileId::Value { value, .. }) => (None, value),
                    None => continue,
                };
                counts.push(PaintedCount {
                    layer: stacked.placing.sheet.layer as usize,
                    tileset,
                    tile,
                    cells: weight.part,
                });
            }
        }
        Self(counts)
    }

    /// Gives each saved layer without a match in `matches` the unmatched layer of today that has
    /// the same painting, if there is one.
    pub fn match_renamed_layers(&self, today: &Self, matches: &mut [Option<usize>]) {
        let mut unmatched = today.by_layer();
        unmatched.retain(|&layer, _| !matches.contains(&Some(layer)));
        for (layer, histogram) in self.by_layer() {
            if matches[layer].is_none()
                && let Some(found) = most_alike(&histogram, &unmatched, layer)
            {
                matches[layer] = Some(found);
                unmatched.remove(&found);
            }
        }
    }

    /// Today's index for each saved tileset that has moved. `layers` has today's index for each
    /// saved layer. The result is empty unless the moves add up to a reordering.
    pub fn moved_tilesets(&self, today: &Self, layers: &[Option<usize>]) -> BTreeMap<usize, usize> {
        let then = self.by_tileset(|layer| layers[layer].unwrap_or(usize::MAX));
        let now = today.by_tileset(|layer| layer);
        let mut moves = BTreeMap::new();
        for (&position, histogram) in &then {
            match most_alike(histogram, &now, position) {
                Some(found) if found != position => moves.insert(position, found),
                _ => continue,
            };
        }

        let targets = BTreeSet::from_iter(moves.values().copied());
        if targets.len() < moves.len() {
            return BTreeMap::new();
        }
        // Saved tilesets that were not recognised, and whose positions others have taken.
        let is_displaced = |at: &usize| then.contains_key(at) && !moves.contains_key(at);
        let displaced = Vec::from_iter(targets.iter().copied().filter(is_displaced));
        // Positions that a tileset has left, and from which something else is painted today.
        let is_unexplained = |at: &usize| now.contains_key(at) && !targets.contains(at);
        let unexplained = Vec::from_iter(moves.keys().copied().filter(is_unexplained));
        match (&displaced[..], &unexplained[..]) {
            ([], []) => moves,
            // Two tilesets have traded places, and one of them has been repainted too.
            (&[from], &[to]) => {
                moves.insert(from, to);
                moves
            }
            _ => BTreeMap::new(),
        }
    }

    /// For each layer, its cells by whether they are values and by tile. The tileset is left out,
    /// because it may have moved.
    fn by_layer(&self) -> BTreeMap<usize, Histogram> {
        let mut histograms = BTreeMap::<usize, Histogram>::new();
        for count in &self.0 {
            let key = (usize::from(count.tileset.is_none()), count.tile);
            let histogram = histograms.entry(count.layer).or_default();
            *histogram.entry(key).or_default() += count.cells;
        }
        histograms
    }

    /// For each tileset, its cells by today's layer and by tile.
    fn by_tileset(&self, todays_layer: impl Fn(usize) -> usize) -> BTreeMap<usize, Histogram> {
        let mut histograms = BTreeMap::<usize, Histogram>::new();
        for count in &self.0 {
            if let Some(tileset) = count.tileset {
                let key = (todays_layer(count.layer), count.tile);
                let histogram = histograms.entry(tileset).or_default();
                *histogram.entry(key).or_default() += count.cells;
            }
        }
        histograms
    }
}

/// The key of the candidate that agrees best with a histogram, if any agrees well enough. Among
/// equals, `preferred` wins.
fn most_alike(
    histogram: &Histogram,
    candidates: &BTreeMap<usize, Histogram>,
    preferred: usize,
) -> Option<usize> {
    let mut best = None;
    let mut best_agreement = MIN_AGREEMENT;
    for (&key, candidate) in candidates {
        let agreement = agreement(histogram, candidate);
        let wins_a_tie = best.is_none() || key == preferred;
        if agreement > best_agreement || agreement == best_agreement && wins_a_tie {
            best = Some(key);
            best_agreement = agreement;
        }
    }
    best
}

/// The cells that two histograms share, as a share of the larger one: from 0 to 1.
fn agreement(one: &Histogram, other: &Histogram) -> f64 {
    let mut shared = 0.0;
    for (key, &cells) in one {
        shared += cells.min(other.get(key).copied().unwrap_or(0.0));
    }
    let larger = f64::max(one.values().sum(), other.values().sum());
    shared / larger.max(1.0)
}
