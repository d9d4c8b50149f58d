//! Leaves out the solid and the hazardous objects that would keep a player from crossing a side view.
//!
//! The objects of each leg are put in one after another, from the west. One stays only if it lies
//! between the leg's gates, and the leg can still be crossed without touching it. The order is frozen.

use std::sync::Arc;

use super::ObjectFinder;
use crate::generate::{
    crossing::{Crossing, legs_hold, nearest_gates},
    grid::CellPos,
};

impl ObjectFinder<'_> {
    /// Whether an object that was copied to a cell must be left out.
    pub(super) fn cuts_the_route(&self, cell: CellPos, object: u32) -> bool {
        let blocks = &self.spec.footings[object as usize].blocks;
        let Some(crossing) = self.crossing.filter(|_| !blocks.is_empty()) else {
            return false;
        };
        let leg = nearest_gates(cell.x..=cell.x, self.gates);
        let ([Some(west), Some(east)], []) = (leg, &(self.gates)(cell.x..=cell.x)[..]) else {
            return true;
        };
        let leg = [west, east];
        let left_out = self
            .on_the_route
            .get(&leg[0].x, || Arc::new(self.left_out_of_leg(crossing, leg)));
        left_out.binary_search(&(cell, object)).is_ok()
    }

    fn left_out_of_leg(&self, crossing: &Crossing, leg: [CellPos; 2]) -> Vec<(CellPos, u32)> {
        let window = self.bounds.all_rows(leg[0].x..=leg[1].x);
        let between = window.with_columns(leg[0].x + 1..=leg[1].x - 1);
        let mut grid = crossing.roles_in(window, window, &(self.tiles)(window).variants);
        let mut objects = self.uncrowded(between);
        objects.retain(|&(_, object)| !self.spec.footings[object as usize].blocks.is_empty());
        objects.sort_by_key(|(cell, _)| cell.x);
        let mut left_out = Vec::new();
        for (cell, object) in objects {
            let blocked = || self.spec.footings[object as usize].blocked_cells(cell);
            let mut with_it = grid.clone();
            with_it.obstruct(blocked());
            if blocked().all(|cell| between.columns().contains(&cell.x))
                && legs_hold(crossing.jump, &with_it, &leg)
            {
                grid = with_it;
            } else {
                left_out.push((cell, object));
            }
        }
        left_out.sort_unstable();
        left_out
    }
}
