//! The proof for the Layered generator: a ground.

use std::collections::BTreeMap;

use super::{
    Method,
    ground::{self, Search, Verdict},
};
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, and_list, quoted},
    grid::Side,
    rules::{Patch, Rules, bits},
    solve::Kit,
    tileset::{Content, Ground},
};

/// A variant that can never appear, and the side on which it runs out of neighbours.
struct Dropped {
    variant: usize,
    side: Side,
    /// 0 if it never had one there, and otherwise 1 more than for the last that it had.
    round: usize,
}

/// Unless it returns the method, an error says why not.
pub(super) fn prove(content: &Content, findings: &mut Findings) -> Option<Method> {
    let (kit, dropped) = prune(content, &content.rules);
    let mut search = Search::new(&kit);
    let ground = match &content.ground {
        Some(ground) => check_given(content, ground, findings)?,
        None => match search.find() {
            Verdict::Found(ground) => search.enrich(ground),
            Verdict::Untileable(side) => {
                findings.push(untileable(content, side, &dropped));
                return None;
            }
            Verdict::Unproven => {
                findings.push(unproven(content));
                return None;
            }
        },
    };
    // The search is intricate, so its word is not taken.
    if ground::first_flaw(&content.rules, &ground).is_some() {
        findings.push(unproven(content));
        return None;
    }
    warn_of_dropped(content, &dropped, findings);
    let (layers, is_rigid) = ground::plan(&kit, ground);
    if is_rigid {
        findings.push(rigid(content, &layers.ground));
    }
    Some(Method::Layered(kit, layers))
}

/// Whether the search finds a ground for the tileset if it has these rules.
pub(super) fn has_ground(content: &Content, rules: &Rules) -> bool {
    matches!(
        Search::new(&prune(content, rules).0).find(),
        Verdict::Found(_)
    )
}

fn prune(content: &Content, rules: &Rules) -> (Kit, Vec<Dropped>) {
    let (mut rules, mut dropped) = (rules.clone(), Vec::new());
    let mut suspects = rules.everything();
    for round in 0.. {
        let dead = |variant| {
            Some(Dropped {
                variant,
                side: rules.dead_end(variant)?,
                round,
            })
        };
        let dead: Vec<Dropped> = bits::members(&suspects).filter_map(dead).collect();
        if dead.is_empty() {
            break;
        }
        suspects.fill(0);
        for each in &dead {
            for &side in rules.sides() {
                bits::unite(&mut suspects, rules.allowed(each.variant, side));
            }
            rules.drop_variant(each.variant);
        }
        bits::intersect(&mut suspects, &rules.everything());
        dropped.extend(dead);
    }
    (Kit::new(rules, content.weights()), dropped)
}

fn check_given(content: &Content, ground: &Ground, findings: &mut Findings) -> Option<Patch> {
    let Some((cell, side, other)) = ground::first_flaw(&content.rules, &ground.patch) else {
        return Some(ground.patch.clone());
    };
    let [own, beside] = [cell, other].map(|cell| usize::from(ground.patch.cells[cell]));
    let catalog = &content.catalog;
    let finding = Finding::error(
        Code::BadGround,
        &ground.places[cell],
        format!(
            "in the ground, {} has {} to its {side}, which is not allowed",
            catalog.describe(own),
            catalog.describe(beside)
        ),
        "change one of the two, or remove `ground` to have one searched for",
    )
    .with_label(
        &ground.places[other],
        format!("its neighbour to the {side}"),
    )
    .with_note("the ground repeats, so its opposite edges must fit each other too");
    findings.push(finding.with_tiles([own, beside].map(|variant| catalog.tile_of(variant).name())));
    None
}

fn warn_of_dropped(content: &Content, dropped: &[Dropped], findings: &mut Findings) {
    let catalog = &content.catalog;
    let mut by_tile: BTreeMap<usize, Vec<&Dropped>> = BTreeMap::new();
    for each in dropped {
        by_tile
            .entry(catalog.variants[each.variant].tile)
            .or_default()
            .push(each);
    }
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
            format!("{name} in some poses")
        };
        causes
            .entry(dropped[0].round > 0)
            .or_default()
            .push((name, dropped[0]));
    }
    for (is_consequence, tiles) in causes {
        let names = and_list(tiles.iter().map(|(name, _)| name.clone()));
        let (why, remedy) = match is_consequence {
            false => (
                "no tile fits one side",
                "add a tile that fits that side, or correct the rule",
            ),
            true => (
                "every tile that fits one side is itself left out",
                "mend the tiles that those lead to",
            ),
        };
        let place = |dropped: &Dropped| &catalog.tile_of(dropped.variant).place;
        let mut finding = Finding::error(
            Code::UnusedTile,
            place(tiles[0].1),
            format!("{names} can never appear, because {why}"),
            remedy,
        );
        for (_, dropped) in tiles.iter().take(3) {
            finding = finding.with_label(place(dropped), dead_end(content, dropped));
        }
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
    format!(
        "nothing fits to the {} of {}",
        dropped.side,
        content.catalog.describe(dropped.variant)
    )
}

/// `side` is that of a square which cannot be filled without the dropped variants.
fn untileable(content: &Content, side: usize, dropped: &[Dropped]) -> Finding {
    // A variant that is dropped in round n can still lie within n cells of a square's edge.
    let surely = side + 2 * dropped.last().map_or(0, |last| last.round + 1);
    let side = Search::new(&Kit::new(content.rules.clone(), content.weights()))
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
        "add tiles or allow more pairs; one tile that may touch itself on all sides is enough",
    );
    for dropped in first_dead.iter().take(3) {
        finding = finding.with_label(place(dropped), dead_end(content, dropped));
    }
    if !first_dead.is_empty() {
        let mut names = Vec::from_iter(
            first_dead
                .iter()
                .map(|each| content.catalog.tile_of(each.variant).name()),
        );
        names.dedup();
        let listed = and_list(names.iter().map(|name| quoted(name)));
        finding = finding
            .with_note(format!("the dead ends are {listed}"))
            .with_tiles(names);
    }
    finding
}

fn unproven(content: &Content) -> Finding {
    Finding::error(
        Code::Unproven,
        &content.place,
        "no patch that repeats was found within the budget, so these tiles cannot be proved",
        "give such a patch as `ground`, or add a tile that may touch itself on all sides",
    )
    .with_note("they may still cover the plane: no search can decide that for every tileset")
}

fn rigid(content: &Content, ground: &Patch) -> Finding {
    let (width, height) = (ground.width, ground.height());
    Finding::error(
        Code::Rigid,
        &content.place,
        format!("these tiles are rigid: the world will partly repeat, at least every {width}x{height} cells"),
        "add tiles that let a row or column change on its way, such as ends, bends or a blank",
    )
    .with_severity(Severity::Warning)
    .with_note("the tiles around a block fix much of what lies in it")
}
