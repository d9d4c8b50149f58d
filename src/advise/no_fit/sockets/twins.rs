//! Tiles with equal sockets, of which one is probably the missing tile, mislabelled.
//!
//! In a complete set, one wrong socket does two things at once: it removes a combination, and it
//! makes the tile a twin of another. So twins that differ from the missing tile on a single side
//! point to the socket that is wrong.

use std::collections::BTreeMap;

use super::{BySockets, NeededSockets};
use crate::{
    diagnostic::{Finding, and_list, quoted},
    generate::grid::Side,
};

/// A finding has a note for up to this many groups of twins.
const MAX_TWIN_NOTES: usize = 8;
/// Of the likeliest group, so many tiles have their socket underlined.
const MAX_TWIN_LABELS: usize = 3;

/// Variants of different tiles that have equal sockets, and would be the missing tile but for the
/// socket on one side.
pub(super) struct Twins {
    pub variants: Vec<usize>,
    pub differing: Side,
}

impl BySockets<'_> {
    /// The groups of twins for a missing tile, the likeliest first.
    pub(super) fn twins(&self, needed: &NeededSockets) -> Vec<Twins> {
        let mut near_misses: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (variant, edges) in self.sockets.variants.iter().enumerate() {
            if let [side] = self.sides_unlike(variant, needed)[..] {
                let sockets = Vec::from_iter(edges.iter().map(|(socket, _)| socket));
                near_misses
                    .entry((side, sockets))
                    .or_default()
                    .push(variant);
            }
        }
        let mut groups = Vec::new();
        for ((differing, _), variants) in near_misses {
            if variants.len() > 1 {
                groups.push(Twins {
                    variants,
                    differing,
                });
            }
        }
        // A slip makes a pair. A larger group is more likely one tile in several guises.
        groups.sort_by_key(|group| (group.variants.len(), group.variants[0]));
        // The same tiles in another pose say nothing new.
        let tile_of = |&variant: &usize| self.catalog.variants[variant].tile;
        groups.dedup_by_key(|group| Vec::from_iter(group.variants.iter().map(tile_of)));
        groups
    }

    /// Adds a note for each group, and asks of the likeliest whether its socket is the wrong one.
    pub(super) fn note_twins(
        &self,
        mut finding: Finding,
        groups: &[Twins],
        needed: &NeededSockets,
    ) -> Finding {
        let name = |&variant: &usize| quoted(self.catalog.tile_of(variant).name());
        for group in groups.iter().take(MAX_TWIN_NOTES) {
            let names = and_list(group.variants.iter().map(name));
            finding = finding.with_note(format!(
                "{names} have equal sockets and differ from the missing tile on one side only, \
                 so one of them is probably mislabelled"
            ));
        }
        if let Some(Twins {
            variants,
            differing,
        }) = groups.first()
            && let Some(wanted) = &needed[differing.index()]
        {
            for &variant in variants.iter().take(MAX_TWIN_LABELS) {
                let as_written = wanted.posed(self.catalog.example(variant).pose());
                let label = format!("should this be {as_written}?");
                finding = finding.with_label(self.sockets.place(variant, *differing), label);
            }
        }
        finding
    }
}
