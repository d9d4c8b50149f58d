//! What a tile's name means in a tileset that is learnt from a sample.
//!
//! The variants of such a tileset are overlapping windows, and each is named after just one of its
//! cells: the corner that the world shows. A window that has red in another cell is not named red,
//! yet it forces a window that is named red to lie nearby. So to keep red out of a place, every
//! window that leads to red must be kept out. This module finds those windows from the rules.

use crate::{
    generate::{
        biome::Biomes,
        grid::Side,
        rules::{Rules, bits},
    },
    tileset::{Content, ContentBuilder},
};

/// The set `variants`, together with every variant that cannot appear without one of them nearby.
///
/// A variant joins the set when, on one of its sides, all neighbours that fit are in the set.
pub(super) fn showing(rules: &Rules, variants: &[u64]) -> Vec<u64> {
    let mut showing = variants.to_vec();
    loop {
        let count_before = bits::count(&showing);
        for variant in 0..rules.variants() {
            let leads_into_set = |&side: &Side| {
                let allowed = rules.allowed(variant, side);
                bits::is_subset(allowed, &showing) && !bits::is_empty(allowed)
            };
            if rules.sides().iter().any(leads_into_set) {
                bits::insert(&mut showing, variant);
            }
        }
        if bits::count(&showing) == count_before {
            return showing;
        }
    }
}

/// The windows that must get weight 0, so that the windows for which `is_zero` holds stay away.
///
/// The list is empty if that would be every window, since no choice would be left to weigh.
fn windows_to_ban(rules: &Rules, is_zero: impl Fn(usize) -> bool) -> Vec<usize> {
    let banned = showing(rules, &bits::those(rules.variants(), is_zero));
    if bits::is_subset(&rules.everything(), &banned) {
        return Vec::new();
    }
    bits::members(&banned).collect()
}

/// In a sample, extends the tileset's own weights of 0 to every window that shows the same tiles.
///
/// The biomes must have been read before. A biome that gives such a tile a weight again would
/// otherwise inherit 0 for the windows that lead to it.
pub(crate) fn spread_zero_weights(content: &mut ContentBuilder) {
    let weights = &content.variant_weights;
    if !content.has_windows() || weights.iter().all(|own| own.weight > 0.0) {
        return;
    }
    // A dead end is no way around a banned window, except in a world that needs edges anyway.
    let mut endless_rules = content.rules.clone();
    endless_rules.drop_dead_ends();
    let needs_edges = content.floor().is_some() || bits::is_empty(&endless_rules.everything());
    let rules = if needs_edges {
        &content.rules
    } else {
        &endless_rules
    };
    for variant in windows_to_ban(rules, |variant| weights[variant].weight == 0.0) {
        content.variant_weights_mut()[variant].weight = 0.0;
    }
}

/// The tileset's biomes, for a world with these rules. In a sample, a biome's weight of 0 is
/// extended to every window that shows the tile.
pub(crate) fn biomes_of(content: &Content, rules: &Rules) -> Biomes {
    let mut biomes = content.biomes.clone();
    if content.has_windows() {
        for biome in &mut biomes.list {
            for variant in windows_to_ban(rules, |variant| biome.weights[variant] == 0.0) {
                biome.weights[variant] = 0.0;
            }
        }
    }
    biomes
}
