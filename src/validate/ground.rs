//! Grounds: patches that tile the plane by repetition.

mod periods;
mod plan;
mod search;

pub(super) use plan::plan;
pub(super) use search::{Search, Verdict};

use crate::{
    grid::Side,
    rules::{Patch, Rules, bits},
};

/// The first cell of a repeated patch that may not have its neighbour, the side, and that neighbour.
///
/// This is what the proof rests on, so it shares nothing with the solver.
pub(super) fn first_flaw(rules: &Rules, patch: &Patch) -> Option<(usize, Side, usize)> {
    let (width, count) = (patch.width, patch.cells.len());
    let pairs = (0..count).flat_map(|cell| {
        let east = cell - cell % width + (cell + 1) % width;
        [
            (cell, Side::East, east),
            (cell, Side::North, (cell + width) % count),
        ]
    });
    pairs.into_iter().find(|&(cell, side, other)| {
        !bits::contains(
            rules.allowed(patch.cells[cell].into(), side),
            patch.cells[other].into(),
        )
    })
}
