//! Whether the patches of a sloped ground fit in every way that two of them can meet.
//!
//! A height map gives a height to each point of a lattice, and neighbouring points differ by
//! exactly 1. Each square of the lattice is covered by the patch for the shape that its corners
//! make. Two squares side by side have six points, so all their height maps can be listed.

use super::flaws;
use crate::generate::{
    grid::Window,
    height::{Heights, Slopes},
    rules::Rules,
};

/// Whether no height map brings two tiles together that may not touch.
pub(super) fn all_fit(rules: &Rules, slopes: &Slopes) -> bool {
    squares_fit(rules, slopes, 2, 1) && squares_fit(rules, slopes, 1, 2)
}

/// Checks a rectangle of `columns` by `rows` squares under every height map.
fn squares_fit(rules: &Rules, slopes: &Slopes, columns: usize, rows: usize) -> bool {
    let spacing = slopes.height_spec.spacing as usize;
    let points = Window {
        x: 0,
        y: 0,
        width: columns + 1,
        height: rows + 1,
    };
    let window = Window {
        width: columns * spacing,
        height: rows * spacing,
        ..points
    };
    height_maps(points).into_iter().all(|values| {
        let heights = Heights {
            spacing: spacing as i64,
            points,
            values,
        };
        let slab = heights.slab(window, rules.level_count());
        flaws::first(rules, &slab, &slopes.lay(window, &heights)).is_none()
    })
}

/// Every way to give heights to the points, row by row, with the first point at 0 and neighbours
/// exactly 1 apart.
fn height_maps(points: Window) -> Vec<Vec<i32>> {
    /// No point of two squares is more steps than this from the first.
    const FURTHEST: i32 = 3;

    let mut maps = vec![vec![0]];
    for point in 1..points.area() {
        let west = (point % points.width > 0).then(|| point - 1);
        let south = point.checked_sub(points.width);
        let mut longer_maps = Vec::new();
        for map in &maps {
            for height in -FURTHEST..=FURTHEST {
                let is_one_apart = |other: usize| i32::abs_diff(map[other], height) == 1;
                if west.is_none_or(is_one_apart) && south.is_none_or(is_one_apart) {
                    longer_maps.push([&map[..], &[height]].concat());
                }
            }
        }
        maps = longer_maps;
    }
    maps
}
