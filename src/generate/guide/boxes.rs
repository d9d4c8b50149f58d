//! Cuts areas down to rectangles, where the tiles allow no other shape.
//!
//! An area that lacks a tile for an inner corner, such as a platform of nine tiles, is *boxed*.
//! Noise would wish it shapes that cannot be built. So the plane is divided into *plots* of uneven
//! size, laid like bricks in north-south strips. In each plot a boxed area keeps only the largest
//! rectangle that it covers, and leaves the rest to its parent. Plots do not touch, so two
//! rectangles never merge into a shape with an inner corner.
//!
//! The plots, and the choice among equally large rectangles, decide saved land and may not change.

use std::ops::Range;

use super::{Shape, Terrain, Touching, widen, widening_reach};
use crate::generate::{
    grid::Window,
    math::random::{Purpose, hash},
};

/// The plots of one world.
pub(crate) struct Boxes {
    key: u64,
    /// The side of an average plot, in cells.
    side: i64,
}

/// A rectangle of cells, counted from the south-west corner of a window. It may be empty.
#[derive(Default)]
struct CellRectangle {
    columns: Range<usize>,
    rows: Range<usize>,
}

/// One of the stretches into which [`spans`] cuts an axis.
struct KeyedSpan {
    /// Seeds what happens within the stretch.
    key: u64,
    cells: Range<i64>,
}

impl Boxes {
    /// The plots for patches that are about `size` cells wide, or `None` if no area is boxed.
    pub fn new(areas: &[Terrain], size: u32, seed: u64) -> Option<Self> {
        areas.iter().any(is_boxed).then(|| Self {
            key: hash(seed, Purpose::Boxes as i64, 0),
            side: i64::from(size * 2 / 3).clamp(6, 24),
        })
    }

    /// From how many cells away one wish can change another in [`Self::cut`].
    pub fn reach(&self, areas: &[Terrain]) -> usize {
        let widest_plot = 5 * self.side as usize / 3;
        widest_plot + widening_reach(areas)
    }

    /// Cuts every boxed area, with all that lies within it, down to one rectangle a plot.
    ///
    /// `wishes` has an area for each cell of `window`. The result is not final within
    /// [`Self::reach`] of the window's border.
    pub fn cut(&self, areas: &[Terrain], wishes: &mut [u8], window: Window) {
        let plots = self.plots(window);
        for (area, terrain) in areas.iter().enumerate() {
            if !is_boxed(terrain) {
                continue;
            }
            // Widening comes first, since it would take bites out of a finished rectangle.
            widen(areas, wishes, window.width, Touching::AlsoDiagonally);
            let branch = branch(areas, area);
            let is_inside = Vec::from_iter(wishes.iter().map(|wish| branch >> wish & 1 == 1));
            let mut is_kept = vec![false; wishes.len()];
            for plot in &plots {
                let kept = largest_rectangle(plot, |x, y| is_inside[y * window.width + x]);
                for row in kept.rows {
                    is_kept[row * window.width..][kept.columns.clone()].fill(true);
                }
            }
            for (cell, wish) in wishes.iter_mut().enumerate() {
                if is_inside[cell] && !is_kept[cell] {
                    *wish = terrain.parent();
                }
            }
        }
    }

    /// The part of `window` that each plot covers.
    fn plots(&self, window: Window) -> Vec<CellRectangle> {
        let west = window.x;
        let east = window.x + window.width as i64;
        let north = window.y + window.height as i64;
        let mut plots = Vec::new();
        // Each strip has rows of its own, since rows that ran on for ever would look like shelves.
        for strip in spans(self.key, 3 * self.side, west..east) {
            let Range { start, end } = strip.cells;
            for row in spans(strip.key, self.side, window.y..north) {
                for brick in spans(row.key, self.side, start.max(west)..end.min(east)) {
                    let choices = self.side as u64 / 5 + 1;
                    let south_margin = (hash(brick.key, 0, 1) % choices) as i64;
                    let north_margin = (hash(brick.key, 0, 2) % choices) as i64;
                    let columns = brick.cells.start.max(start)..brick.cells.end.min(end);
                    let rows = row.cells.start + south_margin..row.cells.end - north_margin;
                    plots.push(CellRectangle {
                        columns: clipped(columns, window.x, window.width),
                        rows: clipped(rows, window.y, window.height),
                    });
                }
            }
        }
        plots
    }
}

/// The part of `cells` that lies in the `length` cells from `origin`, counted from `origin`.
fn clipped(cells: Range<i64>, origin: i64, length: usize) -> Range<usize> {
    let clip = |along: i64| (along - origin).clamp(0, length as i64) as usize;
    let start = clip(cells.start);
    start..clip(cells.end).max(start)
}

/// Cuts an endless axis into spans of about `length` cells, with one cell between each two, and
/// returns the spans that may touch `part` of the axis.
fn spans(key: u64, length: i64, part: Range<i64>) -> impl Iterator<Item = KeyedSpan> {
    let shift = (key % length as u64) as i64;
    let gap_before = move |number: i64| {
        let jitter = hash(key, number, 0) % (2 * length as u64 / 3 + 1);
        shift + number * length + jitter as i64
    };
    let first = (part.start - shift).div_euclid(length) - 1;
    let last = (part.end - shift).div_euclid(length);
    (first..=last).map(move |number| KeyedSpan {
        key: hash(key, number, 1),
        cells: gap_before(number) + 1..gap_before(number + 1),
    })
}

fn is_boxed(terrain: &Terrain) -> bool {
    matches!(terrain.shape, Shape::Area { is_boxed: true, .. })
}

/// The largest rectangle in a plot whose cells are all inside, by the histogram method. Among
/// equals it is the first that is found, going row by row from the south-west.
fn largest_rectangle(
    plot: &CellRectangle,
    is_inside: impl Fn(usize, usize) -> bool,
) -> CellRectangle {
    let mut best = CellRectangle::default();
    // For each column, how many cells are inside without a gap, from the present row southward.
    let mut heights = vec![0; plot.columns.len()];
    for row in plot.rows.clone() {
        for (last, column) in plot.columns.clone().enumerate() {
            if is_inside(column, row) {
                heights[last] += 1;
            } else {
                heights[last] = 0;
            }
            // Try each rectangle that has this cell as its north-east corner.
            let mut height = usize::MAX;
            for first in (0..=last).rev().take_while(|&first| heights[first] > 0) {
                height = height.min(heights[first]);
                if height * (last + 1 - first) > best.columns.len() * best.rows.len() {
                    best = CellRectangle {
                        columns: plot.columns.start + first..column + 1,
                        rows: row + 1 - height..row + 1,
                    };
                }
            }
        }
    }
    best
}

/// The set of the area `top` and all areas that lie within it, as bits.
fn branch(areas: &[Terrain], top: usize) -> u64 {
    let mut branch = 1 << top;
    for (area, terrain) in areas.iter().enumerate().skip(top + 1) {
        branch |= (branch >> terrain.parent() & 1) << area;
    }
    branch
}

/// Whether an area is boxed or lies within a boxed one, so that it cannot surround the others.
pub(crate) fn lies_in_a_box(areas: &[Terrain], area: usize) -> bool {
    (0..=area).any(|top| is_boxed(&areas[top]) && branch(areas, top) >> area & 1 == 1)
}
