//! Warns of terrains that take far more or less of an unguided world than their weights suggest.
//!
//! A weight only chooses among the tiles that fit a cell. So a terrain that is easy to continue
//! *floods* the world, however even the weights are, and the remedy is a guide. A terrain to which
//! no chain of tiles leads is *lost*, and the remedy is a transition.

use super::census::{Census, CensusEntry};
use crate::{
    advise::warning,
    diagnostic::{Code, Finding, and_list, quoted},
    generate::rules::{Rules, bits},
    terrain::{EMPTY, Vocabulary, lost_terrain},
    tileset::Content,
};

/// Shares of the world, from 0 to 1.
const NEARLY_EVERYTHING: f64 = 0.9;
const MOST: f64 = 0.5;
const NEARLY_NOTHING: f64 = 0.01;
/// With this share of all weight, a terrain is meant to take nearly everything.
const WEIGHT_THAT_ASKS_FOR_IT: f64 = 0.7;
/// With this share of the largest terrain's weight, another is meant to be seen beside it.
const LIKE_WEIGHT: f64 = 0.25;
/// The guide that is offered names up to this many terrains.
const MOST_SUGGESTED: usize = 12;

/// The warning for a world whose largest entry takes nearly everything without the weight for it,
/// or takes most while another of a like weight has all but vanished.
pub(super) fn flood(content: &Content, Census { entries }: &Census) -> Option<Finding> {
    let (largest, others) = entries.split_first()?;
    // An area that cannot be reached is lost, which is another finding.
    let is_rival = |entry: &CensusEntry| entry.is_area && can_reach(&content.rules, largest, entry);
    let has_vanished = |entry: &&CensusEntry| {
        entry.seen < NEARLY_NOTHING
            && entry.weight >= LIKE_WEIGHT * largest.weight
            && is_rival(entry)
    };
    let vanished = Vec::from_iter(others.iter().filter(has_vanished));
    let total_weight: f64 = entries.iter().map(|entry| entry.weight).sum();
    let takes_all = largest.seen > NEARLY_EVERYTHING
        && largest.weight < WEIGHT_THAT_ASKS_FOR_IT * total_weight
        && others.iter().any(is_rival);
    let crowds_out = largest.seen >= MOST && !vanished.is_empty();
    if !takes_all && !crowds_out {
        return None;
    }

    let percent = 100.0 * largest.seen;
    let mut message = format!("{} takes {percent:.0}% of the world", quoted(&largest.name));
    if !vanished.is_empty() {
        let with_share =
            |entry: &&CensusEntry| format!("{} {:.1}%", quoted(&entry.name), 100.0 * entry.seen);
        let names = and_list(vanished.iter().map(with_share));
        message += &format!(", and with a like weight {names}");
    }
    let remedy = "ask for the shares that you mean, in the tileset's `.ron` file:";
    let finding = warning(Code::Flood, &content.place, message, remedy)
        .with_note("a weight chooses among the tiles that fit a cell, and is no share of the map")
        .with_suggestion(guide_from_weights(entries))
        .with_tiles([largest].iter().chain(&vanished).map(|entry| &*entry.name));
    Some(finding)
}

/// A `guide` field that gives each area the share of the world that it has of the weights.
fn guide_from_weights(entries: &[CensusEntry]) -> String {
    let areas = entries
        .iter()
        .filter(|entry| entry.is_area && entry.weight > 0.0);
    let areas = Vec::from_iter(areas.take(MOST_SUGGESTED));
    let total_weight: f64 = areas.iter().map(|area| area.weight).sum();
    let mut shares = Vec::new();
    for area in areas {
        let percent = (100.0 * area.weight / total_weight).round().max(1.0);
        shares.push(format!("{}: {percent}", quoted(&area.name_in_guide)));
    }
    format!("guide: Noise(shares: {{{}}}, size: 24),", shares.join(", "))
}

/// The warning for entries to which no chain of tiles leads from anything in the world.
pub(super) fn lost_terrains(vocabulary: &Vocabulary, census: &Census) -> Option<Finding> {
    let present = census.entries.iter().filter(|entry| entry.seen > 0.0);
    let reached = reachable(&vocabulary.rules, present);
    let is_lost = |entry: &&CensusEntry| entry.seen == 0.0 && !has_any(entry, &reached);
    let (mut lost, kept): (Vec<_>, Vec<_>) = census.entries.iter().partition(is_lost);
    // Nobody misses the parts of a tile that were left unmarked.
    lost.retain(|entry| entry.name != EMPTY);

    let first_variant = *lost.first()?.variants.first()?;
    let place = &vocabulary.content.catalog.tile_of(first_variant).place;
    let lost = Vec::from_iter(lost.iter().map(|entry| &*entry.name));
    let kept = Vec::from_iter(kept.iter().map(|entry| &*entry.name));
    let are_labels = vocabulary.labels.contains(&lost[0]);
    Some(lost_terrain(&lost, &kept, are_labels, place))
}

/// Whether `to` is in the world, or some chain of neighbours leads to it from `from`.
fn can_reach(rules: &Rules, from: &CensusEntry, to: &CensusEntry) -> bool {
    to.seen > 0.0 || has_any(to, &reachable(rules, [from].into_iter()))
}

/// Whether one of an entry's variants is in a set.
fn has_any(entry: &CensusEntry, set: &[u64]) -> bool {
    entry
        .variants
        .iter()
        .any(|&variant| bits::contains(set, variant))
}

/// The set of the variants to which some chain of neighbours leads from the entries' own variants.
fn reachable<'a>(rules: &Rules, from: impl Iterator<Item = &'a CensusEntry>) -> Vec<u64> {
    let mut reached = vec![0; bits::words_for(rules.variants())];
    let mut to_visit = Vec::from_iter(from.flat_map(|entry| &entry.variants).copied());
    for &variant in &to_visit {
        bits::insert(&mut reached, variant);
    }
    while let Some(variant) = to_visit.pop() {
        for &side in rules.sides() {
            let neighbors = rules.allowed(variant, side);
            // Soon most sets bring nothing new, and this tests a word at a time.
            if bits::is_subset(neighbors, &reached) {
                continue;
            }
            for neighbor in bits::members(neighbors) {
                if !bits::contains(&reached, neighbor) {
                    bits::insert(&mut reached, neighbor);
                    to_visit.push(neighbor);
                }
            }
        }
    }
    reached
}
