//! Fits a map to a guide, which may wish for a sea where the map has only ponds.

use std::collections::BTreeSet;

use crate::{
    generate::{
        guide::{Guide, Terrain, WHOLE},
        rules::{Rules, bits},
    },
    tileset::LearntMap,
};

fn is_of(terrain: &Terrain, variant: usize) -> bool {
    terrain.costs[variant][WHOLE] == 0
}

/// The map with motifs turned into terrain, where the solver could not otherwise lay an area of one
/// of the guide's terrains.
pub(super) fn with_terrains_of(guide: &Guide, map: &LearntMap, rules: &Rules) -> LearntMap {
    let mut guided = map.clone();
    let example = &map.example;
    for terrain in &guide.terrains {
        let can_be_laid = |variant: usize| {
            is_of(terrain, variant)
                && map.stacks[variant].is_terrain
                && rules.tiles_the_plane(variant)
        };
        if (0..map.stacks.len()).any(can_be_laid) {
            continue;
        }
        let own = example
            .sources()
            .filter(|&(_, variant)| is_of(terrain, variant.into()));
        let motifs = BTreeSet::from_iter(own.map(|(cell, _)| example.motifs[cell]));
        for (_, variant) in example
            .sources()
            .filter(|&(cell, _)| motifs.contains(&example.motifs[cell]))
        {
            guided.stacks[usize::from(variant)].is_terrain = true;
        }
    }
    guided
}

/// The set of the variants that are of none of a guide's terrains. Without a guide it is empty.
pub(super) fn neutral(guide: Option<&Guide>, variants: usize) -> Vec<u64> {
    bits::those(variants, |variant| {
        guide.is_some_and(|guide| !guide.terrains.iter().any(|terrain| is_of(terrain, variant)))
    })
}
