//! Tiles with equal sockets, of which one is probably the missing tile, mislabelled.

use std::collections::BTreeMap;

use super::{BySockets, Needed};
use crate::{
    diagnostic::{Finding, and_list, quoted},
    generate::grid::Side,
    tileset::Socket,
};

const MAX_TWIN_NOTES: usize = 8;

/// Variants of different tiles that have equal sockets, and would be the missing tile but for one.
pub(super) struct Twins {
    pub variants: Vec<usize>,
    pub differing: Side,
}

impl BySockets<'_> {
    pub(super) fn twins(&self, needed: &Needed) -> Vec<Twins> {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (variant, edges) in self.sockets.variants.iter().enumerate() {
            let mut differing = self.sockets.sides().iter().copied().filter(|&side| {
                let needed = needed[side.index()].as_ref();
                needed.is_some_and(|needed| needed != self.sockets.socket(variant, side))
            });
            if let (Some(side), None) = (differing.next(), differing.next()) {
                let sockets: Vec<&Socket> = edges.iter().map(|(socket, _)| socket).collect();
                groups.entry((side, sockets)).or_default().push(variant);
            }
        }
        let mut twins: Vec<Twins> = (groups.into_iter())
            .filter(|(_, variants)| variants.len() > 1)
            .map(|((differing, _), variants)| Twins {
                variants,
                differing,
            })
            .collect();
        // A slip makes a pair. A larger group is more likely one tile in several guises.
        twins.sort_by_key(|group| (group.variants.len(), group.variants[0]));
        let tiles = |group: &Twins| {
            Vec::from_iter(
                group
                    .variants
                    .iter()
                    .map(|&each| self.catalog.variants[each].tile),
            )
        };
        twins.dedup_by_key(|group| tiles(group));
        twins
    }

    pub(super) fn note_twins(
        &self,
        mut finding: Finding,
        twins: &[Twins],
        needed: &Needed,
    ) -> Finding {
        for (rank, group) in twins.iter().take(MAX_TWIN_NOTES).enumerate() {
            let side = group.differing;
            let Some(wanted) = &needed[side.index()] else {
                continue;
            };
            finding = finding.with_note(format!(
                "{} have equal sockets and differ from the missing tile on one side only, \
                 so one of them is probably mislabelled",
                and_list(
                    group
                        .variants
                        .iter()
                        .map(|&each| quoted(self.catalog.tile_of(each).name()))
                ),
            ));
            for &variant in group.variants.iter().take(if rank == 0 { 3 } else { 0 }) {
                let as_written = wanted.posed(self.catalog.example(variant).pose());
                let label = format!("should this be {as_written}?");
                finding = finding.with_label(self.sockets.place(variant, side), label);
            }
        }
        finding
    }
}
