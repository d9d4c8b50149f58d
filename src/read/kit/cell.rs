//! Where a kit's cell lies. Pieces may overhang it or fall short, but most end on its faces.

use super::{Face, Matching, WrittenCell};
use crate::{
    generate::grid::Side,
    tileset::{ModelShape, Models},
};

/// Two ends are taken for one if they differ by less than this part of the kit's size.
const SAME: f32 = 0.002;
/// So many of the commonest ends along an axis are tried as faces.
const ENDS_TRIED: usize = 4;

/// Models without shapes in the cell that suits best, and whether some piece then fits on another. `None` if no width suits.
pub(super) fn find(shapes: &[ModelShape], written: WrittenCell) -> Option<(Models, bool)> {
    let spans = [0, 1, 2].map(|axis| {
        Vec::from_iter(shapes.iter().map(|shape| {
            let all = shape
                .surfaces
                .iter()
                .flat_map(|surface| &surface.positions)
                .map(|position| position[axis]);
            (
                all.clone().fold(f32::MAX, f32::min),
                all.fold(f32::MIN, f32::max),
            )
        }))
    });
    let same = SAME
        * spans[0]
            .iter()
            .chain(&spans[2])
            .map(|(low, high)| high - low)
            .fold(0.0, f32::max);
    let ends = |axis: usize| {
        [
            commonest(spans[axis].iter().map(|span| span.0), same),
            commonest(spans[axis].iter().map(|span| span.1), same),
        ]
    };
    let support = |axis: usize, low: f32, size: f32| {
        spans[axis]
            .iter()
            .map(|span| {
                usize::from((span.0 - low).abs() <= same)
                    + usize::from((span.1 - low - size).abs() <= same)
            })
            .sum::<usize>()
    };
    // The usual origins go last, so that they win a tie.
    let best_low = |axis: usize, size: f32| {
        let [lows, highs] = ends(axis);
        let candidates = lows
            .into_iter()
            .chain(highs.into_iter().map(|high| high - size))
            .chain([-size, 0.0, -size / 2.0]);
        candidates
            .map(|low| (support(axis, low, size), low))
            .max_by_key(|(support, _)| *support)
            .unwrap_or_default()
    };
    // Many pieces end in the middle of the cell too, so a width counts for less if pieces reach far out of it.
    let merit = |width: f32| {
        [0, 2]
            .map(|axis| {
                let (support, low) = best_low(axis, width);
                support as i64
                    - 2 * spans[axis]
                        .iter()
                        .filter(|span| {
                            span.0 < low - width / 3.0 || span.1 > low + width * 4.0 / 3.0
                        })
                        .count() as i64
            })
            .iter()
            .sum::<i64>()
    };
    let widths = [0, 2].into_iter().flat_map(|axis| {
        let [lows, highs] = ends(axis);
        Vec::from_iter(
            lows.iter()
                .flat_map(|low| highs.iter().map(move |high| high - low)),
        )
    });
    let width = written.width.or_else(|| {
        widths
            .filter(|&width| width > same && width >= 0.0001)
            .map(tidy)
            .max_by(|a, b| merit(*a).cmp(&merit(*b)).then(a.total_cmp(b)))
    })?;
    let [x, z] = [0, 2].map(|axis| {
        written.origin.map_or_else(
            || tidy(best_low(axis, width).1 + width / 2.0),
            |origin| origin[axis],
        )
    });

    let lowest = spans[1].iter().map(|span| span.0).fold(f32::MAX, f32::min);
    let [lows, highs] = ends(1);
    let floors = written.origin.map_or_else(
        || Vec::from_iter([lowest].into_iter().chain(lows).map(tidy)),
        |origin| vec![origin[1]],
    );
    let heights = |floor: f32| {
        written.height.map_or_else(
            || {
                Vec::from_iter(
                    [width]
                        .into_iter()
                        .chain(highs.iter().map(|high| tidy(high - floor)))
                        .filter(|&height| height > width / 8.0),
                )
            },
            |height| vec![height],
        )
    };
    let mut best = (
        0,
        Models::new((width, written.height.unwrap_or(width)), [x, floors[0], z]),
    );
    for (floor, height) in floors.iter().flat_map(|&floor| {
        heights(floor)
            .into_iter()
            .map(move |height| (floor, height))
    }) {
        // A plane that pieces pass through is no face of the cell.
        let overhanging = spans[1]
            .iter()
            .filter(|span| span.0 < floor - height / 8.0 || span.1 > floor + height * 9.0 / 8.0)
            .count();
        let cell = Models::new((width, height), [x, floor, z]);
        let stacking = if 4 * overhanging > shapes.len() {
            0
        } else {
            pieces_that_stack(shapes, &cell)
        };
        if stacking > best.0 {
            best = (stacking, cell);
        }
    }
    Some((best.1, best.0 > 0))
}

/// How many pieces have a top that some bottom fits.
fn pieces_that_stack(shapes: &[ModelShape], cell: &Models) -> usize {
    let all = |side| {
        Vec::from_iter(
            shapes
                .iter()
                .map(|shape| Face::of(shape, cell, cell.origin, side, Matching::USUAL))
                .filter(|face| !face.is_empty() && !face.is_too_detailed()),
        )
    };
    let (tops, bottoms) = (all(Side::Up), all(Side::Down));
    tops.iter()
        .filter(|top| {
            (0..4).any(|turns| {
                let top = top.turned(turns);
                bottoms
                    .iter()
                    .any(|bottom| top.is_like(bottom, Matching::USUAL))
            })
        })
        .count()
}

fn commonest(ends: impl Iterator<Item = f32>, same: f32) -> Vec<f32> {
    let mut ends = Vec::from_iter(ends);
    ends.sort_by(f32::total_cmp);
    let mut groups = Vec::from_iter(ends.chunk_by(|a, b| b - a <= same));
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
        .into_iter()
        .take(ENDS_TRIED)
        .map(|group| group[group.len() / 2])
        .collect()
}

/// To five places, so that 0.99999994 is 1.
fn tidy(value: f32) -> f32 {
    ((f64::from(value) * 1e5).round() / 1e5) as f32 + 0.0
}
