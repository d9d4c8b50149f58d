//! Finds the *motifs* of a map: its houses, trees and ponds, which are copied whole or not at all.
//!
//! On each layer, the cells that differ from that layer's background fall into connected groups.
//! A small group that the map's edge does not cut is a motif. It is merged with the motifs of
//! lower layers that it touches, so that a roof stays on its house.

use std::collections::{BTreeSet, HashMap};

use super::TileOnLayer;
use crate::generate::{
    fill::{Example, OFF_THE_MAP},
    grid::{CellPos, Side, Window},
};

/// The most cells across a group on one layer. A larger one, such as a wood, is pieced together.
const MAX_SPAN: usize = 17;
/// The most cells across a motif that is merged from several groups.
const MAX_MERGED_SPAN: usize = 21;

/// For each cell of the example, the number of its motif from 1, or else 0.
pub(super) fn find(example: &Example, stacks: &[Vec<TileOnLayer>], layers: usize) -> Vec<u16> {
    let mut motifs = Motifs {
        example,
        numbers: vec![0; example.cells.len()],
        cells: vec![Vec::new()],
    };
    for layer in 0..layers as i16 {
        let is_foreground = foreground_stacks(example, stacks, layer);
        for group in connected_groups(example, &is_foreground) {
            if motifs.can_add(&group) {
                motifs.add(group);
            }
        }
    }
    motifs.numbers
}

struct Motifs<'a> {
    example: &'a Example,
    /// The number of each cell's motif.
    numbers: Vec<u16>,
    /// The cells of each motif. Number 0 has none, and neither has a motif that was merged away.
    cells: Vec<Vec<usize>>,
}

impl Motifs<'_> {
    fn can_add(&self, group: &[usize]) -> bool {
        let is_cut_by_the_edge = self
            .touched_by(group)
            .any(|cell| self.example.cells[cell] == OFF_THE_MAP);
        let has_a_number_left = self.cells.len() <= usize::from(u16::MAX);
        group.len() >= 2 && !is_cut_by_the_edge && self.span(group) <= MAX_SPAN && has_a_number_left
    }

    /// Makes a motif of a group, and of each motif that it touches while the whole stays small. A
    /// motif that is not merged keeps the cells that it shares with the group.
    fn add(&mut self, group: Vec<usize>) {
        let touched = BTreeSet::from_iter(self.touched_by(&group).map(|cell| self.numbers[cell]));
        let mut cells = Vec::from_iter(
            group
                .iter()
                .copied()
                .filter(|&cell| self.numbers[cell] == 0),
        );
        let mut spanned = group;
        for other in touched.into_iter().map(usize::from) {
            let with_other = [&spanned[..], &self.cells[other]].concat();
            if self.span(&with_other) <= MAX_MERGED_SPAN {
                cells.append(&mut self.cells[other]);
                spanned = with_other;
            }
        }
        for &cell in &cells {
            self.numbers[cell] = self.cells.len() as u16;
        }
        self.cells.push(cells);
    }

    /// The four neighbours of each of some cells.
    fn touched_by(&self, cells: &[usize]) -> impl Iterator<Item = usize> {
        cells.iter().flat_map(|&cell| neighbors(self.example, cell))
    }

    /// The longer side of the rectangle around some cells.
    fn span(&self, cells: &[usize]) -> usize {
        let width = self.example.width as usize;
        let position = |&cell: &usize| CellPos::new((cell % width) as i64, (cell / width) as i64);
        let around = Window::around(cells.iter().map(position));
        around.map_or(0, |around| around.width.max(around.height))
    }
}

/// For each stack, whether it has something on a layer that is not the layer's background. The
/// background is what most cells have there.
fn foreground_stacks(example: &Example, stacks: &[Vec<TileOnLayer>], layer: i16) -> Vec<bool> {
    // Stacks that have the same on this layer get one number. Having nothing is number 0.
    const NOTHING: usize = 0;
    let mut numbers = HashMap::from([(Vec::new(), NOTHING)]);
    let mut number_by_stack = Vec::new();
    for stack in stacks {
        let mut on_layer = stack.clone();
        on_layer.retain(|tile| tile.placing.sheet.layer == layer);
        let next_number = numbers.len();
        number_by_stack.push(*numbers.entry(on_layer).or_insert(next_number));
    }
    let mut cells_by_number = vec![0u32; numbers.len()];
    for (_, stack) in example.sources() {
        cells_by_number[number_by_stack[usize::from(stack)]] += 1;
    }
    let background = (0..numbers.len()).max_by_key(|&number| cells_by_number[number]);
    let is_foreground = |number: usize| number != NOTHING && Some(number) != background;
    number_by_stack.into_iter().map(is_foreground).collect()
}

/// The connected groups of the cells whose stack is in the foreground, by a flood fill.
fn connected_groups(example: &Example, is_foreground: &[bool]) -> Vec<Vec<usize>> {
    let stands_out = |&stack: &u16| stack != OFF_THE_MAP && is_foreground[usize::from(stack)];
    let mut is_ungrouped = Vec::from_iter(example.cells.iter().map(stands_out));
    let mut groups = Vec::new();
    for first in 0..is_ungrouped.len() {
        if !is_ungrouped[first] {
            continue;
        }
        is_ungrouped[first] = false;
        let mut group = vec![first];
        let mut visited = 0;
        while let Some(&cell) = group.get(visited) {
            for neighbor in neighbors(example, cell) {
                if is_ungrouped[neighbor] {
                    is_ungrouped[neighbor] = false;
                    group.push(neighbor);
                }
            }
            visited += 1;
        }
        groups.push(group);
    }
    groups
}

/// The cell must be on a map, so that the margin keeps its neighbours within the example.
fn neighbors(example: &Example, cell: usize) -> [usize; 4] {
    Side::COMPASS.map(|side| example.beside(cell, side))
}
