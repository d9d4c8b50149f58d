//! Variants that can never appear in an endless world.

use std::collections::{BTreeMap, BTreeSet};

use super::ground::Search;
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, and_list, quoted},
    generate::{
        rules::{Dropped, Rules},
        solve::Model,
    },
    tileset::{Content, Written},
};

pub(super) fn prune(content: &Content, rules: &Rules) -> (Model, Vec<Dropped>) {
    let mut rules = rules.clone();
    let dropped = rules.drop_dead_ends();
    (Model::new(rules, content.weights()), dropped)
}

pub(super) fn warn_of_dropped(content: &Content, dropped: &[Dropped], findings: &mut Findings) {
    let catalog = &content.catalog;
    let mut by_tile: BTreeMap<usize, Vec<&Dropped>> = BTreeMap::new();
    for each in dropped {
        by_tile
            .entry(catalog.variants[each.variant].tile)
            .or_default()
            .push(each);
    }
    let forms = if let Written::Sample(_) = content.written {
        "patterns"
    } else {
        "poses"
    };
    let mut causes: BTreeMap<bool, Vec<(String, &Dropped)>> = BTreeMap::new();
    for (tile, dropped) in by_tile {
        let is_whole = catalog
            .variants
            .iter()
            .filter(|variant| variant.tile == tile)
            .count()
            == dropped.len();
        let name = quoted(catalog.tiles[tile].name());
        let name = if is_whole {
            name
        } else {
            format!("{name} in some {forms}")
        };
        causes
            .entry(dropped[0].round > 0)
            .or_default()
            .push((name, dropped[0]));
    }
    for (is_consequence, tiles) in causes {
        let names = and_list(tiles.iter().map(|(name, _)| name.clone()));
        let (why, usual) = if is_consequence {
            (
                "every tile that fits one side is itself left out",
                "mend the tiles that those lead to",
            )
        } else {
            (
                "no tile fits one side",
                "add a tile that fits that side, or correct the rule",
            )
        };
        let place = |dropped: &Dropped| &catalog.tile_of(dropped.variant).place;
        let mut finding = Finding::error(
            Code::UnusedTile,
            place(tiles[0].1),
            format!("{names} can never appear, because {why}"),
            remedy(content, usual),
        );
        finding = point_at(content, finding, tiles.iter().map(|(_, dropped)| *dropped));
        let names = tiles
            .iter()
            .map(|(_, dropped)| catalog.tile_of(dropped.variant).name());
        findings.push(
            finding
                .with_severity(Severity::Warning)
                .with_tiles(names)
                .with_count(tiles.len()),
        );
    }
}

fn dead_end(content: &Content, dropped: &Dropped) -> String {
    let (side, name) = (dropped.side, content.catalog.describe(dropped.variant));
    match &content.written {
        Written::Sample(origins) => {
            let (column, row) = origins[dropped.variant];
            format!("nothing continues the {name} at {column}, {row} of the sample to the {side}")
        }
        _ => format!("nothing fits to the {side} of {name}"),
    }
}

/// Underlines the first few dead ends. A sample's have no place of their own, so they are notes.
fn point_at<'a>(
    content: &Content,
    finding: Finding,
    dropped: impl Iterator<Item = &'a Dropped>,
) -> Finding {
    dropped
        .take(3)
        .fold(finding, |finding, dropped| match content.written {
            Written::Sample(_) => finding.with_note(dead_end(content, dropped)),
            _ => finding.with_label(
                &content.catalog.tile_of(dropped.variant).place,
                dead_end(content, dropped),
            ),
        })
}

/// How to lengthen what ends.
fn remedy(content: &Content, usual: &'static str) -> &'static str {
    match content.written {
        Written::Sample(_) => {
            "let the sample show these away from its edge too, use a smaller `n`, wrap it, or leave fewer tiles out"
        }
        _ => usual,
    }
}

/// `side` is that of a square which cannot be filled without the dropped variants.
pub(super) fn untileable(content: &Content, side: usize, dropped: &[Dropped]) -> Finding {
    // A variant that is dropped in round n can still lie within n cells of a square's edge.
    let surely = side + 2 * dropped.last().map_or(0, |last| last.round + 1);
    let side = Search::new(&Model::new(content.rules.clone(), content.weights()))
        .smallest_untileable(surely);
    let first_dead = Vec::from_iter(dropped.iter().filter(|each| each.round == 0));
    let place = |dropped: &Dropped| &content.catalog.tile_of(dropped.variant).place;
    let mut finding = Finding::error(
        Code::Untileable,
        first_dead
            .first()
            .map_or(&content.place, |first| place(first)),
        format!(
            "no square of {side}x{side} cells can be filled with these tiles, so there is no endless world"
        ),
        remedy(
            content,
            "add tiles or allow more pairs; one tile that may touch itself on all sides is enough",
        ),
    );
    finding = point_at(content, finding, first_dead.iter().copied());
    if !first_dead.is_empty() {
        let mut names = Vec::from_iter(
            first_dead
                .iter()
                .map(|each| content.catalog.tile_of(each.variant).name()),
        );
        let mut seen = BTreeSet::new();
        names.retain(|name| seen.insert(*name));
        let listed = and_list(names.iter().map(|name| quoted(name)));
        finding = finding
            .with_note(format!("the dead ends are {listed}"))
            .with_tiles(names);
    }
    finding
}
