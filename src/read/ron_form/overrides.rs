//! `weights` and `leave_out`, which adjust tiles that are defined elsewhere.

use crate::{
    diagnostic::{Code, Findings, Place},
    read::syntax::Record,
    tileset::{Catalog, Content, Tile},
};

/// Gives the numbers of the tiles that a name stands for, or reports that there are none.
pub(super) fn finder(
    catalog: &Catalog,
) -> impl Fn(&str, &Place, &mut Findings) -> Option<Vec<usize>> {
    let (tiles, numbers) = (&catalog.tiles, catalog.tiles_by_name());
    move |name, place, findings| {
        if !numbers.contains_key(name) {
            Tile::report_unknown(name, place, tiles.iter().map(Tile::name), findings);
        }
        numbers.get(name).cloned()
    }
}

/// What a record's `weights` give each tile.
pub(super) fn read_weights(
    record: &Record,
    catalog: &Catalog,
    findings: &mut Findings,
) -> Vec<Option<f64>> {
    let (find, mut weights) = (finder(catalog), vec![None; catalog.tiles.len()]);
    let entries = record
        .get("weights")
        .and_then(|map| map.entries(r#"a map such as `{"grass": 0.5}`"#, findings));
    for (name, place, weight) in entries.unwrap_or_default() {
        let weight = weight.number(0.0..=f64::MAX, findings);
        for tile in find(&name, &place, findings).unwrap_or_default() {
            weights[tile] = weight;
        }
    }
    weights
}

/// `None` if no tile is left, or it is unclear which are.
pub(super) fn apply(root: &Record, content: &mut Content, findings: &mut Findings) -> Option<()> {
    let weights = read_weights(root, &content.catalog, findings);
    let mut is_left_out = vec![false; content.catalog.tiles.len()];
    let items = root.get_or("leave_out", Vec::new(), |list| {
        list.items("a list of tile names", findings)
    })?;
    let find = finder(&content.catalog);
    let named = items
        .iter()
        .map(|item| find(&item.text("tile names", findings)?, &item.place(), findings));
    for tiles in Vec::from_iter(named) {
        tiles?.into_iter().for_each(|tile| is_left_out[tile] = true);
    }
    drop(find);

    let variants = &content.catalog.variants;
    for (own, variant) in content.variant_weights.iter_mut().zip(variants) {
        own.weight = weights[variant.tile].map_or(own.weight, |weight| own.part_of(weight));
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
