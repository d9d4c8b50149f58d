//! What in a trial world its author will hardly have meant.

use super::{
    Census,
    census::{Entry, Followed},
};
use crate::{
    diagnostic::{Code, Finding, Severity, and_list, quoted},
    generate::{
        guide::Terrain,
        rules::{Rules, bits},
    },
    terrain::{BuiltGuide, EMPTY, Vocabulary, lost_terrain},
    tileset::Content,
};

const NEARLY_EVERYTHING: f64 = 0.9;
const MOST: f64 = 0.5;
const NEARLY_NOTHING: f64 = 0.01;
/// With this part of all weight, a tile is meant to take nearly everything.
const WEIGHT_THAT_ASKS_FOR_IT: f64 = 0.7;
/// With this part of another's weight, a tile is meant to be seen beside it.
const LIKE_WEIGHT: f64 = 0.25;
const MOST_SUGGESTED: usize = 12;
/// A terrain that was wished in fewer places than this says nothing.
const LEAST_WISHES: u32 = 400;

pub(super) fn flood(content: &Content, Census { entries }: &Census) -> Option<Finding> {
    let (largest, others) = entries.split_first()?;
    let total: f64 = entries.iter().map(|entry| entry.weight).sum();
    let has_vanished = |entry: &&Entry| {
        entry.is_area && entry.seen < NEARLY_NOTHING && entry.weight >= LIKE_WEIGHT * largest.weight
    };
    // One that never appears may be lost, which is another finding.
    let vanished = Vec::from_iter(
        others
            .iter()
            .filter(has_vanished)
            .filter(|entry| can_reach(&content.rules, largest, entry)),
    );
    let takes_all = largest.seen > NEARLY_EVERYTHING
        && largest.weight < WEIGHT_THAT_ASKS_FOR_IT * total
        && others
            .iter()
            .any(|entry| entry.is_area && can_reach(&content.rules, largest, entry));
    if !takes_all && (largest.seen < MOST || vanished.is_empty()) {
        return None;
    }

    let mut message = format!(
        "{} takes {:.0}% of the world",
        quoted(&largest.name),
        100.0 * largest.seen
    );
    if !vanished.is_empty() {
        let names = vanished
            .iter()
            .map(|entry| format!("{} {:.1}%", quoted(&entry.name), 100.0 * entry.seen));
        message += &format!(", and with a like weight {}", and_list(names));
    }
    let areas = Vec::from_iter(
        entries
            .iter()
            .filter(|entry| entry.is_area && entry.weight > 0.0)
            .take(MOST_SUGGESTED),
    );
    let total: f64 = areas.iter().map(|entry| entry.weight).sum();
    let shares = areas.iter().map(|entry| {
        format!(
            "{}: {}",
            quoted(&entry.word),
            (100.0 * entry.weight / total).round().max(1.0)
        )
    });
    let guide = format!(
        "guide: Noise(shares: {{{}}}, size: 24),",
        Vec::from_iter(shares).join(", ")
    );
    let finding = Finding::error(
        Code::Flood,
        &content.place,
        message,
        "ask for the shares that you mean, in the tileset's `.ron` file:",
    )
    .with_note("a weight chooses among the tiles that fit a cell, and is no share of the map")
    .with_suggestion(guide)
    .with_tiles([largest].iter().chain(&vanished).map(|entry| &*entry.name));
    Some(finding.with_severity(Severity::Warning))
}

/// Terrains from which no chain of tiles leads to the largest one.
pub(super) fn lost(vocabulary: &Vocabulary, Census { entries }: &Census) -> Option<Finding> {
    let reached = reachable(
        &vocabulary.rules,
        entries.iter().filter(|entry| entry.seen > 0.0),
    );
    let is_lost = |entry: &&Entry| {
        entry.seen == 0.0
            && !entry
                .variants
                .iter()
                .any(|&variant| bits::contains(&reached, variant))
    };
    let (lost, kept): (Vec<_>, Vec<_>) = entries.iter().partition(is_lost);
    let lost = Vec::from_iter(lost.into_iter().filter(|entry| entry.name != EMPTY));
    let place = &vocabulary
        .content
        .catalog
        .tile_of(*lost.first()?.variants.first()?)
        .place;
    let [lost, kept] =
        [lost, kept].map(|entries| Vec::from_iter(entries.iter().map(|entry| &*entry.name)));
    Some(lost_terrain(
        &lost,
        &kept,
        vocabulary.labels.contains(&lost[0]),
        place,
    ))
}

fn can_reach(rules: &Rules, from: &Entry, to: &Entry) -> bool {
    to.seen > 0.0 || {
        let reached = reachable(rules, [from].into_iter());
        to.variants
            .iter()
            .any(|&variant| bits::contains(&reached, variant))
    }
}

/// The variants to which some chain of neighbours leads.
fn reachable<'a>(rules: &Rules, from: impl Iterator<Item = &'a Entry>) -> Vec<u64> {
    let mut reached = vec![0; bits::words_for(rules.variants())];
    let mut left = Vec::from_iter(from.flat_map(|entry| &entry.variants).copied());
    for &variant in &left {
        bits::insert(&mut reached, variant);
    }
    while let Some(variant) = left.pop() {
        for &side in rules.sides().iter() {
            if bits::is_subset(rules.allowed(variant, side), &reached) {
                continue;
            }
            for other in bits::members(rules.allowed(variant, side)) {
                if !bits::contains(&reached, other) {
                    bits::insert(&mut reached, other);
                    left.push(other);
                }
            }
        }
    }
    reached
}

/// Terrains that the rules mostly kept from where they were wished.
pub(super) fn unfollowed(built: &BuiltGuide, followed: &[Followed]) -> Option<Finding> {
    let is_missed = |(_, own): &(&Terrain, &Followed)| {
        own.wished >= LEAST_WISHES && 2 * own.granted < own.wished
    };
    let missed = Vec::from_iter(built.guide.terrains.iter().zip(followed).filter(is_missed));
    if missed.is_empty() {
        return None;
    }
    let names = missed.iter().map(|(terrain, own)| {
        format!(
            "{} in {}%",
            quoted(&terrain.name),
            100 * own.granted / own.wished
        )
    });
    let message = format!(
        "the rules cannot follow the guide: of the places where it is wished, the world has {}",
        and_list(names)
    );
    let remedy =
        "add the missing transitions, inner and outer corners included, or write `guide: Off`";
    let finding = Finding::error(Code::Shares, &built.place, message, remedy);
    Some(
        finding
            .with_severity(Severity::Warning)
            .with_tiles(missed.iter().map(|(terrain, _)| &*terrain.name)),
    )
}
