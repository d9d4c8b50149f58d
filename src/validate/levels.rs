//! Levels on which no tile can stand, and tiles that can stand on no level.

use crate::{
    diagnostic::{Code, Finding, Findings, Severity, and_list, quoted},
    generate::rules::bits,
    tileset::Content,
};

/// Whether some column of tiles reaches from the bottom to the top. If not, an error says so.
pub(super) fn have_a_column(content: &Content, findings: &mut Findings) -> bool {
    let (rules, catalog) = (&content.rules, &content.catalog);
    let usable = rules.everything();
    if rules.is_flat() {
        return true;
    }
    if bits::is_empty(&usable) {
        let ends = [
            ("on", rules.levels().below),
            ("under", rules.levels().above),
        ];
        let ends = ends
            .into_iter()
            .filter_map(|(word, fill)| Some(format!(" {word} {}", catalog.describe(fill?.into()))));
        let ends = Vec::from_iter(ends).join(" and");
        if content.is_volume && !ends.is_empty() {
            findings.push(ends_of_voxels(content));
            return false;
        }
        let message = format!("no tiles can be stacked {} high{ends}", rules.level_count());
        let remedy =
            "make the `up` of each tile fit the `down` of the next, and check the tiles' `levels`";
        findings.error(Code::Untileable, &content.place, message, remedy);
        return false;
    }
    let mut is_used = vec![true; catalog.tiles.len()];
    for variant in &catalog.variants {
        is_used[variant.tile] = false;
    }
    let fills = [rules.levels().below, rules.levels().above]
        .into_iter()
        .flatten()
        .map(usize::from);
    for variant in bits::members(&usable).chain(fills) {
        is_used[catalog.variants[variant].tile] = true;
    }
    let unused = Vec::from_iter(
        catalog
            .tiles
            .iter()
            .zip(is_used)
            .filter_map(|(tile, is_used)| (!is_used).then_some(tile)),
    );
    if let Some(first) = unused.first() {
        let names = and_list(unused.iter().map(|tile| quoted(tile.name())));
        let message = format!(
            "{names} can never appear, because no column from the bottom to the top has room"
        );
        let finding = Finding::error(
            Code::UnusedTile,
            &first.place,
            message,
            "add tiles that fit under and over it, or add levels",
        );
        findings.push(
            finding
                .with_severity(Severity::Warning)
                .with_tiles(unused.iter().map(|tile| tile.name()))
                .with_count(unused.len()),
        );
    }
    true
}

/// A voxel's name stands for many windows, none of which need fit under or over the model.
fn ends_of_voxels(content: &Content) -> Finding {
    let (fields, place) = match &content.height_spec {
        Some((_, place)) => ("`height`, `below` and `above`", place),
        None => ("`below` and `above`", &content.place),
    };
    Finding::error(
        Code::Untileable,
        place,
        format!("an imported voxel model has its own floor and top, so it cannot take {fields}"),
        "remove them, and build the floor and any hills into the model",
    )
}
