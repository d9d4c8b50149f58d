//! Finds the houses, trees and ponds of a map: small groups of tiles that stand out from their layer.

use std::collections::HashMap;

use super::Mark;
use crate::generate::{
    fill::{Example, OFF_THE_MAP},
    grid::{CellPos, Side, Window},
};

/// The most cells across a group on one layer, and across groups of several that touch.
const MOST_ACROSS: usize = 17;
const MOST_ACROSS_MERGED: usize = 21;

/// The number of each cell's object, from 1, or else 0.
pub(super) fn find(example: &Example, stacks: &[Vec<Mark>], layers: usize) -> Vec<u16> {
    let across = |cells: &[usize]| {
        let width = example.width as usize;
        let around = Window::around(
            cells
                .iter()
                .map(|cell| CellPos::new((cell % width) as i64, (cell / width) as i64)),
        );
        around.map_or(0, |around| around.width.max(around.height))
    };
    let around = |cell: usize| Side::COMPASS.map(|side| example.beside(cell, side));
    let (mut owners, mut motifs) = (vec![0; example.cells.len()], vec![Vec::new()]);
    for layer in 0..layers {
        for group in groups(example, &stands_out(example, stacks, layer as i16)) {
            let is_cut = group
                .iter()
                .flat_map(|&cell| around(cell))
                .any(|other| example.cells[other] == OFF_THE_MAP);
            if group.len() < 2
                || is_cut
                || across(&group) > MOST_ACROSS
                || motifs.len() > u16::MAX.into()
            {
                continue;
            }
            let mut touched = Vec::from_iter(
                group
                    .iter()
                    .flat_map(|&cell| around(cell))
                    .map(|other| usize::from(owners[other])),
            );
            touched.sort_unstable();
            touched.dedup();
            let (mut cells, mut extent) = (
                Vec::from_iter(group.iter().copied().filter(|&cell| owners[cell] == 0)),
                group,
            );
            for other in touched {
                let both = [&extent[..], &motifs[other]].concat();
                if across(&both) <= MOST_ACROSS_MERGED {
                    cells.append(&mut motifs[other]);
                    extent = both;
                }
            }
            cells
                .iter()
                .for_each(|&cell| owners[cell] = motifs.len() as u16);
            motifs.push(cells);
        }
    }
    owners
}

/// For each stack, whether it has something on a layer that is not what most cells have there.
fn stands_out(example: &Example, stacks: &[Vec<Mark>], layer: i16) -> Vec<bool> {
    let mut numbers = HashMap::from([(Vec::new(), 0)]);
    let number = |stack: &Vec<Mark>| {
        let next = numbers.len();
        *numbers
            .entry(Vec::from_iter(
                stack
                    .iter()
                    .copied()
                    .filter(|mark| mark.placing.sheet.layer == layer),
            ))
            .or_insert(next)
    };
    let contents = Vec::from_iter(stacks.iter().map(number));
    let mut counts = vec![0u32; numbers.len()];
    example
        .sources()
        .for_each(|(_, stack)| counts[contents[usize::from(stack)]] += 1);
    let background = (0..counts.len()).max_by_key(|&content| counts[content]);
    contents
        .into_iter()
        .map(|content| content != 0 && Some(content) != background)
        .collect()
}

/// The connected groups of the cells whose stack stands out.
fn groups(example: &Example, stands_out: &[bool]) -> Vec<Vec<usize>> {
    let mut is_left = Vec::from_iter(
        example
            .cells
            .iter()
            .map(|&stack| stands_out.get(usize::from(stack)) == Some(&true)),
    );
    let mut groups = Vec::new();
    for first in 0..is_left.len() {
        if !std::mem::take(&mut is_left[first]) {
            continue;
        }
        let (mut group, mut next) = (vec![first], 0);
        while let Some(&cell) = group.get(next) {
            let around = Side::COMPASS.map(|side| example.beside(cell, side));
            group.extend(
                around
                    .into_iter()
                    .filter(|&other| std::mem::take(&mut is_left[other])),
            );
            next += 1;
        }
        groups.push(group);
    }
    groups
}
