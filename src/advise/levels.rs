//! Tilesets whose tiles cannot be stacked, and tiles that can stand on no level.
//!
//! Rules with levels have already dropped each variant that no column from the bottom to the top
//! has room for. This module only reports what is left.

use super::warning;
use crate::{
    diagnostic::{Code, Finding, Findings, and_list, quoted},
    generate::rules::bits,
    tileset::Content,
};

/// Whether some column of tiles reaches from the bottom to the top. If none does, an error says so.
/// If one does, a warning names the tiles that are in none.
pub(crate) fn have_a_column(content: &Content, findings: &mut Findings) -> bool {
    if content.rules.axes().is_planar() {
        return true;
    }
    if bits::is_empty(&content.rules.everything()) {
        findings.push(no_column(content));
        return false;
    }
    findings.extend(unused_tiles(content));
    true
}

fn no_column(content: &Content) -> Finding {
    let levels = content.rules.levels();
    let mut ends = Vec::new();
    for (word, fill) in [("on", levels.below), ("under", levels.above)] {
        if let Some(fill) = fill {
            ends.push(format!(" {word} {}", content.catalog.describe(fill.into())));
        }
    }
    if content.is_volume() && !ends.is_empty() {
        return voxels_take_no_fill(content);
    }
    let height = content.rules.level_count();
    Finding::error(
        Code::Untileable,
        &content.place,
        format!("no tiles can be stacked {height} high{}", ends.join(" and")),
        "make the `up` of each tile fit the `down` of the next, and check the tiles' `levels`",
    )
}

/// A voxel's name stands for many windows of its model, and none of them need fit under or over the
/// model. So no change to the tiles would help, and the fields have to go.
fn voxels_take_no_fill(content: &Content) -> Finding {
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

/// The warning for tiles of which no variant stands on a level or fills the space beyond them.
fn unused_tiles(content: &Content) -> Option<Finding> {
    let Content { rules, catalog, .. } = content;
    // A tile without variants has been left out for another reason, and has had its own finding.
    let mut is_unused = vec![false; catalog.tiles.len()];
    for variant in &catalog.variants {
        is_unused[variant.tile] = true;
    }
    let fills = [rules.levels().below, rules.levels().above]
        .into_iter()
        .flatten();
    for variant in bits::members(&rules.everything()).chain(fills.map(usize::from)) {
        is_unused[catalog.variants[variant].tile] = false;
    }
    let numbers = (0..catalog.tiles.len()).filter(|&tile| is_unused[tile]);
    let unused = Vec::from_iter(numbers.map(|tile| &catalog.tiles[tile]));

    let place = &unused.first()?.place;
    let names = and_list(unused.iter().map(|tile| quoted(tile.name())));
    let message =
        format!("{names} can never appear, because no column from the bottom to the top has room");
    let remedy = "add tiles that fit under and over it, or add levels";
    let finding = warning(Code::UnusedTile, place, message, remedy)
        .with_tiles(unused.iter().map(|tile| tile.name()))
        .with_count(unused.len());
    Some(finding)
}
