//! The guide that a Wang set gets unasked.

use std::borrow::Cow;

use super::{
    Vocabulary,
    calibrate::normalized,
    tree::{Asked, Tree},
    vocabulary::Meaning,
};
use crate::{
    generate::{
        grid::Side,
        guide::{Guide, Shape},
        rules::bits,
    },
    tileset::{Content, WrittenGuide, WrittenGuides, WrittenNoise, WrittenShares},
};

/// The name of the terrain, and of the tile, where a Wang set marks nothing.
pub(crate) const EMPTY: &str = "empty";

/// The part of the edges that all lines take together: they run through a quarter of the cells.
const LINES: f64 = 13.0;
/// What is drawn against nothing covers less than half.
const EMPTY_TO_OTHERS: f64 = 1.5;
/// In percent. A probability may say that a terrain is rare, but it should still be found.
const LEAST_AREA: f64 = 4.0;
const MOST_AREA: f64 = 85.0;

/// A factor on the weight.
const PLAIN_WITHOUT_GUIDE: f64 = 8.0;

/// The guides that a tileset follows: those that are written, or else the default one.
pub(crate) fn guides_of(content: &Content) -> Cow<'_, [WrittenGuide]> {
    let WrittenGuides {
        list,
        default_shares,
        ..
    } = &content.guides;
    match default_shares
        .as_ref()
        .and_then(|shares| default_noise(content, shares))
    {
        Some(noise) => [list.clone(), vec![WrittenGuide::Noise(noise)]]
            .concat()
            .into(),
        None => list.into(),
    }
}

/// Where a Wang set has too few tiles for any guide, plain tiles at least keep it from being noise.
pub(crate) fn calm_unguided(content: &mut Content) {
    let Some(shares) = &content.guides.default_shares else {
        return;
    };
    if default_noise(content, shares).is_some() {
        return;
    }
    let Vocabulary {
        plain,
        marks,
        rules,
        ..
    } = Vocabulary::new(content);
    // One that touches only its like would take the whole world.
    let has_transition = |&variant: &usize| {
        let mut neighbors = Side::COMPASS
            .iter()
            .flat_map(|&side| bits::members(rules.allowed(variant, side)));
        neighbors.any(|other| marks[other] != marks[variant])
    };
    for variant in plain.into_iter().flatten().filter(has_transition) {
        let weight = &mut content.variant_weights[variant].weight;
        *weight = (*weight * PLAIN_WITHOUT_GUIDE).min(f64::MAX);
    }
    content.guides.default_shares = None;
}

fn default_noise(content: &Content, probabilities: &WrittenShares) -> Option<WrittenNoise> {
    let vocabulary = Vocabulary::new(content);
    let mut asked = Vec::new();
    for (word, probability) in probabilities {
        if let Some(Meaning::Label(label)) = vocabulary.find(&word.name)
            && vocabulary.is_live(&Meaning::Label(label))
        {
            asked.push(Asked {
                word: word.clone(),
                meaning: Meaning::Label(label),
                share: *probability,
                is_line: false,
                is_river: false,
            });
        }
    }
    asked.truncate(Guide::MAX_AREAS);
    if asked.len() < 2 {
        return None;
    }

    let is_empty = |each: &Asked| each.word.name == EMPTY;
    let mut wanted = Vec::from_iter(asked.iter().map(|each| each.share.min(1e9)));
    let others: f64 = asked
        .iter()
        .zip(&wanted)
        .filter(|(each, _)| !is_empty(each))
        .map(|(_, share)| share)
        .sum();
    let empty = asked.iter().position(is_empty);
    if let Some(empty) = empty {
        wanted[empty] = EMPTY_TO_OTHERS * others;
    }
    for (each, share) in asked.iter_mut().zip(normalized(&wanted)) {
        each.share = share;
    }
    if !vocabulary.has_corners {
        // All that can run through the background are lines. A probability tells which that is only where it differs.
        let largest = asked.iter().map(|each| each.share).fold(0.0, f64::max);
        let by_art = vocabulary.background().map(Meaning::Label);
        let candidates =
            Vec::from_iter((0..asked.len()).filter(|&each| asked[each].share == largest));
        let background = candidates
            .iter()
            .find(|&&each| Some(&asked[each].meaning) == by_art.as_ref());
        let background = asked[*background.unwrap_or(&candidates[0])].meaning.clone();
        for each in &mut asked {
            if let (Meaning::Label(own), Meaning::Label(host)) = (&each.meaning, &background) {
                each.is_line = vocabulary.runs_through(*own, *host);
            }
        }
    }

    let tree = Tree::new(&vocabulary, &asked);
    if tree.terrains.len() < 2 {
        return None;
    }
    let shape = |each: usize| Some(tree.terrains[usize::from(tree.numbers[each]?)].shape);
    let (lines, areas): (Vec<_>, Vec<_>) = (0..asked.len())
        .filter(|&each| shape(each).is_some())
        .partition(|&each| matches!(shape(each), Some(Shape::Line { .. })));
    let left_for_areas = if lines.is_empty() {
        100.0
    } else {
        100.0 - LINES
    };
    // One that is lost keeps a share, so that it is reported.
    let mut percents = vec![1.0; asked.len()];
    for (group, total, most) in [(&lines, LINES, LINES), (&areas, left_for_areas, MOST_AREA)] {
        let shares = normalized(&Vec::from_iter(group.iter().map(|&each| asked[each].share)));
        let least = LEAST_AREA
            .min(total / group.len() as f64)
            .max((total - most) / (group.len() as f64 - 1.0).max(1.0));
        let held = Vec::from_iter(
            shares
                .iter()
                .map(|share| (share * total).clamp(least.min(most), most)),
        );
        for (&each, share) in group.iter().zip(normalized(&held)) {
            percents[each] = (10.0 * share * total).round() / 10.0;
        }
    }
    // A few tiles with a corner unmarked are a slip, and no terrain.
    let is_slip = |each: usize| Some(each) == empty && shape(each).is_none();
    Some(WrittenNoise {
        place: content.place.clone(),
        shares: (0..asked.len())
            .filter(|&each| !is_slip(each))
            .map(|each| (asked[each].word.clone(), percents[each]))
            .collect(),
        // Each area has a border of transitions, and should still be mostly plain.
        size: (8 + 4 * areas.len() as u32).min(64),
        roads: Vec::new(),
        rivers: Vec::new(),
    })
}
