//! `weights` and `leave_out`, which adjust tiles that are defined elsewhere.

use std::collections::HashMap;

use super::Record;
use crate::{
    diagnostic::{Code, Findings, Place},
    tileset::{Content, Tile, Written},
};

/// `None` if no tile is left, or it is unclear which are.
pub(super) fn apply(root: &Record, content: &mut Content, findings: &mut Findings) -> Option<()> {
    let tiles = &content.catalog.tiles;
    let numbers: HashMap<&str, usize> = tiles.iter().map(Tile::name).zip(0..).collect();
    let find = |name: &str, place: &Place, findings: &mut Findings| {
        if !numbers.contains_key(name) {
            Tile::report_unknown(name, place, tiles.iter().map(Tile::name), findings);
        }
        numbers.get(name).copied()
    };

    let mut weights = vec![None; tiles.len()];
    let entries = root
        .get("weights")
        .and_then(|map| map.entries(r#"a map such as `{"30": 0.5}`"#, findings));
    for (name, place, weight) in entries.unwrap_or_default() {
        let weight = weight.number(0.0..=f64::MAX, findings);
        if let Some(tile) = find(&name, &place, findings) {
            weights[tile] = weight;
        }
    }
    let mut is_left_out = vec![false; tiles.len()];
    let items = root.get_or("leave_out", Vec::new(), |list| {
        list.items("a list of tile names", findings)
    })?;
    let named = items
        .iter()
        .map(|item| find(&item.text("tile names", findings)?, &item.place(), findings));
    for tile in Vec::from_iter(named) {
        is_left_out[tile?] = true;
    }

    let variants = &content.catalog.variants;
    let mut variants_of = vec![0.0; tiles.len()];
    variants
        .iter()
        .for_each(|variant| variants_of[variant.tile] += 1.0);
    for (odds, variant) in content.odds.iter_mut().zip(variants) {
        odds.weight = match (weights[variant.tile], &content.written) {
            (None, _) => odds.weight,
            // A sample's counts say how its patterns compare, and that must stay.
            (Some(factor), Written::Sample(_)) => (odds.weight * factor).min(f64::MAX),
            (Some(weight), _) => weight / variants_of[variant.tile],
        };
    }
    let kept =
        Vec::from_iter((0..variants.len()).filter(|&variant| !is_left_out[variants[variant].tile]));
    if kept.is_empty() {
        findings.error(
            Code::EmptyTileset,
            &root.key_place("leave_out"),
            "every tile is left out",
            "keep at least one",
        );
        return None;
    }
    if kept.len() < variants.len() {
        content.keep(&kept);
    }
    Some(())
}
