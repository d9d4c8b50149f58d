//! Rectangles, for the areas that lack a tile for an inner corner and so can have no other shape.
//!
//! The plane is cut into plots of uneven size, laid like bricks in strips. In each, such an area keeps only the
//! largest rectangle that it covers, and leaves the rest to its parent.

use std::ops::Range;

use super::{Shape, Terrain, widen, widening_reach};
use crate::generate::{
    grid::Window,
    math::random::{Purpose, hash},
};

pub(crate) struct Boxes {
    key: u64,
    /// That of an average plot.
    side: i64,
}

impl Boxes {
    /// `None` if no area needs them.
    pub fn new(areas: &[Terrain], size: u32, seed: u64) -> Option<Self> {
        areas.iter().any(is_boxed).then(|| Self {
            key: hash(seed, Purpose::Boxes as i64, 0),
            side: i64::from(size * 2 / 3).clamp(6, 24),
        })
    }

    /// From how far away a wish can change another.
    pub fn reach(&self, areas: &[Terrain]) -> usize {
        5 * self.side as usize / 3 + widening_reach(areas)
    }

    /// `wishes` has an area for each cell of the window. Within the reach of its border, they are not final.
    pub fn cut(&self, areas: &[Terrain], wishes: &mut [u8], window: Window) {
        for (boxed, terrain) in areas
            .iter()
            .enumerate()
            .filter(|(_, terrain)| is_boxed(terrain))
        {
            // Widening would take bites out of a finished rectangle.
            widen(areas, wishes, window.width, true);
            let branch = branch(areas, boxed);
            let is_inside = Vec::from_iter(wishes.iter().map(|wish| branch >> wish & 1 == 1));
            let mut is_kept = vec![false; wishes.len()];
            for (columns, rows) in self.plots(window) {
                let (columns, rows) =
                    largest_rectangle(columns, rows, |x, y| is_inside[y * window.width + x]);
                for row in rows {
                    is_kept[row * window.width..][columns.clone()].fill(true);
                }
            }
            for cell in (0..wishes.len()).filter(|&cell| is_inside[cell] && !is_kept[cell]) {
                wishes[cell] = terrain.parent();
            }
        }
    }

    /// The columns and rows of the window that each plot covers. Plots do not touch.
    fn plots(&self, window: Window) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let side = self.side;
        let (west, east) = (window.x, window.x + window.width as i64);
        let within = |span: Range<i64>, start: i64, length: usize| {
            let [from, to] = [span.start, span.end]
                .map(|along| (along - start).clamp(0, length as i64) as usize);
            from..to.max(from)
        };
        // Rows that ran on for ever would look like shelves.
        spans(self.key, 3 * side, west..east).flat_map(move |(key, strip)| {
            spans(key, side, window.y..window.y + window.height as i64).flat_map(
                move |(key, row)| {
                    let Range { start, end } = strip;
                    spans(key, side, start.max(west)..end.min(east)).map(move |(key, column)| {
                        let margin =
                            |which: i64| (hash(key, 0, which) % (side as u64 / 5 + 1)) as i64;
                        (
                            within(
                                column.start.max(start)..column.end.min(end),
                                window.x,
                                window.width,
                            ),
                            within(
                                row.start + margin(1)..row.end - margin(2),
                                window.y,
                                window.height,
                            ),
                        )
                    })
                },
            )
        })
    }
}

/// Cuts a line into spans of about some length with one cell between them, and gives those that may touch a part of it, each with a key.
fn spans(key: u64, length: i64, part: Range<i64>) -> impl Iterator<Item = (u64, Range<i64>)> {
    let shift = (key % length as u64) as i64;
    let border = move |number: i64| {
        shift + number * length + (hash(key, number, 0) % (2 * length as u64 / 3 + 1)) as i64
    };
    let numbers =
        (part.start - shift).div_euclid(length) - 1..=(part.end - shift).div_euclid(length);
    numbers.map(move |number| (hash(key, number, 1), border(number) + 1..border(number + 1)))
}

fn is_boxed(terrain: &Terrain) -> bool {
    matches!(terrain.shape, Shape::Area { is_boxed: true, .. })
}

fn largest_rectangle(
    columns: Range<usize>,
    rows: Range<usize>,
    is_inside: impl Fn(usize, usize) -> bool,
) -> (Range<usize>, Range<usize>) {
    let mut best = (0..0, 0..0);
    // For each column, the cells that are inside without a gap, up to the present row.
    let mut heights = vec![0; columns.len()];
    for row in rows {
        for (last, column) in columns.clone().enumerate() {
            heights[last] = if is_inside(column, row) {
                heights[last] + 1
            } else {
                0
            };
            let mut height = usize::MAX;
            for first in (0..=last).rev().take_while(|&first| heights[first] > 0) {
                height = height.min(heights[first]);
                if height * (last + 1 - first) > best.0.len() * best.1.len() {
                    best = (columns.start + first..column + 1, row + 1 - height..row + 1);
                }
            }
        }
    }
    best
}

/// An area and all that lie within it, as bits.
fn branch(areas: &[Terrain], top: usize) -> u64 {
    let mut branch = 1 << top;
    for (area, terrain) in areas.iter().enumerate().skip(top + 1) {
        branch |= (branch >> terrain.parent() & 1) << area;
    }
    branch
}

/// Whether an area is a rectangle or lies in one, so that it cannot surround the others.
pub(crate) fn lies_in_a_box(areas: &[Terrain], area: usize) -> bool {
    (0..=area).any(|top| is_boxed(&areas[top]) && branch(areas, top) >> area & 1 == 1)
}
