//! Fills the *gaps* of a mixed Wang set: the edges and corners that its artist has not marked.
//!
//! Where two colours meet, an edge has neither, and artists often leave it unset. Tiled's brush lets
//! that fit anything. Here it gets the colour that the set's other tiles have in such a place.
//! In a set that is drawn against nothing, unset is a terrain, and then some whole side has it.

use std::collections::{BTreeMap, BTreeSet};

use super::wang_set::{Colors, MarkedPositions};

const UNSET: usize = 0;
const EDGES: [usize; 4] = [0, 2, 4, 6];
const CORNERS: [usize; 4] = [1, 3, 5, 7];

/// Returns whether the set is one with gaps. Any other is left as it is.
pub(super) fn fill(tiles: &mut [&mut Colors], marked: MarkedPositions) -> bool {
    let is_mixed = (0..8).all(|position| marked.contains(position));
    let colors = BTreeSet::from_iter(tiles.iter().flat_map(|colors| **colors));
    let has_an_unset_side = |colors: &Colors| {
        EDGES
            .into_iter()
            .any(|edge| colors[edge] == UNSET && beside(colors, edge) == [UNSET; 2])
    };
    // With one colour beside it, unset is all that tells one tile from another.
    if !is_mixed
        || !colors.contains(&UNSET)
        || colors.len() < 3
        || tiles.iter().any(|colors| has_an_unset_side(colors))
    {
        return false;
    }
    for positions in [CORNERS, EDGES] {
        let mut counts = BTreeMap::<([usize; 2], usize), usize>::new();
        for colors in tiles.iter() {
            for position in positions
                .into_iter()
                .filter(|&position| colors[position] != UNSET)
            {
                *counts
                    .entry((beside(colors, position), colors[position]))
                    .or_default() += 1;
            }
        }
        let commonest = |is_wanted: &dyn Fn([usize; 2]) -> bool| {
            let wanted = counts.iter().filter(|((around, _), _)| is_wanted(*around));
            wanted
                .max_by_key(|(_, count)| **count)
                .map(|((_, color), _)| *color)
        };
        for colors in tiles.iter_mut() {
            for position in positions {
                let around = beside(colors, position);
                if colors[position] == UNSET {
                    // Four tiles share a corner and see other edges beside it, so a guess must not go by those.
                    let guess = if positions == EDGES {
                        Some(around[1])
                    } else {
                        commonest(&|_| true)
                    };
                    colors[position] = commonest(&|other| other == around)
                        .or(guess)
                        .unwrap_or(UNSET);
                }
            }
        }
    }
    tiles.iter().all(|colors| !colors.contains(&UNSET))
}

/// The colours before and after a position, the lower first.
fn beside(colors: &Colors, position: usize) -> [usize; 2] {
    let (before, after) = (colors[(position + 7) % 8], colors[(position + 1) % 8]);
    [before.min(after), before.max(after)]
}
