//! How far each variant is from each terrain of a guide.

use std::collections::VecDeque;

use super::{Vocabulary, tree::Node};
use crate::generate::{
    grid::Side,
    guide::{Costs, WHOLE},
    rules::{Rules, bits},
};

/// The miss of a variant from which the terrain cannot be reached.
const FAR: u8 = 20;

/// Those of one of `all` terrains. If some meet only through other tiles, those come before the wrong terrain.
pub(super) fn costs(
    vocabulary: &Vocabulary,
    own: &Node,
    all: &[&Node],
    has_transitions: bool,
) -> Vec<Costs> {
    let Vocabulary { rules, marks, .. } = vocabulary;
    let classes = || {
        all.iter()
            .filter_map(|other| other.windows.as_ref().or(other.class.as_ref()))
    };
    let has_a_class = |variant| classes().any(|class| bits::contains(class, variant));
    let mut costs = vec![[0; 9]; rules.variants()];
    let weighed = |is_guided: bool, distance: u8| match is_guided {
        true if has_transitions && distance == 1 => 2,
        // With levels, most tiles are of no terrain, such as air and roofs. No wish is against those.
        false if !rules.is_flat() => 0,
        _ => distance,
    };
    if let Some(label) = own.label {
        let (distances, break_habits) = (
            label_distances(vocabulary, label),
            vocabulary.break_habits(),
        );
        let is_guided = |label| all.iter().any(|other| other.label == Some(label));
        for (variant, costs) in costs.iter_mut().enumerate() {
            for (miss, mark) in costs.iter_mut().zip(marks[variant]) {
                *miss = mark.map_or(0, |mark| weighed(is_guided(mark), distances[mark]));
            }
            costs[WHOLE] = match &own.class {
                Some(class) if !bits::contains(class, variant) => weighed(has_a_class(variant), 1),
                None if has_a_class(variant) => 1,
                _ => u8::from(break_habits[variant]),
            };
        }
    } else if let Some(class) = &own.class {
        let distances =
            window_distances(rules, own, all).unwrap_or_else(|| variant_distances(rules, class));
        for (variant, distance) in distances.into_iter().enumerate() {
            costs[variant][WHOLE] = weighed(has_a_class(variant), distance);
        }
    }
    costs
}

/// For a sample, the steps from the windows that show a terrain and no other, if there are any. A window with one
/// cell of water may have that name too, and would grant a wish with a puddle.
fn window_distances(rules: &Rules, own: &Node, all: &[&Node]) -> Option<Vec<u8>> {
    let showing = own.windows.as_ref()?;
    let mut pure = showing.clone();
    let others = all.iter().filter(|&&other| !std::ptr::eq(other, own));
    for windows in others.filter_map(|other| other.windows.as_ref()) {
        bits::members(windows).for_each(|variant| bits::remove(&mut pure, variant));
    }
    let mut distances = variant_distances(rules, &pure);
    // An inner corner touches pure windows on two sides. It comes before a straight shore, or dry strips never end.
    for variant in bits::members(showing).filter(|&variant| !bits::contains(&pure, variant)) {
        let sides = Side::COMPASS
            .into_iter()
            .filter(|&side| bits::overlap(rules.allowed(variant, side), &pure));
        distances[variant] = (distances[variant] + u8::from(sides.count() < 2)).min(FAR);
    }
    let reached = bits::members(showing).map(|variant| distances[variant]);
    let furthest = reached.filter(|&distance| distance < FAR).max()?;
    // An outer corner is as many steps away as dry land, and must come first, or no lake begins.
    for (variant, distance) in distances.iter_mut().enumerate() {
        if !bits::contains(showing, variant) {
            *distance = (*distance).max(furthest + 1);
        }
    }
    Some(distances)
}

/// The number of tiles that it takes to get from one label to each.
fn label_distances(vocabulary: &Vocabulary, from: usize) -> Vec<u8> {
    let mut distances = vec![FAR; vocabulary.labels.len()];
    distances[from] = 0;
    let usable = vocabulary.rules.everything();
    let mut left =
        VecDeque::from_iter(bits::members(&usable).map(|variant| vocabulary.marks[variant]));
    for distance in 1..FAR {
        left.retain(|marks| {
            let is_reached = marks
                .iter()
                .flatten()
                .any(|&label| distances[label] < distance);
            for &label in marks.iter().flatten().filter(|_| is_reached) {
                distances[label] = distances[label].min(distance);
            }
            !is_reached
        });
    }
    distances
}

/// The number of steps that it takes to get from a class to each variant.
fn variant_distances(rules: &Rules, class: &[u64]) -> Vec<u8> {
    let (mut distances, mut reached) = (vec![FAR; rules.variants()], class.to_vec());
    for distance in 0..FAR {
        let mut new = vec![0; class.len()];
        for variant in bits::members(&reached) {
            if distances[variant] == FAR {
                distances[variant] = distance;
                bits::insert(&mut new, variant);
            }
        }
        for side in Side::COMPASS {
            bits::unite(&mut reached, &rules.beside_any(&new, side));
        }
    }
    distances
}
