//! Works out the cell that the pieces of a kit were modelled for.
//!
//! No file says how large the cell is or where it lies. The bounding box of the pieces does not
//! tell either, since a roof overhangs its cell and a bush falls short of it. But *most* pieces end
//! on the cell's faces. So the pieces vote:
//!
//! 1. The commonest places at which pieces end are candidates for the faces.
//! 2. The width is the candidate on whose faces most pieces end, along x and z together.
//! 3. The floor and the height are the candidates with which most pieces stack. Few pieces fill
//!    their cell to the top, so ends alone would not tell the height.
//!
//! The cell decides the outlines, and so the kit's world. The candidates, their order and the
//! tie-breaks must not change.

use std::cmp::Reverse;

use glam::Vec3;

use super::{Face, Matching, WrittenCell, face::CellBox};
use crate::{
    generate::grid::Side,
    tileset::{ModelShape, Models},
};

/// Two ends count as the same if they differ by no more than this fraction of the widest piece.
const RELATIVE_TOLERANCE: f32 = 0.002;
/// How many of the commonest ends along an axis are tried as faces.
const ENDS_TRIED: usize = 4;
/// The least width of a cell, in the models' units.
const MIN_WIDTH: f32 = 0.0001;

/// A cell, and how well the pieces stack in it.
pub(super) struct FoundCell {
    pub cell: CellBox,
    /// How many pieces have a top that fits the bottom of some piece.
    pub stacking_pieces: usize,
}

/// Finds whatever `written` leaves open of the cell. Returns `None` if the width is left open, and
/// the pieces suggest none.
pub(super) fn find(shapes: &[&ModelShape], written: WrittenCell) -> Option<FoundCell> {
    let spans = [0, 1, 2].map(|axis| piece_spans(shapes, axis));
    let [x_spans, _, z_spans] = &spans;
    let horizontal_spans = x_spans.iter().chain(z_spans);
    let widest = horizontal_spans.fold(0.0, |widest, span| f32::max(widest, span.high - span.low));
    let tolerance = RELATIVE_TOLERANCE * widest;
    let [x, y, z] = spans.map(|spans| AxisSurvey::new(spans, tolerance));

    let width = written.width.or_else(|| best_width(&x, &z))?;
    let origins = match written.origin {
        Some(origin) => vec![origin],
        None => {
            let middle_x = x.middle_of_cell(width);
            let middle_z = z.middle_of_cell(width);
            let origin_at = |floor| Vec3::new(middle_x, floor, middle_z);
            y.candidate_floors().map(origin_at).collect()
        }
    };

    // If nothing stacks, the cell is a cube on the first floor.
    let mut best = FoundCell {
        cell: CellBox {
            width,
            height: written.height.unwrap_or(width),
            origin: origins[0],
        },
        stacking_pieces: 0,
    };
    for origin in origins {
        let heights = match written.height {
            Some(height) => vec![height],
            None => y.candidate_heights(origin.y, width),
        };
        for height in heights {
            if y.cuts_many_pieces(origin.y, height) {
                continue;
            }
            let cell = CellBox {
                width,
                height,
                origin,
            };
            let stacking_pieces = count_stacking_pieces(shapes, cell);
            if stacking_pieces > best.stacking_pieces {
                best = FoundCell {
                    cell,
                    stacking_pieces,
                };
            }
        }
    }
    Some(best)
}

/// The lowest and the highest coordinate of one piece along one axis.
#[derive(Clone, Copy)]
struct PieceSpan {
    low: f32,
    high: f32,
}

/// The span of each piece along an axis, where 0 is x, 1 is y and 2 is z.
fn piece_spans(shapes: &[&ModelShape], axis: usize) -> Vec<PieceSpan> {
    let span_of = |shape: &&ModelShape| {
        let positions = shape.surfaces.iter().flat_map(|surface| &surface.positions);
        let coordinates = positions.map(|position| position[axis]);
        PieceSpan {
            low: coordinates.clone().fold(f32::MAX, f32::min),
            high: coordinates.fold(f32::MIN, f32::max),
        }
    };
    shapes.iter().map(span_of).collect()
}

/// Where the pieces end along one axis. All lengths are in the models' units.
struct AxisSurvey {
    spans: Vec<PieceSpan>,
    /// The commonest low ends of pieces, commonest first.
    common_lows: Vec<f32>,
    /// The commonest high ends of pieces, commonest first.
    common_highs: Vec<f32>,
    /// How far two ends may differ and count as the same.
    tolerance: f32,
}

impl AxisSurvey {
    fn new(spans: Vec<PieceSpan>, tolerance: f32) -> Self {
        Self {
            common_lows: commonest(spans.iter().map(|span| span.low), tolerance),
            common_highs: commonest(spans.iter().map(|span| span.high), tolerance),
            spans,
            tolerance,
        }
    }

    fn count_pieces(&self, is_counted: impl Fn(PieceSpan) -> bool) -> usize {
        self.spans.iter().filter(|&&span| is_counted(span)).count()
    }

    /// The distances from each common low end to each common high end that could be a width.
    fn candidate_widths(&self) -> Vec<f32> {
        let mut widths = Vec::new();
        for low in &self.common_lows {
            for high in &self.common_highs {
                let width = high - low;
                if width > self.tolerance && width >= MIN_WIDTH {
                    widths.push(rounded(width));
                }
            }
        }
        widths
    }

    /// How many ends of pieces lie on the two faces of a cell that begins at `start`.
    fn votes(&self, start: f32, width: f32) -> usize {
        let on_low_face = self.count_pieces(|span| (span.low - start).abs() <= self.tolerance);
        let on_high_face =
            self.count_pieces(|span| (span.high - start - width).abs() <= self.tolerance);
        on_low_face + on_high_face
    }

