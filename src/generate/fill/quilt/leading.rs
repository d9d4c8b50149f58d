//! Leads on the roads and rivers that a seam has cut.
//!
//! A piece can be lined up with only one or two of the lines around it, and a darning piece joins
//! only ends that are close. So each *loose* end, which is one that the map does not have, gets a
//! [`route`] over open ground to another line of its kind. That is then [paved](paving) with the
//! map's own tiles. The order of the kinds and of the ends is frozen.

mod pavers;
mod paving;
mod route;

pub(super) use pavers::Pavers;

use super::{
    sewing::Sewing,
    tracing::{Tracing, cells_of},
};
use crate::generate::{
    fill::{MapCell, NO_SOURCE, OFF_THE_MAP},
    grid::{CellPos, Side, Window},
    math::random::Rng,
    solve::Model,
};

/// So many routes are tried for one end. Each avoids where those before it could not be paved.
const ROUTES: usize = 3;
/// A piece of a line is a scrap if it is shorter than so many times its width, and so many cells.
const SCRAP_WIDTHS: usize = 3;
const SCRAP_CELLS: usize = 4;

/// The work on the lines of one kind in a part of the quilt.
struct Leading<'a, 'b> {
    sewing: &'a mut Sewing<'b>,
    /// Has the materials of the sewing's cells.
    tracing: Tracing,
    pavers: &'a Pavers,
    model: &'a Model,
    rng: &'a mut Rng,
}

/// Leads on the ends that lie in `within`. The sewing's outermost cells stay as they are.
pub(super) fn lead_on(sewing: &mut Sewing, model: &Model, within: Window, rng: &mut Rng) {
    let cloth = sewing.cloth;
    for (kind, pavers) in cloth.spec.lines.kinds_and_rest().zip(cloth.pavers()) {
        let material = |&source: &MapCell| cloth.material(source);
        let mut leading = Leading {
            tracing: Tracing {
                kind,
                window: sewing.sources.window(),
                materials: sewing.sources.cells.iter().map(material).collect(),
            },
            sewing,
            pavers,
            model,
            rng,
        };
        leading.erase_scraps();
        if kind.reach > 0 {
            leading.lead_ends_on(within);
        }
    }
}

impl Leading<'_, '_> {
    /// Erases each short piece that is cut off a line, unless a building stands at it.
    fn erase_scraps(&mut self) {
        let window = self.tracing.window;
        let longest = SCRAP_WIDTHS * usize::from(self.tracing.kind.width) + SCRAP_CELLS;
        let mut is_seen = vec![false; window.area()];
        for first in cells_of(window) {
            if !self.tracing.is_line(first) || is_seen[self.index(first)] {
                continue;
            }
            let piece = self.tracing.along_line(first, window.area());
            let cells = Vec::from_iter(piece.iter().map(|&(cell, _)| cell));
            for &cell in &cells {
                is_seen[self.index(cell)] = true;
            }
            let is_scrap = piece
                .iter()
                .all(|&(cell, steps)| steps < longest && !self.is_needed(cell))
                && cells.iter().any(|&cell| self.is_severed(cell));
            if is_scrap {
                // A scrap that cannot be erased does no harm.
                let _ = self.erase(&cells);
            }
        }
    }

    /// Whether a cell of the line touches one that is fixed, another line, or a building.
    fn is_needed(&self, cell: CellPos) -> bool {
        let cloth = self.sewing.cloth;
        Side::COMPASS.into_iter().any(|side| {
            let neighbor = cell.neighbor(side);
            let motif = cloth.built_motif(self.source(neighbor));
            self.is_fixed(neighbor)
                || self
                    .tracing
                    .kind
                    .passes_under(self.tracing.material(neighbor))
                || motif.is_some_and(|motif| !motif.is_slight())
        })
    }

    /// Whether a cell of the line lacks a neighbour of the line that it has on the map.
    fn is_severed(&self, cell: CellPos) -> bool {
        let cloth = self.sewing.cloth;
        Side::COMPASS.into_iter().any(|side| {
            let painted = cloth.spec.example.beside(self.source(cell) as usize, side);
            self.tracing
                .kind
                .is_made_of(cloth.material(painted as MapCell))
                && !self.tracing.is_line(cell.neighbor(side))
        })
    }

    fn lead_ends_on(&mut self, within: Window) {
        let tips = self.tracing.tips(|cell| self.is_cut(cell));
        for &tip in tips.iter().filter(|tip| within.contains(tip.x, tip.y)) {
            // An earlier route may have led here.
            let Some(end) = self.tracing.end_near(tip) else {
                continue;
            };
            let mut shunned = Vec::new();
            for _ in 0..ROUTES {
                let Some(route) = self.route(&end, &tips, &shunned) else {
                    break;
                };
                match self.pave(&route) {
                    Ok(()) => break,
                    Err(stuck) => shunned.push(stuck),
                }
            }
        }
    }

    /// Whether, near a cell of the line, the map has more of the line than the quilt, or ends.
    fn is_cut(&self, cell: CellPos) -> bool {
        let cloth = self.sewing.cloth;
        let kind = self.tracing.kind;
        let (column, row) = cloth.position(self.source(cell));
        let reach = usize::from(kind.width).div_ceil(2) + 1;
        cells_of(Window::at(cell, 1).grown(reach)).any(|other| {
            let painted = cloth.source_at(column + other.x - cell.x, row + other.y - cell.y);
            let went_on =
                cloth.variant(painted) == OFF_THE_MAP || kind.is_made_of(cloth.material(painted));
            went_on && !self.tracing.is_line(other) && self.source(other) != NO_SOURCE
        })
    }

    #[inline]
    fn source(&self, cell: CellPos) -> MapCell {
        let index = self.tracing.window.index(cell);
        index.map_or(NO_SOURCE, |index| self.sewing.sources.cells[index])
    }

    /// The index of a cell that lies in the sewing.
    #[inline]
    fn index(&self, cell: CellPos) -> usize {
        cell.y as usize * self.tracing.window.width + cell.x as usize
    }

    /// Whether a cell must keep its source.
    fn is_fixed(&self, cell: CellPos) -> bool {
        let is_in = |window: Window| window.contains(cell.x, cell.y);
        !is_in(self.tracing.window.inside()) || self.sewing.kept.is_some_and(is_in)
    }
}
