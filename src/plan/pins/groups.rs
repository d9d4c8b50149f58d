//! Groups of pins that lie so close together that they are solved on one board.
//!
//! Pins may be a million cells apart, so no board could hold them all. A group is a connected
//! component of the pins, where two are linked if their columns are within [`REACH`].

use std::collections::HashMap;

use super::{PinFailure, PinObstacle};
use crate::{
    generate::{
        grid::{CellPos, Slab, SparseGrid, Window},
        rules::bits,
        solve::{Board, Model},
    },
    tileset::WrittenPins,
};

/// Pins that are no more cells apart than this along either axis are in one group from the start.
const REACH: usize = 2;
/// The most words that the domains of one board may take. It bounds the memory of a search.
const MAX_WINDOW_WORDS: usize = 1 << 22;

/// The groups that have not been solved yet. Each is handed out once, as the cells of its pins.
pub(super) struct PinGroups {
    /// A group is empty once it has been taken.
    groups: Vec<Vec<CellPos>>,
    /// For each pin, the number of its group.
    group_of: SparseGrid<usize>,
    /// All groups before this number have been taken.
    next: usize,
}

impl PinGroups {
    pub fn new(pins: &WrittenPins) -> Self {
        let mut ungrouped: HashMap<(i64, i64), Vec<CellPos>> = HashMap::new();
        for &cell in pins.0.keys() {
            ungrouped.entry((cell.x, cell.y)).or_default().push(cell);
        }
        let mut groups = Vec::new();
        let mut group_of = SparseGrid::default();
        for first in pins.0.keys() {
            let Some(mut group) = ungrouped.remove(&(first.x, first.y)) else {
                continue;
            };
            // A breadth-first search, with the group as its own queue.
            let mut visited = 0;
            while let Some(&cell) = group.get(visited) {
                for column in Window::at(cell, 1).grown(REACH).cells() {
                    group.extend(ungrouped.remove(&column).unwrap_or_default());
                }
                group_of.insert(cell, groups.len());
                visited += 1;
            }
            groups.push(group);
        }
        Self {
            groups,
            group_of,
            next: 0,
        }
    }

    pub fn take_next(&mut self) -> Option<Vec<CellPos>> {
        let mut remaining = self.groups[self.next..].iter();
        self.next += remaining.position(|group| !group.is_empty())?;
        Some(std::mem::take(&mut self.groups[self.next]))
    }

    /// Takes all pins of every remaining group that has a pin in the slab.
    pub fn take_within(&mut self, slab: &Slab) -> impl Iterator<Item = CellPos> {
        let near = self.group_of.within(slab);
        near.flat_map(|(_, &group)| std::mem::take(&mut self.groups[group]))
    }
}

/// The rectangle around a group with a margin of so many cells, unless it is too large to solve.
pub(super) fn window_around(
    model: &Model,
    group: &[CellPos],
    margin: usize,
) -> Result<Window, PinFailure> {
    let words_per_cell = bits::words_for(model.rules.variants());
    let most_columns = MAX_WINDOW_WORDS / words_per_cell / model.rules.level_count();
    match Window::around(group.iter().copied()).map(|window| window.grown(margin)) {
        Some(window) if window.area() <= most_columns => Ok(window),
        _ => Err(PinFailure {
            obstacle: PinObstacle::TooLarge { most_columns },
            cells: group.into(),
        }),
    }
}

/// Limits each of `cells` that lies on the board to the variants of its pin. Returns those cells,
/// each with its index on the board.
pub(super) fn limit_to_pins(
    board: &mut Board,
    pins: &WrittenPins,
    cells: impl Iterator<Item = CellPos>,
) -> Vec<(CellPos, usize)> {
    let mut indices = Vec::new();
    for cell in cells {
        if let Some(index) = board.slab.index(cell) {
            board.limit(index, &pins.0[&cell].choices);
            indices.push((cell, index));
        }
    }
    indices
}
