//! The fields `weights` and `leave_out`, which adjust tiles and objects that are defined elsewhere.

use super::{kinds::KindIndex, objects};
use crate::{
    diagnostic::{Code, Findings},
    generate::rules::VariantWeight,
    read::syntax::{Record, all_or_none},
    tileset::{Catalog, Draft, Provenance},
};

/// Changes the draft's weights, and drops the variants of the tiles that are left out.
///
/// Returns `None` if no tile is left, or if it is unclear which are.
pub(super) fn apply(root: &Record, draft: &mut Draft, findings: &mut Findings) -> Option<()> {
    let mut of_objects = vec![1.0; draft.catalog.objects.list.len()];
    let weights = read_weights(
        root,
        &draft.catalog,
        &draft.variant_weights,
        Some(&mut of_objects),
        findings,
    );
    let kept = read_kept_variants(root, &draft.catalog, &mut of_objects, findings)?;
    if let Provenance::Map(map) = &mut draft.provenance {
        for (object, weight) in map.objects.iter_mut().zip(of_objects) {
            object.weight = weight;
        }
    }
    for (own, weight) in draft.variant_weights.iter_mut().zip(weights) {
        own.weight = weight;
    }
    if kept.is_empty() {
        findings.error(
            Code::EmptyTileset,
            &root.key_place("leave_out"),
            "every tile is left out",
            "keep at least one",
        );
        return None;
    }
    if kept.len() < draft.catalog.variants.len() {
        draft.keep_variants(&kept);
    }
    Some(())
}

/// The weight of each variant under the field `weights` of a tileset or a biome.
///
/// A variant of a tile that is named gets its part of the tile's new weight. Any other variant
/// keeps its weight from `defaults`. If objects can be named, `of_objects` has the weight of each.
pub(super) fn read_weights(
    record: &Record,
    catalog: &Catalog,
    defaults: &[VariantWeight],
    mut of_objects: Option<&mut [f64]>,
    findings: &mut Findings,
) -> Vec<f64> {
    let kinds = KindIndex::new(catalog);
    let mut tile_weights = kinds.no_values();
    let entries = record
        .get("weights")
        .and_then(|map| map.entries(r#"a map such as `{"grass": 0.5}`"#, findings));
    for (name, place, weight) in entries.unwrap_or_default() {
        let weight = weight.number(0.0..=f64::MAX, findings);
        let named = objects::named(&name, catalog, &kinds);
        match of_objects.as_deref_mut().filter(|_| !named.is_empty()) {
            Some(weights) => {
                for object in named {
                    weights[object as usize] = weight.unwrap_or(1.0);
                }
            }
            None => kinds.assign(&mut tile_weights, &name, &place, weight, findings),
        }
    }
    let mut weights = Vec::new();
    for (default, variant) in defaults.iter().zip(&catalog.variants) {
        weights.push(match tile_weights.get(variant.tile) {
            Some(&tile_weight) => default.part_of(tile_weight),
            None => default.weight,
        });
    }
    weights
}

/// The names in `leave_out`, for an importer. Their mistakes are reported when the field is applied.
pub(super) fn names_left_out(root: &Record) -> Vec<String> {
    let unheard = &mut Findings::default();
    let items = root
        .get("leave_out")
        .and_then(|list| list.items("", unheard));
    items
        .into_iter()
        .flatten()
        .filter_map(|item| item.text("", unheard))
        .collect()
}

/// The numbers of the variants that `leave_out` does not name, in ascending order. The objects
/// that it names get a weight of 0.
fn read_kept_variants(
    root: &Record,
    catalog: &Catalog,
    of_objects: &mut [f64],
    findings: &mut Findings,
) -> Option<Vec<usize>> {
    let items = root.get_or("leave_out", Vec::new(), |list| {
        list.items("a list of tile names", findings)
    })?;
    let kinds = KindIndex::new(catalog);
    let named: Vec<&[usize]> = all_or_none(items.iter().map(|item| {
        let name = item.text("tile names", findings)?;
        let named = objects::named(&name, catalog, &kinds);
        if named.is_empty() {
            return kinds.require(&name, &item.place(), findings);
        }
        for object in named {
            of_objects[object as usize] = 0.0;
        }
        Some(&[][..])
    }))?;
    let mut is_left_out = vec![false; catalog.tiles.len()];
    for &tile in named.into_iter().flatten() {
        is_left_out[tile] = true;
    }
    let is_kept = |&variant: &usize| !is_left_out[catalog.variants[variant].tile];
    Some((0..catalog.variants.len()).filter(is_kept).collect())
}
