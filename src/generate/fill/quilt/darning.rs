//! Darns the worst seams of a part of the quilt with small pieces.
//!
//! A piece between four others cannot suit them all, so some roads stop at a seam and some houses
//! are cut. A small piece has few things to suit. It can carry the road on to the next one, end it
//! as the map ends one, or take it away. The order of the seams and the draws are frozen.

use std::cmp::Reverse;

use super::{
    places::Places,
    sewing::{Candidate, Sewing},
};
use crate::generate::{
    fill::NO_SOURCE,
    grid::{Side, Window},
};

/// A seam is darned if it costs at least this between two cells.
const LEAST_FLAW: i32 = 100;
/// A piece reaches so many cells from its flaw, so many from a line that stops, and so many beyond a
/// motif that the flaw cuts.
const REACH: usize = 8;
const REACH_ALONG_A_LINE: usize = 14;
const REACH_PAST_A_MOTIF: usize = 3;
/// The cells within this distance of a flaw are what pieces are aligned with. They get no piece of
/// their own in the same round.
const NEAR: usize = 3;
/// So many places are drawn, one in every so many of them blindly, and the best few are cut.
const CANDIDATES: usize = 40;
const ONE_BLIND_IN: usize = 8;
const FINALISTS: usize = 2;

/// Darns the seams and holes of `within`, the worst first, with pieces that stay within `area`.
pub(super) fn darn(sewing: &mut Sewing, within: Window, area: Window, places: &mut Places) {
    let mut flaws = Vec::from_iter(
        within
            .cells()
            .map(|(x, y)| (Reverse(flaw(sewing, x, y)), y, x)),
    );
    flaws.retain(|&(Reverse(cost), ..)| cost >= LEAST_FLAW);
    flaws.sort_unstable();
    let mut darned: Vec<Window> = Vec::new();
    for (_, y, x) in flaws {
        if flaw(sewing, x, y) < LEAST_FLAW || darned.iter().any(|near| near.contains(x, y)) {
            continue;
        }
        let spot = Window::square(x, y, 2);
        darned.push(spot.grown(NEAR));
        darn_at(sewing, spot, area, places);
    }
}

/// How bad a cell is: the dearer of its seams to the north and east, or worse if it is a hole.
fn flaw(sewing: &Sewing, x: i64, y: i64) -> i32 {
    if sewing.source(x, y) == NO_SOURCE {
        return i32::MAX;
    }
    sewing
        .seam(x, y, Side::North)
        .max(sewing.seam(x, y, Side::East))
}

/// Sews a piece over a spot, if one within `limit` makes the seams cheaper. The pieces that meet
/// there are tried too, since one of them may only need to reach further.
pub(super) fn darn_at(sewing: &mut Sewing, spot: Window, limit: Window, places: &mut Places) {
    let mut candidates = Vec::new();
    let mut area = spot.grown(REACH);
    for (x, y) in spot.cells() {
        let Some(shift) = Places::present(sewing, x, y) else {
            continue;
        };
        candidates.push(Candidate { shift, bias: 0 });
        if sewing.cloth.is_narrow(sewing.source(x, y)) {
            area = area.union(spot.grown(REACH_ALONG_A_LINE));
        }
        // A motif that is cut can be finished or covered only as a whole.
        if let Some(motif) = sewing.cloth.motif(sewing.source(x, y)) {
            area = area.union(
                motif
                    .bounds
                    .moved(-shift.x, -shift.y)
                    .grown(REACH_PAST_A_MOTIF),
            );
        }
    }
    let (Some(area), Some(core), Some(near)) = (
        area.overlap(limit),
        spot.overlap(limit),
        spot.grown(NEAR).overlap(limit),
    ) else {
        return;
    };
    for number in 0..CANDIDATES {
        let aligned = if number % ONE_BLIND_IN == 0 {
            None
        } else {
            places.aligned(sewing, near)
        };
        let shift = aligned.unwrap_or_else(|| places.any(sewing, core));
        candidates.push(Candidate { shift, bias: 0 });
    }
    sewing.sew(area, core, &candidates, FINALISTS);
}
