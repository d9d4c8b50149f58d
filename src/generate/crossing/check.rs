//! Whether the legs between some gates can be crossed. The proof of a side view rests on this file.
//!
//! It asks of two places at a time whether one move leads from the first to the second, cell by cell
//! as `docs/jumps.md` states it. It uses none of the search's tables, and none of its code.

use std::ops::Range;

use super::jump::{CellRole, Jump, RoleGrid};
use crate::generate::grid::CellPos;

/// A finite map's first and last gate lie within so many columns of its edges, and within a quarter of it.
const MOST_COLUMNS_OUTSIDE: i64 = 8;
/// A jump must reach further than it needs to by this, in cells, so that no rounding decides.
const LEAST_SPARE: f64 = 1e-9;

/// Whether each gate leads to the next, within the columns from one to the other. The grid must
/// have all those columns.
pub(crate) fn legs_hold(jump: Jump, grid: &RoleGrid, gates: &[CellPos]) -> bool {
    let view = SideView { jump, grid };
    gates
        .iter()
        .all(|&gate| view.is_place(gate) && view.stops_a_fall(gate.x, gate.y))
        && gates
            .windows(2)
            .all(|pair| view.leg_holds(pair[0], pair[1]))
}

/// Whether some gates lead from one end of a finite map to the other. The grid is all of the map.
pub(crate) fn spans_the_map(jump: Jump, grid: &RoleGrid, gates: &[CellPos]) -> bool {
    let (Some(first), Some(last)) = (gates.first(), gates.last()) else {
        return false;
    };
    let view = SideView { jump, grid };
    let width = grid.window.width as i64;
    let most_outside = MOST_COLUMNS_OUTSIDE.min(width / 4);
    let mut outside = (0..first.x).chain(last.x + 1..width);
    (0..=most_outside).contains(&first.x)
        && (width - 1 - most_outside..width).contains(&last.x)
        && (!jump.no_traps || outside.all(|x| view.places_in(x).next().is_none()))
        && legs_hold(jump, grid, gates)
}

#[derive(Clone, Copy)]
struct SideView<'a> {
    jump: Jump,
    grid: &'a RoleGrid,
}

