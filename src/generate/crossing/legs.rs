//! Finds the traps of a stretch, and cuts it into legs.

use super::{CellRole, Stretch};
use crate::generate::grid::{CellPos, Side};

/// The least columns from one gate to the next. A ground has many gates, so that a landmark takes up
/// few columns. A block has fewer, since no solid object may stand in a gate's column.
pub(crate) const SHORT_LEGS: i64 = 1;
pub(crate) const LONG_LEGS: i64 = 10;

impl Stretch {
    /// For each cell, whether it is a place that leads to one of `ends`.
    pub fn leading_to(&self, ends: [CellPos; 2]) -> Vec<bool> {
        let window = self.window();
        let mut arrivals = Vec::new();
        for from in (0..window.area()).filter(|&index| self.is_place_at(index)) {
            self.moves(window.cell(from), |each| {
                arrivals.extend(window.index(each.to).map(|to| (to, from)));
            });
        }
        arrivals.sort_unstable();
        let mut leads = vec![false; window.area()];
        let mut waiting = Vec::from_iter(ends.into_iter().filter_map(|end| window.index(end)));
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut leads[index], true) {
                let later = &arrivals[arrivals.partition_point(|&(to, _)| to < index)..];
                let own = later.iter().take_while(|&&(to, _)| to == index);
                waiting.extend(own.map(|&(_, from)| from));
            }
        }
        leads
    }

    /// The places that do not lead on, as [`leading_to`](Self::leading_to) says, and are not sealed
    /// off by solid cells from the first and the last column, and from an open sky.
    pub fn traps(&self, leads_on: &[bool]) -> Vec<CellPos> {
        let window = self.window();
        let is_at_an_end = |&index: &usize| {
            let column = index % window.width;
            let is_under_the_sky = self.jump.open_sky && index / window.width == window.height - 1;
            column == 0 || column == window.width - 1 || is_under_the_sky
        };
        let mut is_open = vec![false; window.area()];
        let mut waiting = Vec::from_iter((0..window.area()).filter(is_at_an_end));
        while let Some(index) = waiting.pop() {
            if self.grid.roles[index] != CellRole::Solid && !is_open[index] {
                is_open[index] = true;
                let around = Side::COMPASS.map(|side| window.cell(index).neighbor(side));
                waiting.extend(around.into_iter().filter_map(|cell| window.index(cell)));
            }
        }
        let is_trap =
            |&index: &usize| is_open[index] && !leads_on[index] && self.is_place_at(index);
        let traps = (0..window.area()).filter(is_trap);
        traps.map(|index| window.cell(index)).collect()
    }

    /// Whether the columns from one cell to another have all that the jump asks of a leg.
    pub fn is_leg(&self, west: CellPos, east: CellPos) -> bool {
        let leg = Stretch::new(self.jump, self.grid.columns(west.x..=east.x));
        let leads = |from: CellPos, to: CellPos| leg.reached_from(&[from]).contains(&to);
        leg.is_foothold(west)
            && leg.is_foothold(east)
            && leads(west, east)
            && (!self.jump.back || leads(east, west))
            && (!self.jump.no_traps || leg.traps(&leg.leading_to([west, east])).is_empty())
    }

    /// The gates from the stretch's first column to its last, if it is a leg between these `ends`.
    /// They are at least `least_apart` columns apart, unless the ends are nearer.
    pub fn gates(&self, [west, east]: [CellPos; 2], least_apart: i64) -> Option<Vec<CellPos>> {
        let path = self.cheapest_path(&[west], |cell| cell == east, None)?;
        let cells = Vec::from_iter(path.cells());
        // For each cell of the path, the westmost column that the path has from there on.
        let mut westmost = Vec::from_iter(cells.iter().map(|cell| cell.x));
        for index in (1..cells.len()).rev() {
            westmost[index - 1] = westmost[index - 1].min(westmost[index]);
        }
        let asks_for_more = self.jump.back || self.jump.no_traps;
        let mut gates = vec![west];
        let mut eastmost = west.x;
        for (&cell, westmost) in cells.iter().zip(westmost) {
            eastmost = eastmost.max(cell.x);
            let last = gates[gates.len() - 1];
            let splits_the_path = eastmost == cell.x && westmost == cell.x;
            if splits_the_path
                && (last.x + least_apart..=east.x - least_apart).contains(&cell.x)
                && self.is_foothold(cell)
                && (!asks_for_more || self.is_leg(last, cell))
            {
                gates.push(cell);
            }
        }
        while west != east && !self.is_leg(*gates.last()?, east) {
            gates.pop();
        }
        gates.extend((west != east).then_some(east));
        Some(gates)
    }
}
