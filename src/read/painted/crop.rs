//! Chooses the part of large maps that is learnt.
//!
//! The time to load and the size of a save grow with the cells that are learnt, and the number of
//! different stacks is limited. So a large map is cut down to a window around where most is
//! painted, and many maps to the first few. Maps are cropped before they are joined, so the gaps
//! between them count for nothing.

use std::collections::HashMap;

use super::PaintedMap;
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{fill::Example, grid::Window, rules::MAX_VARIANTS},
};

/// The most cells that are learnt of all maps together.
const MAX_CELLS: usize = 1 << 17;
/// The most cells along a side of one map's window, and of windows that are joined.
pub(super) const MAX_SIDE: usize = 512;
/// The most rows of all windows with their margins. It keeps the example within its own limit.
const MAX_ROWS: usize = 3400;
/// A window of fewer cells teaches little, so further maps are left out instead.
const MIN_WINDOW_CELLS: usize = 1024;

/// Calls `learn` with a window of each of the first maps, and returns its result. `learn` gives
/// `None` if the windows have too many stacks, and is then called with smaller ones.
pub(super) fn most_that_fits<T>(
    maps: &[PaintedMap],
    place: &Place,
    findings: &mut Findings,
    learn: impl Fn(&[Window]) -> Option<T>,
) -> T {
    let total = maps
        .iter()
        .map(|map| map.bounds.area())
        .fold(0, usize::saturating_add);
    let centers = Vec::from_iter(maps.iter().map(center));
    let mut budget = MAX_CELLS.min(total);
    let mut reason = String::from("that is as much as is needed");
    loop {
        let cells_per_map = if total <= budget {
            budget
        } else {
            (budget / maps.len()).max(MIN_WINDOW_CELLS).min(budget)
        };
        let windows = windows_within(maps, &centers, cells_per_map, budget);
        if let Some(learnt) = learn(&windows) {
            let used: usize = windows.iter().map(|window| window.area()).sum();
            if used < total {
                let which = describe(&windows, maps.len());
                let message = format!("only {used} of {total} cells are learnt, {which}: {reason}");
                let remedy = "to choose yourself, cut out a part, or name fewer in `layers`";
                findings.warning(Code::LeftOut, place, message, remedy);
            }
            return learnt;
        }
        // The loop ends, because as few cells as there may be variants always fit.
        budget = (budget * 2 / 3).max(MAX_VARIANTS);
        reason = format!("more would pass the limit of {MAX_VARIANTS} different stacks of tiles");
    }
}

/// A window of each map in turn, for as long as all together have no more cells than the budget.
fn windows_within(
    maps: &[PaintedMap],
    centers: &[(i64, i64)],
    cells_per_map: usize,
    budget: usize,
) -> Vec<Window> {
    let mut windows = Vec::new();
    let mut cells = 0;
    let mut rows = 0;
    for (map, &center) in maps.iter().zip(centers) {
        let window = window_around(center, cells_per_map, map.bounds);
        cells += window.area();
        rows += window.height + Example::MARGIN;
        if cells > budget || rows > MAX_ROWS {
            break;
        }
        windows.push(window);
    }
    windows
}

fn describe(windows: &[Window], maps: usize) -> String {
    if maps == 1 {
        let Window { width, height, .. } = windows[0];
        format!("the {width}x{height} where most is painted")
    } else {
        format!("from {} of {maps} maps", windows.len())
    }
}

/// The cell in the middle of a map's features, which are the strokes that are not the commonest of
/// their layer. The map must have a stroke.
fn center(map: &PaintedMap) -> (i64, i64) {
    // Some thousands of strokes say enough. The step is odd, so that it does not keep to a few
    // columns.
    let strokes = map.strokes.iter().step_by((map.strokes.len() >> 14) | 1);
    let mut counts = HashMap::new();
    for stroke in strokes.clone() {
        *counts.entry(stroke.tile).or_insert(0) += 1;
    }
    let mut highest_counts = HashMap::new();
    for (tile, &count) in &counts {
        let highest = highest_counts.entry(tile.placing.sheet).or_insert(0);
        *highest = count.max(*highest);
    }
    let mut features = Vec::from_iter(strokes.clone());
    features.retain(|stroke| counts[&stroke.tile] < highest_counts[&stroke.tile.placing.sheet]);
    if features.is_empty() {
        features.extend(strokes);
    }
    // The median of each axis alone could lie where nothing is painted. So this takes the middle
    // fifth from west to east, and of that the median from south to north.
    features.sort_by_key(|stroke| stroke.x);
    let count = features.len();
    let middle_fifth = &mut features[count * 2 / 5..=count * 3 / 5];
    middle_fifth.sort_by_key(|stroke| stroke.y);
    let median = middle_fifth[middle_fifth.len() / 2];
    (median.x.into(), median.y.into())
}

/// A window of at most so many cells, as near to a square around the centre as the bounds allow.
fn window_around((x, y): (i64, i64), cells: usize, bounds: Window) -> Window {
    let max_width = bounds.width.min(MAX_SIDE);
    let max_height = bounds.height.min(MAX_SIDE);
    // A map that is too low for a square makes up for it in width.
    let width = cells.isqrt().max(cells / max_height).min(max_width);
    let height = (cells / width).min(max_height);
    let furthest_x = bounds.x + (bounds.width - width) as i64;
    let furthest_y = bounds.y + (bounds.height - height) as i64;
    Window {
        x: (x - width as i64 / 2).clamp(bounds.x, furthest_x),
        y: (y - height as i64 / 2).clamp(bounds.y, furthest_y),
        width,
        height,
    }
}