impl SideView<'_> {
    fn role(&self, x: i64, y: i64) -> CellRole {
        if self.jump.open_sky && y >= self.rows() {
            return CellRole::Air;
        }
        self.grid.at(CellPos::new(x, y))
    }

    fn rows(&self) -> i64 {
        self.grid.window.height as i64
    }

    fn is_clear(&self, x: i64, mut rows: Range<i64>) -> bool {
        use CellRole::{Air, Ladder, Platform};
        rows.all(|y| matches!(self.role(x, y), Air | Platform | Ladder))
    }

    /// Whether feet that come down to the bottom of a cell stop there.
    fn stops_a_fall(&self, x: i64, y: i64) -> bool {
        let below = self.role(x, y - 1);
        let is_top_of_a_ladder = below == CellRole::Ladder && self.role(x, y) != CellRole::Ladder;
        below == CellRole::Solid || below == CellRole::Platform || is_top_of_a_ladder
    }

    fn is_place(&self, cell: CellPos) -> bool {
        let CellPos { x, y, .. } = cell;
        self.grid.window.contains(x, y)
            && self.is_clear(x, y..y + self.jump.player_height.ceil() as i64)
            && (self.stops_a_fall(x, y) || self.role(x, y) == CellRole::Ladder)
    }

    fn places_in(self, x: i64) -> impl Iterator<Item = CellPos> {
        let cells = (0..self.rows()).map(move |y| CellPos::new(x, y));
        cells.filter(move |&cell| self.is_place(cell))
    }

    /// The lowest row to which feet can come down from a row. `None` if the player's body, which
    /// ends under `above_head`, does not fit there.
    fn lowest_row(&self, x: i64, from: i64, above_head: i64) -> Option<i64> {
        if !self.is_clear(x, from..above_head) {
            return None;
        }
        let mut row = from;
        while !self.stops_a_fall(x, row) && self.is_clear(x, row - 1..row) {
            row -= 1;
        }
        Some(row)
    }

    /// Whether one move leads from a place to another.
    fn is_move(&self, from: CellPos, to: CellPos) -> bool {
        let up = to.y - from.y;
        let is_climb = from.x == to.x
            && up.abs() == 1
            && self.role(from.x, from.y.min(to.y)) == CellRole::Ladder;
        let is_drop = self.jump.drop_through
            && from.x == to.x
            && self.role(from.x, from.y - 1) == CellRole::Platform
            && self.lowest_row(from.x, from.y - 1, from.y) == Some(to.y);
        let most_rise = if self.stops_a_fall(from.x, from.y) {
            i64::from(self.jump.height).min(self.rows() - 1 - from.y)
        } else {
            0
        };
        is_climb || is_drop || (up.max(0)..=most_rise).any(|rise| self.is_arc(from, to, rise))
    }

    fn is_arc(&self, from: CellPos, to: CellPos, rise: i64) -> bool {
        let peak = from.y + rise;
        let overshoot = if rise > 0 { 0.5 } else { 0.0 };
        let above_head = peak + (overshoot + self.jump.player_height).ceil() as i64;
        let comes_down_to = |cell: CellPos| {
            let lowest = self.lowest_row(cell.x, peak, above_head);
            lowest.is_some_and(|lowest| lowest <= cell.y)
        };
        if from.x == to.x {
            return self.is_clear(from.x, from.y..above_head) && comes_down_to(to);
        }
        if !comes_down_to(from) || !comes_down_to(to) {
            return false;
        }
        let mut sill = 0;
        let gap = from.x.min(to.x) + 1..from.x.max(to.x);
        for x in gap.clone() {
            match self.lowest_row(x, peak, above_head) {
                Some(lowest) => sill = sill.max(lowest),
                None => return false,
            }
        }
        // A sill above an end keeps the player's body out of the gap, which costs half a cell.
        let blocked_ends = i64::from(sill > from.y) + i64::from(sill > to.y);
        let distance = (gap.end - gap.start) as f64 + blocked_ends as f64 / 2.0;
        gap.is_empty() || distance + LEAST_SPARE < self.reach(rise, sill - from.y, to.y - from.y)
    }

    /// How far the player moves while the feet are above the sill, in cells. The sill and the landing
    /// are in rows above the take-off. Time is counted in full jumps on level ground.
    fn reach(&self, rise: i64, sill: i64, landing: i64) -> f64 {
        let height = f64::from(self.jump.height);
        let full_peak = height + 0.5;
        let peak = if rise == 0 { 0.0 } else { rise as f64 + 0.5 };
        let time_to_fall = |cells: f64| (cells / full_peak).sqrt() / 2.0;
        let start = sill.max(0) as f64;
        let end = (sill.max(landing) as f64).max(-height);
        let time_up = time_to_fall(full_peak - start) - time_to_fall(full_peak - peak);
        f64::from(self.jump.length) * (time_up + time_to_fall(peak - end))
    }

    fn leg_holds(&self, west: CellPos, east: CellPos) -> bool {
        let places = Vec::from_iter((west.x..=east.x).flat_map(|x| self.places_in(x)));
        let reached_from = |start| self.closure(&places, &[start], |a, b| self.is_move(a, b));
        let has_no_trap = || {
            let leading_on = self.closure(&places, &[west, east], |a, b| self.is_move(b, a));
            let mut open = self.open_cells(west.x..east.x + 1).into_iter();
            open.all(|cell| !self.is_place(cell) || leading_on.contains(&cell))
        };
        west.x < east.x
            && reached_from(west).contains(&east)
            && (!self.jump.back || reached_from(east).contains(&west))
            && (!self.jump.no_traps || has_no_trap())
    }

    /// All `places`, which are in the order of their columns, that a chain of links joins to `first`.
    fn closure(
        &self,
        places: &[CellPos],
        first: &[CellPos],
        is_link: impl Fn(CellPos, CellPos) -> bool,
    ) -> Vec<CellPos> {
        let longest_move = 2 * i64::from(self.jump.length);
        let mut is_found = Vec::from_iter(places.iter().map(|place| first.contains(place)));
        let mut found = first.to_vec();
        let mut done = 0;
        while let Some(&known) = found.get(done) {
            let near_from = places.partition_point(|place| place.x < known.x - longest_move);
            let near_to = places.partition_point(|place| place.x <= known.x + longest_move);
            for index in near_from..near_to {
                if !is_found[index] && is_link(known, places[index]) {
                    is_found[index] = true;
                    found.push(places[index]);
                }
            }
            done += 1;
        }
        found
    }

    /// The cells of some columns that no solid cells part from the first or the last of them, or from
    /// an open sky. No player gets to any other, however well that player jumps.
    fn open_cells(&self, columns: Range<i64>) -> Vec<CellPos> {
        let rows = 0..self.rows();
        let ends = [columns.start, columns.end - 1];
        let mut waiting = Vec::from_iter(rows.clone().flat_map(|y| ends.map(|x| (x, y))));
        if self.jump.open_sky {
            waiting.extend(columns.clone().map(|x| (x, rows.end - 1)));
        }
        let mut is_seen = vec![false; (rows.end * (columns.end - columns.start)) as usize];
        let mut open = Vec::new();
        while let Some((x, y)) = waiting.pop() {
            if !columns.contains(&x) || !rows.contains(&y) || self.role(x, y) == CellRole::Solid {
                continue;
            }
            let index = ((x - columns.start) * rows.end + y) as usize;
            if !std::mem::replace(&mut is_seen[index], true) {
                open.push(CellPos::new(x, y));
                waiting.extend([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]);
            }
        }
        open
    }
}
