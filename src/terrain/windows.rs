//! Terrains in a sample. Its variants are overlapping windows, each named by just one of its cells, so a
//! name alone misses most of the windows that show a tile.

use crate::{
    generate::{
        biome::Biomes,
        grid::Side,
        rules::{Rules, bits},
    },
    tileset::{Content, Written},
};

pub(super) fn has_windows(content: &Content) -> bool {
    content.is_volume || matches!(content.written, Written::Sample(_))
}

/// Some variants, and all that cannot appear without one of them nearby.
pub(super) fn showing(rules: &Rules, variants: &[u64]) -> Vec<u64> {
    let mut showing = variants.to_vec();
    loop {
        let known = bits::count(&showing);
        for variant in 0..rules.variants() {
            let leads_there = |&side: &Side| {
                let allowed = rules.allowed(variant, side);
                bits::is_subset(allowed, &showing) && !bits::is_empty(allowed)
            };
            if rules.sides().iter().any(leads_there) {
                bits::insert(&mut showing, variant);
            }
        }
        if bits::count(&showing) == known {
            return showing;
        }
    }
}

/// The tileset's biomes. In a sample, weight 0 goes to every window that shows the tile, unless all do.
pub(crate) fn biomes_of(content: &Content, rules: &Rules) -> Biomes {
    let mut biomes = content.biomes.clone();
    if !has_windows(content) {
        return biomes;
    }
    for weights in biomes.list.iter_mut().map(|biome| &mut biome.weights) {
        let named = bits::those(weights.len(), |variant| weights[variant] == 0.0);
        let zeros = showing(rules, &named);
        if !bits::is_subset(&rules.everything(), &zeros) {
            bits::members(&zeros).for_each(|variant| weights[variant] = 0.0);
        }
    }
    biomes
}
