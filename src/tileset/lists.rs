//! Rules written as lists of the tiles that may stand beside each tile.

use std::sync::Arc;

use super::{Catalog, Variant};
use crate::{
    diagnostic::Place,
    generate::{
        grid::Side,
        rules::{Levels, Rules, bits},
    },
};

/// One list as written, with the place of each name.
#[derive(Debug)]
pub(crate) struct List {
    pub place: Place,
    pub mentions: Vec<(usize, Place)>,
    /// The set of the tiles mentioned.
    pub tiles: Vec<u64>,
}

impl List {
    pub(crate) fn new(place: Place, mentions: Vec<(usize, Place)>, tile_count: usize) -> Self {
        let mut tiles = vec![0; bits::words_for(tile_count)];
        for &(tile, _) in &mentions {
            bits::insert(&mut tiles, tile);
        }
        Self {
            place,
            mentions,
            tiles,
        }
    }

    pub fn has(&self, tile: usize) -> bool {
        bits::contains(&self.tiles, tile)
    }
}

/// The list on each side of every variant. Sides that were written as one list share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    pub variants: Vec<Vec<Arc<List>>>,
}

impl Lists {
    pub fn list(&self, variant: usize, side: Side) -> &Arc<List> {
        &self.variants[variant][side.index()]
    }

    /// Whether one list serves all sides of this variant.
    pub fn is_uniform(&self, variant: usize) -> bool {
        let lists = &self.variants[variant];
        lists.iter().all(|list| Arc::ptr_eq(list, &lists[0]))
    }

    /// The rules in force: a pair is allowed if each of the two lists the other.
    pub(crate) fn rules(&self, sides: &'static [Side], variants: &[Variant]) -> Rules {
        self.rules_by(sides, variants, |there, back| there && back)
    }

    /// The rules as they would be if every one-sided mention were answered.
    pub fn rules_if_answered(&self, actual: &Rules, catalog: &Catalog) -> Rules {
        let mut rules = self.rules_by(actual.sides(), &catalog.variants, |there, back| {
            there || back
        });
        rules.stack(Levels {
            sets: catalog.written_levels(actual.level_count()),
            ..actual.levels().clone()
        });
        rules
    }

    fn rules_by(
        &self,
        sides: &'static [Side],
        variants: &[Variant],
        allows: impl Fn(bool, bool) -> bool,
    ) -> Rules {
        Rules::from_fn(sides, variants.len(), |variant, side, neighbor| {
            allows(
                self.list(variant, side).has(variants[neighbor].tile),
                (self.list(neighbor, side.opposite())).has(variants[variant].tile),
            )
        })
    }
}

/// Which tiles can appear at all: those that are listed by a tile that can.
pub(crate) fn listed_tiles(tiles: &[Vec<Arc<List>>]) -> Vec<bool> {
    fn mentioned(lists: &[Arc<List>]) -> impl Iterator<Item = usize> {
        lists.iter().flat_map(|list| bits::members(&list.tiles))
    }
    let mut mentions = vec![0usize; tiles.len()];
    for tile in tiles.iter().flat_map(|lists| mentioned(lists)) {
        mentions[tile] += 1;
    }
    let mut dropped: Vec<usize> = (0..tiles.len())
        .filter(|&tile| mentions[tile] == 0)
        .collect();
    while let Some(tile) = dropped.pop() {
        for other in mentioned(&tiles[tile]) {
            mentions[other] -= 1;
            if mentions[other] == 0 {
                dropped.push(other);
            }
        }
    }
    mentions.iter().map(|&count| count > 0).collect()
}
