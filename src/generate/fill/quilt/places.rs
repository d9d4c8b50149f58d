//! Draws the places of the map that a part of the quilt could be cut from.
//!
//! A place that is drawn blindly seldom continues a road. So many are *aligned*: they have, in
//! some cell, the very variant that the quilt has there already. The draws are frozen.

use super::sewing::{Sewing, Shift};
use crate::generate::{
    fill::{MapCell, NO_SOURCE},
    grid::Window,
    math::random::Rng,
};

/// Of so many cells, a place is aligned with that whose variant the map has least often. A bend of
/// a river says more of what belongs there than a lawn does.
const CELLS_TO_ALIGN_WITH: usize = 3;

pub(super) struct Places<'a> {
    pub rng: &'a mut Rng,
    /// The cell of the world that is the south-west corner of the sewing.
    pub corner: (i64, i64),
}

impl Places<'_> {
    /// A place, drawn by weight, that has a painted cell somewhere in `core`.
    pub fn any(&mut self, sewing: &Sewing, core: Window) -> Shift {
        let source = sewing.cloth.draw(self.rng.word());
        let cell = core.cell(self.rng.index(core.area()));
        self.laying(sewing, source, cell.x, cell.y)
    }

    /// A place that is aligned with a cell of `near`, or `None` if the drawn cells are holes.
    pub fn aligned(&mut self, sewing: &Sewing, near: Window) -> Option<Shift> {
        let cells = [(); CELLS_TO_ALIGN_WITH].map(|()| near.cell(self.rng.index(near.area())));
        let covered = cells
            .into_iter()
            .filter(|cell| sewing.source(cell.x, cell.y) != NO_SOURCE);
        let alike = covered.map(|cell| (cell, sewing.cloth.like(sewing.source(cell.x, cell.y))));
        // A variant that the map has once could only give the place that is there already.
        let (cell, sources) = alike
            .filter(|(_, sources)| !sources.is_empty())
            .min_by_key(|(_, sources)| (sources.len() == 1, sources.len()))?;
        let source = sources[self.rng.index(sources.len())];
        Some(self.laying(sewing, source, cell.x, cell.y))
    }

    /// The place that the cell at `x`, `y` was cut from, unless the cell is a hole.
    pub fn present(sewing: &Sewing, x: i64, y: i64) -> Option<Shift> {
        let source = sewing.source(x, y);
        let (column, row) = sewing.cloth.position(source);
        (source != NO_SOURCE).then_some(Shift {
            x: column - x,
            y: row - y,
        })
    }

    /// The place that lays a source on a cell, or as near to it as the quilt allows: in step with
    /// its period, and in a side view at the source's own row.
    pub fn laying(&self, sewing: &Sewing, source: MapCell, x: i64, y: i64) -> Shift {
        let spec = &sewing.cloth.spec;
        let (column, row) = sewing.cloth.position(source);
        let in_step = |shift: i64, corner: i64, axis: usize| {
            let period = i64::from(spec.period[axis]);
            shift - (shift - corner % period - i64::from(spec.origin[axis])).rem_euclid(period)
        };
        let bottoms = spec.bottom_rows.iter().map(|&bottom| i64::from(bottom));
        let y = match bottoms.filter(|&bottom| bottom <= row).max() {
            Some(bottom) => bottom + self.corner.1,
            None => in_step(row - y, self.corner.1, 1),
        };
        Shift {
            x: in_step(column - x, self.corner.0, 0),
            y,
        }
    }
}
