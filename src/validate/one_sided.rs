//! Mentions that the other tile does not answer, and that so allow nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    any_order::{self, Witness},
    layered,
};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, Severity, and_list, quoted},
    generate::{grid::Side, rules::bits},
    tileset::{Content, Generator, Lists, Written},
};

/// The tile that lists, and the tile that is listed.
type Pair = (usize, usize);

struct Mention<'a> {
    name: &'a Place,
    /// The lists that should answer it, each with the side of its tile that it is for.
    silent_lists: BTreeMap<Side, &'a Place>,
}

/// Why the tileset is refused.
pub(super) enum Refusal<'a> {
    /// It is not refused if there are no witnesses.
    Jams(&'a [Witness]),
    /// It has no ground, or no column of levels.
    Whole,
}

/// Warns of one-sided mentions. Those that cause the refusal are errors.
pub(super) fn report(content: &Content, refusal: Refusal, findings: &mut Findings) {
    let Written::Lists(lists) = &content.written else {
        return;
    };
    let mentions = find(content, lists);
    if mentions.is_empty() {
        return;
    }

    let blamed = match refusal {
        Refusal::Jams(witnesses) => blame(content, lists, witnesses),
        Refusal::Whole if answers_would_mend(content, lists) => mentions
            .keys()
            .map(|&(a, b)| (a.min(b), a.max(b)))
            .collect(),
        Refusal::Whole => BTreeSet::new(),
    };

    // One forgotten or overfull list makes many mentions one-sided, so each is filed under the
    // one of its two tiles that is in more of them.
    let mut involvement = vec![(0usize, 0usize); content.catalog.tiles.len()];
    for &(lister, listed) in mentions.keys() {
        involvement[lister].0 += 1;
        involvement[listed].1 += 1;
    }
    let mut causes: BTreeMap<_, Vec<Pair>> = BTreeMap::new();
    for &(lister, listed) in mentions.keys() {
        let severity = if blamed.contains(&(lister.min(listed), lister.max(listed))) {
            Severity::Error
        } else {
            Severity::Warning
        };
        let by_lister = involvement[lister].0 >= involvement[listed].1;
        let tile = if by_lister { lister } else { listed };
        causes
            .entry((severity, tile, by_lister))
            .or_default()
            .push((lister, listed));
    }
    for ((severity, ..), pairs) in causes {
        findings.push(explain(content, &pairs, &mentions[&pairs[0]], severity));
    }
}

fn answers_would_mend(content: &Content, lists: &Lists) -> bool {
    let answered = lists.rules_if_answered(&content.rules, &content.catalog);
    match content.settings.generator {
        Generator::Layered => layered::has_ground(content, &answered),
        Generator::Wavefront => {
            !bits::is_empty(&answered.everything()) && any_order::holds(&answered)
        }
    }
}

fn find<'a>(content: &Content, lists: &'a Lists) -> BTreeMap<Pair, Mention<'a>> {
    let variants = &content.catalog.variants;
    let mut first_variant = vec![None; content.catalog.tiles.len()];
    for (number, variant) in variants.iter().enumerate().rev() {
        first_variant[variant.tile] = Some(number);
    }
    let mut mentions = BTreeMap::new();
    for (number, variant) in variants.iter().enumerate() {
        for &side in content
            .rules
            .sides()
            .iter()
            .filter(|&&side| variant.tile_cell.beside(side).is_none())
        {
            let mut answering = vec![0; bits::words_for(first_variant.len())];
            for neighbor in bits::members(content.rules.allowed(number, side)) {
                bits::insert(&mut answering, variants[neighbor].tile);
            }
            for (listed, name) in &lists.list(number, side).mentions {
                if let (false, Some(other)) =
                    (bits::contains(&answering, *listed), first_variant[*listed])
                {
                    let mention = mentions.entry((variant.tile, *listed));
                    let mention = mention.or_insert(Mention {
                        name,
                        silent_lists: BTreeMap::new(),
                    });
                    let silent = &lists.list(other, side.opposite()).place;
                    mention.silent_lists.insert(side.opposite(), silent);
                }
            }
        }
    }
    mentions
}

/// The pairs of tiles, lower first, whose one-sided mentions make the witnesses. There are none
/// unless answering all mentions would get the tileset accepted.
fn blame(content: &Content, lists: &Lists, witnesses: &[Witness]) -> BTreeSet<Pair> {
    let mut blamed = BTreeSet::new();
    if witnesses.is_empty() {
        return blamed;
    }
    let variants = &content.catalog.variants;
    let answered = lists.rules_if_answered(&content.rules, &content.catalog);
    if !any_order::holds(&answered) {
        return blamed;
    }
    for witness in witnesses {
        let mut would_fit = answered.everything();
        for &(side, neighbor) in witness {
            bits::intersect(&mut would_fit, answered.allowed(neighbor, side.opposite()));
        }
        let objectors = |fitting: usize| {
            let motifs = move |&&(side, neighbor): &&(Side, usize)| {
                !bits::contains(content.rules.allowed(fitting, side), neighbor)
            };
            witness.iter().filter(motifs)
        };
        if let Some(closest) = bits::members(&would_fit).min_by_key(|&each| objectors(each).count())
        {
            blamed.extend(objectors(closest).map(|&(_, neighbor)| {
                let (a, b) = (variants[closest].tile, variants[neighbor].tile);
                (a.min(b), a.max(b))
            }));
        }
    }
    blamed
}

fn explain(content: &Content, pairs: &[Pair], first: &Mention, severity: Severity) -> Finding {
    let name = |tile: usize| content.catalog.tiles[tile].name();
    let names = |tiles: &BTreeSet<usize>| and_list(tiles.iter().map(|&tile| quoted(name(tile))));
    let (listers, listed): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().copied().unzip();
    let (lists, them) = if listers.len() == 1 {
        ("lists", "it")
    } else {
        ("list", "them")
    };
    let (does, list) = if listed.len() == 1 {
        ("does", "list")
    } else {
        ("do", "lists")
    };
    let (from, to) = (names(&listers), names(&listed));
    let consequence = match severity {
        Severity::Error => "this one-sided mention is why the tileset is refused",
        Severity::Warning => "as it is, they do not",
    };
    // A tile with a list for each side may answer on some sides and not on others.
    let silent = &first.silent_lists;
    let is_one_list = silent.len() == content.rules.sides().len()
        && silent
            .values()
            .all(|each| Some(each) == silent.values().next());
    let sides = match pairs {
        _ if is_one_list => String::new(),
        [_] if silent.keys().any(|side| side.rise() != 0) => format!(
            " in {}",
            and_list(silent.keys().map(|side| format!("`{side}`")))
        ),
        [_] => format!(" to the {}", and_list(silent.keys().map(Side::to_string))),
        _ => " on the facing side".into(),
    };
    let finding = Finding::error(
        Code::OneSided,
        first.name,
        format!("{from} {lists} {to}, which {does} not list {them} back{sides}"),
        format!("add {from} to the {list} of {to}{sides}"),
    );
    let label = format!("no {} here", quoted(name(pairs[0].0)));
    (silent
        .values()
        .fold(finding, |finding, list| finding.with_label(list, &label)))
    .with_severity(severity)
    .with_note(format!(
        "two tiles may touch only where each lists the other: {consequence}"
    ))
    .with_tiles(
        listers
            .iter()
            .chain(listed.difference(&listers))
            .map(|&tile| name(tile)),
    )
    .with_count(pairs.len())
}
