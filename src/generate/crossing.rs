//! Side views that a player can cross by walking, falling and jumping.
//!
//! Reach is directed here, since a player can drop where there is no way up. So a world is cut at
//! *gates*: cells in which a player can stand, at most one in a column. The columns from one gate
//! to the next are a *leg*, and each leg can be crossed without leaving it. A change that keeps the
//! columns of two gates, and puts such legs between them, so leaves the world crossable.
//!
//! | Module | Job |
//! |---|---|
//! | `jump` | What a player can do, and what each cell is to a player |
//! | `stretch` | The moves from one place |
//! | `paths` | The cheapest way, also through cells that have yet to be changed |
//! | `legs` | Traps, and the gates of a stretch |
//! | `check` | Judges legs. It shares no code with the three before it, whose word is never taken. |
//!
//! `docs/jumps.md` states the moves. They are frozen, and so are all costs and the order among equals.

mod check;
mod jump;
mod legs;
mod paths;
mod stretch;

use std::ops::RangeInclusive;

pub(crate) use check::{legs_hold, spans_the_map};
pub(crate) use jump::RoleGrid;
pub use jump::{CellRole, Jump};
pub(crate) use legs::{LONG_LEGS, SHORT_LEGS};
pub(crate) use paths::{Need, Path, Tolls};
pub use stretch::Move;
pub(crate) use stretch::Stretch;

use super::{
    grid::{CellPos, Window},
    rules::{Patch, VariantId, bits},
};

/// All that a world needs to stay crossable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Crossing {
    pub jump: Jump,
    /// For each variant.
    pub roles: Vec<CellRole>,
    /// The solid variants that show next to nothing, in ascending order. No step is made of one.
    pub unseen_floors: Vec<VariantId>,
    /// Those of the first copy of the ground, from the west. Planning finds them.
    pub gates: Vec<CellPos>,
    /// Where pins or a start change the ground, the gates that replace its own. Each list begins and
    /// ends with one of the ground's, and the lists follow each other from the west.
    pub detours: Vec<Vec<CellPos>>,
}

impl Crossing {
    /// A block spans all rows, so there is a limit to them.
    pub const MAX_ROWS: u32 = 512;
    /// The most columns from one gate to the next.
    pub const MAX_LEG: i64 = 512;

    /// The roles in a window, from `tiles` that lie over `whole`.
    pub fn roles_in(&self, window: Window, whole: Window, tiles: &Patch) -> RoleGrid {
        let variants = window.cut_from(whole, &tiles.cells).into_iter();
        RoleGrid {
            window,
            roles: variants.map(|each| self.roles[usize::from(each)]).collect(),
        }
    }

    /// The set of the variants whose role is wanted.
    pub fn variants_with(&self, is_wanted: impl Fn(CellRole) -> bool) -> Vec<u64> {
        bits::those(self.roles.len(), |variant| is_wanted(self.roles[variant]))
    }

    /// The set of the variants with which a need may be met.
    pub fn variants_for(&self, need: Need) -> Vec<u64> {
        bits::those(self.roles.len(), |variant| {
            let is_unseen = self
                .unseen_floors
                .binary_search(&(variant as VariantId))
                .is_ok();
            need.is_met_by(self.roles[variant]) && !is_unseen
        })
    }

    /// The gates in some columns of the bare ground, which repeats after `period` columns.
    pub fn gates_of_ground(&self, columns: RangeInclusive<i64>, period: i64) -> Vec<CellPos> {
        let copies = columns.start().div_euclid(period)..=columns.end().div_euclid(period);
        let of_copy = |copy: i64| {
            self.gates
                .iter()
                .map(move |&gate| gate + (copy * period, 0))
        };
        let gates = copies.flat_map(of_copy);
        gates.filter(|gate| columns.contains(&gate.x)).collect()
    }

    /// The ground's nearest gates to the west and to the east of some columns.
    pub fn gates_around(&self, columns: RangeInclusive<i64>, period: i64) -> Option<[CellPos; 2]> {
        let (west, east) = columns.into_inner();
        let to_the_west = self.gates_of_ground(west - period..=west - 1, period);
        let to_the_east = self.gates_of_ground(east + 1..=east + period, period);
        Some([*to_the_west.last()?, *to_the_east.first()?])
    }

    /// The detours that have any of some columns.
    pub fn detours_in(&self, columns: RangeInclusive<i64>) -> impl Iterator<Item = &[CellPos]> {
        let ends_before = |gates: &Vec<CellPos>| gates[gates.len() - 1].x < *columns.start();
        let from_the_first = self.detours[self.detours.partition_point(ends_before)..].iter();
        from_the_first
            .map(Vec::as_slice)
            .take_while(move |gates| gates[0].x <= *columns.end())
    }

    /// Whether a crossing from a save can be used with so many variants, in a world of so many rows.
    pub fn is_in_range(&self, variants: usize, rows: u32) -> bool {
        let is_in_world =
            |gate: &CellPos| gate.can_be_placed() && (0..rows.into()).contains(&gate.y);
        let are_gates = |gates: &Vec<CellPos>| {
            !gates.is_empty()
                && gates.iter().all(is_in_world)
                && gates.is_sorted_by(|west, east| (1..=Self::MAX_LEG).contains(&(east.x - west.x)))
        };
        self.jump.is_in_range()
            && rows <= Self::MAX_ROWS
            && self.roles.len() == variants
            && are_gates(&self.gates)
            && self.detours.iter().all(are_gates)
            && self
                .detours
                .is_sorted_by(|west, east| west[west.len() - 1].x <= east[0].x)
    }
}

/// Puts `new` gates in place of all from the first of them to the last.
pub(crate) fn replace_gates(gates: &mut Vec<CellPos>, new: &[CellPos]) {
    if let (Some(west), Some(east)) = (new.first(), new.last()) {
        let start = gates.partition_point(|gate| gate.x < west.x);
        let end = gates.partition_point(|gate| gate.x <= east.x);
        gates.splice(start..end, new.iter().copied());
    }
}

/// The nearest gate to the west of some columns, and the nearest to the east. Beyond the end of a
/// finite map there is none. `gates_in` is asked for few columns at a time, since it may generate them.
pub(crate) fn nearest_gates(
    columns: RangeInclusive<i64>,
    mut gates_in: impl FnMut(RangeInclusive<i64>) -> Vec<CellPos>,
) -> [Option<CellPos>; 2] {
    const STEP: i64 = 16;
    let (west, east) = columns.into_inner();
    let distances = || (0..=Crossing::MAX_LEG).step_by(STEP as usize);
    [
        distances().find_map(|far| gates_in(west - far - STEP..=west - far - 1).last().copied()),
        distances().find_map(|far| {
            gates_in(east + far + 1..=east + far + STEP)
                .first()
                .copied()
        }),
    ]
}