    /// Where a cell of this width begins if it is to get most votes.
    fn best_start(&self, width: f32) -> f32 {
        let from_lows = self.common_lows.iter().copied();
        let from_highs = self.common_highs.iter().map(|high| high - width);
        // Artists mostly put the origin on a face or in the middle. The last candidate wins a tie,
        // so these go last.
        let usual_starts = [-width, 0.0, -width / 2.0];
        let candidates = from_lows.chain(from_highs).chain(usual_starts);
        candidates
            .max_by_key(|&start| self.votes(start, width))
            .unwrap_or_default()
    }

    fn middle_of_cell(&self, width: f32) -> f32 {
        rounded(self.best_start(width) + width / 2.0)
    }

    /// How well a width suits the pieces: its votes, less a penalty for each piece that reaches out
    /// of the cell by over a third of the width. Many pieces end in the middle of their cell, so
    /// without the penalty half the true width could win.
    fn score(&self, width: f32) -> i64 {
        let start = self.best_start(width);
        let overhanging = self.count_pieces(|span| {
            span.low < start - width / 3.0 || span.high > start + width * 4.0 / 3.0
        });
        self.votes(start, width) as i64 - 2 * overhanging as i64
    }

    /// On the vertical axis: the lowest point of the kit, and then the commonest bottoms.
    fn candidate_floors(&self) -> impl Iterator<Item = f32> {
        let lows = self.spans.iter().map(|span| span.low);
        let lowest = lows.fold(f32::MAX, f32::min);
        let common_lows = self.common_lows.iter().copied();
        [lowest].into_iter().chain(common_lows).map(rounded)
    }

    /// On the vertical axis: the height of a cube, and then the distances from `floor` to the
    /// commonest tops. A cell that is flatter than an eighth of its width is not tried.
    fn candidate_heights(&self, floor: f32, width: f32) -> Vec<f32> {
        let mut heights = vec![width];
        heights.extend(self.common_highs.iter().map(|high| rounded(high - floor)));
        heights.retain(|&height| height > width / 8.0);
        heights
    }

    /// On the vertical axis: whether over a quarter of the pieces reach out of a cell by more than
    /// an eighth of its height. A plane that so many pass through is no face of their cell.
    fn cuts_many_pieces(&self, floor: f32, height: f32) -> bool {
        let overhanging = self.count_pieces(|span| {
            span.low < floor - height / 8.0 || span.high > floor + height * 9.0 / 8.0
        });
        4 * overhanging > self.spans.len()
    }
}

/// The candidate with the best score along x and z together. Of equals, the widest wins.
fn best_width(x: &AxisSurvey, z: &AxisSurvey) -> Option<f32> {
    let score = |width: f32| x.score(width) + z.score(width);
    let candidates = [x.candidate_widths(), z.candidate_widths()].concat();
    candidates
        .into_iter()
        .max_by(|a, b| score(*a).cmp(&score(*b)).then(a.total_cmp(b)))
}

/// How many pieces have a top that fits the bottom of some piece, in any of the four turns.
fn count_stacking_pieces(shapes: &[&ModelShape], cell: CellBox) -> usize {
    let outlines_on = |side| -> Vec<Face> {
        let faces = shapes
            .iter()
            .map(|shape| Face::of(shape, cell, side, Matching::USUAL));
        faces
            .filter(|face| !face.is_empty() && !face.is_too_detailed())
            .collect()
    };
    let bottoms = outlines_on(Side::Down);
    let fits_a_bottom = |top: Face| {
        bottoms
            .iter()
            .any(|bottom| top.is_like(bottom, Matching::USUAL))
    };
    let stacks = |top: &&Face| (0..4).any(|turns| fits_a_bottom(top.turned(turns)));
    outlines_on(Side::Up).iter().filter(stacks).count()
}

/// For each shape, whether the outline at its highest point fits that at the lowest point of some shape.
pub(super) fn carry_another(models: &Models) -> Vec<bool> {
    let shapes = Vec::from_iter(&models.shapes);
    let spans = piece_spans(&shapes, 1);
    let face = |piece: usize, side: Side| {
        let PieceSpan { low, high } = spans[piece];
        let cell = CellBox {
            width: models.cell.0,
            height: high - low,
            origin: low * Vec3::Y,
        };
        Some(Face::of(shapes[piece], cell, side, Matching::USUAL))
            .filter(|face| !face.is_empty() && !face.is_too_detailed())
    };
    let bottoms = Vec::from_iter((0..shapes.len()).filter_map(|piece| face(piece, Side::Down)));
    let fits_a_bottom = |top: Face| {
        bottoms
            .iter()
            .any(|bottom| top.is_like(bottom, Matching::USUAL))
    };
    (0..shapes.len())
        .map(|piece| face(piece, Side::Up).is_some_and(fits_a_bottom))
        .collect()
}

/// Groups ends that lie within `tolerance` of the next, and returns the medians of the largest
/// groups, largest first. Of groups of one size, the lower comes first.
fn commonest(ends: impl Iterator<Item = f32>, tolerance: f32) -> Vec<f32> {
    let mut ends = Vec::from_iter(ends);
    ends.sort_by(f32::total_cmp);
    let mut groups = Vec::from_iter(ends.chunk_by(|end, next| next - end <= tolerance));
    groups.sort_by_key(|group| Reverse(group.len()));
    groups.truncate(ENDS_TRIED);
    groups.iter().map(|group| group[group.len() / 2]).collect()
}

/// Rounds to five decimal places, so that an exporter's 0.99999994 becomes 1.
fn rounded(value: f32) -> f32 {
    let rounded = ((f64::from(value) * 1e5).round() / 1e5) as f32;
    // Adding zero turns -0 into 0, which reads better when the cell is printed.
    rounded + 0.0
}
