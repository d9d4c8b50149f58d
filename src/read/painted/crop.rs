//! How much of large maps is learnt.

use std::collections::HashMap;

use super::PaintedMap;
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{fill::Example, grid::Window, rules::MAX_VARIANTS},
};

const MOST_CELLS: usize = 1 << 17;
const MOST_ACROSS: usize = 512;
/// With their margins. This keeps the example within its limit.
const MOST_ROWS: usize = 3400;
/// A part of a map that is smaller teaches little, so further maps are left out instead.
const LEAST_PART: usize = 1024;

/// What `learn` makes of a window of each of the first maps. It gives `None` if they have too many stacks.
pub(super) fn most_that_fits<T>(
    maps: &[PaintedMap],
    place: &Place,
    findings: &mut Findings,
    learn: impl Fn(&[Window]) -> Option<T>,
) -> T {
    let total = maps
        .iter()
        .fold(0usize, |total, map| total.saturating_add(map.bounds.area()));
    let (mut budget, mut has_too_many_stacks) = (MOST_CELLS.min(total), false);
    let centers = Vec::from_iter(maps.iter().map(center));
    loop {
        let share = if total <= budget {
            budget
        } else {
            (budget / maps.len()).max(LEAST_PART)
        };
        let (mut windows, mut cells, mut rows) = (Vec::new(), 0, 0);
        for (map, &center) in maps.iter().zip(&centers) {
            let window = part(map.bounds, center, share.min(budget));
            (cells, rows) = (
                cells + window.area(),
                rows + window.height + Example::MARGIN,
            );
            if cells > budget || rows > MOST_ROWS {
                break;
            }
            windows.push(window);
        }
        // No more cells than there may be variants always fit.
        let Some(learnt) = learn(&windows) else {
            (budget, has_too_many_stacks) = ((budget * 2 / 3).max(MAX_VARIANTS), true);
            continue;
        };
        let used: usize = windows.iter().map(|window| window.area()).sum();
        if used < total {
            let reason = if has_too_many_stacks {
                format!("more would pass the limit of {MAX_VARIANTS} different stacks of tiles")
            } else {
                "that is as much as is needed".into()
            };
            let Window { width, height, .. } = windows[0];
            let which = if maps.len() == 1 {
                format!("the {width}x{height} where most is painted")
            } else {
                format!("from {} of {} maps", windows.len(), maps.len())
            };
            findings.warning(
                Code::LeftOut,
                place,
                format!("only {used} of {total} cells are learnt, {which}: {reason}"),
                "to choose yourself, cut out a part, or name fewer in `layers`",
            );
        }
        return learnt;
    }
}

/// The middle of all strokes that are not the commonest of their layer.
fn center(map: &PaintedMap) -> (i64, i64) {
    // Some thousands say enough. The step is odd, so that it does not keep to a few columns.
    let strokes = map.strokes.iter().step_by((map.strokes.len() >> 14) | 1);
    let mut counts = HashMap::new();
    for stroke in strokes.clone() {
        *counts.entry(stroke.mark).or_insert(0) += 1;
    }
    let mut most = HashMap::new();
    for (mark, &count) in &counts {
        let own = most.entry(mark.placing.sheet).or_insert(0);
        *own = count.max(*own);
    }
    let mut telling = Vec::from_iter(
        strokes
            .clone()
            .filter(|stroke| counts[&stroke.mark] < most[&stroke.mark.placing.sheet]),
    );
    if telling.is_empty() {
        telling.extend(strokes);
    }
    // The median of each axis alone could lie where nothing is painted.
    telling.sort_by_key(|stroke| stroke.x);
    let middle = telling.len() * 2 / 5..=telling.len() * 3 / 5;
    let middle = &mut telling[middle];
    middle.sort_by_key(|stroke| stroke.y);
    (
        middle[middle.len() / 2].x.into(),
        middle[middle.len() / 2].y.into(),
    )
}

/// A window of at most so many cells, as near to a square around the centre as the bounds allow.
fn part(bounds: Window, center: (i64, i64), cells: usize) -> Window {
    let width = bounds
        .width
        .min(MOST_ACROSS)
        .min(cells.isqrt().max(cells / bounds.height.min(MOST_ACROSS)));
    let height = bounds.height.min(MOST_ACROSS).min(cells / width);
    let start = |center: i64, length: usize, first: i64, room: usize| {
        (center - length as i64 / 2).clamp(first, first + (room - length) as i64)
    };
    Window {
        x: start(center.0, width, bounds.x, bounds.width),
        y: start(center.1, height, bounds.y, bounds.height),
        width,
        height,
    }
}
