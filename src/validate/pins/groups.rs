//! Pins that lie so close that they are solved together.

use std::collections::HashMap;

use crate::{
    generate::{
        grid::{CellPos, Slab, SparseGrid, Window},
        rules::bits,
        solve::Model,
    },
    tileset::WrittenPins,
};

/// Pins this close are in one group from the start.
const REACH: usize = 2;
/// Bounds the memory of one search.
const MAX_WINDOW_WORDS: usize = 1 << 22;

pub(super) struct Unproved {
    pub obstacle: Obstacle,
    /// Never empty.
    pub cells: Vec<CellPos>,
}

pub(super) enum Obstacle {
    Unjoined,
    /// With the most cells that their rectangle may have.
    TooLarge(usize),
}

impl Obstacle {
    pub fn of(self, cells: Vec<CellPos>) -> Unproved {
        Unproved {
            obstacle: self,
            cells,
        }
    }
}

pub(super) struct Groups {
    /// A group is empty once it is taken.
    groups: Vec<Vec<CellPos>>,
    group_of: SparseGrid<usize>,
    next: usize,
}

impl Groups {
    pub fn new(pins: &WrittenPins) -> Self {
        let mut left: HashMap<_, Vec<CellPos>> = HashMap::new();
        for &cell in pins.0.keys() {
            left.entry((cell.x, cell.y)).or_default().push(cell);
        }
        let (mut groups, mut group_of) = (Vec::new(), SparseGrid::default());
        for first in pins.0.keys() {
            let (mut group, mut visited) =
                (left.remove(&(first.x, first.y)).unwrap_or_default(), 0);
            while let Some(&cell) = group.get(visited) {
                let near = Window::at(cell, 1).grown(REACH).cells();
                group.extend(near.filter_map(|column| left.remove(&column)).flatten());
                group_of.insert(cell, groups.len());
                visited += 1;
            }
            if !group.is_empty() {
                groups.push(group);
            }
        }
        Self {
            groups,
            group_of,
            next: 0,
        }
    }

    pub fn take_next(&mut self) -> Option<Vec<CellPos>> {
        self.next += self.groups[self.next..]
            .iter()
            .position(|group| !group.is_empty())?;
        Some(std::mem::take(&mut self.groups[self.next]))
    }

    /// Takes every group that has a pin in the slab.
    pub fn take_within(&mut self, slab: &Slab) -> impl Iterator<Item = CellPos> {
        let near = self.group_of.within(slab);
        near.flat_map(|(_, &group)| std::mem::take(&mut self.groups[group]))
    }
}

/// The rectangle around some pins, with a margin.
pub(super) fn window(model: &Model, cells: &[CellPos], margin: usize) -> Result<Window, Unproved> {
    let most =
        MAX_WINDOW_WORDS / bits::words_for(model.rules.variants()) / model.rules.level_count();
    let window = Window::around(cells.iter().copied()).map(|window| window.grown(margin));
    (window.filter(|window| window.area() <= most))
        .ok_or_else(|| Obstacle::TooLarge(most).of(cells.into()))
}
