//! Finds the cheapest route from a loose end to another line of its kind, by A*.
//!
//! What is moved is a *brush*: a square as wide as the line. All costs are frozen.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use super::{
    super::tracing::{LineEnd, cells_of, steps_between},
    Leading,
};
use crate::generate::{
    fill::NO_SOURCE,
    grid::{CellPos, Side, Window},
};

/// The cost of a step over open ground.
const STEP: u32 = 8;
/// A straight line pays for each turn. A winding one pays a random amount for each cell, and for
/// going straight on.
const TURN: u32 = 5 * STEP;
const MOST_LUCK: u64 = 6;
const STRAIGHT_ON: u32 = 2;
/// The cost of ending in the side of a line, and so leaving another loose end loose.
const JUNCTION: u32 = 12 * STEP;
/// The costs of covering another line, a small motif and a material that is no host. Beside the
/// brush they cost a quarter.
const CROSSING: u32 = 2 * STEP;
const SMALL_MOTIF: u32 = 4 * STEP;
const FOREIGN: u32 = 5 * STEP;
/// The cost of each cell beside the brush that it may not cover. Few tiles fit beside a house.
const GRAZING: u32 = STEP;
/// A route is needless if the line already leads to its goal in so many times as many steps, and so
/// many more.
const DETOUR: usize = 2;
const LEAST_DETOUR: usize = 6;
/// A route keeps so many cells from where an earlier one could not be paved.
const SHUNNED_REACH: usize = 2;

/// What a cell is to a route.
#[derive(Clone, Copy, PartialEq)]
enum Land {
    /// The brush may cover it at this cost.
    Passable(u32),
    /// A line that may be joined, at this cost.
    Goal(u32),
    /// The brush may not cover it, and pays for passing close by.
    Blocked,
}

/// A place of the brush, as the index of its south-west cell, times 4, plus the index of its heading.
type State = usize;

impl Leading<'_, '_> {
    /// The places of the brush along a route that does not come near a `shunned` cell. It is best if it ends at one of the `tips`.
    pub(super) fn route(
        &mut self,
        end: &LineEnd,
        tips: &[CellPos],
        shunned: &[CellPos],
    ) -> Option<Vec<Window>> {
        let land = self.land_for(end, tips, shunned);
        let to_a_goal = self.steps_to_a_goal(&land);
        let kind = self.tracing.kind;
        let most_cost = u32::from(kind.reach) * STEP + TURN + JUNCTION;
        let mut brush_costs = vec![None; land.len()];
        let first = self.first_brush(end)?;
        let start = 4 * self.tracing.window.index(first.cell(0))? + end.heading.index();
        let mut came_from: Vec<Option<State>> = vec![None; 4 * land.len()];
        let mut queue = BinaryHeap::from([Reverse((0, 0, start, start, false))]);
        while let Some(Reverse((_, cost, state, before, is_finished))) = queue.pop() {
            if is_finished {
                let earlier = |&state: &State| came_from[state].filter(|&before| before != state);
                let states = std::iter::successors(Some(before), earlier);
                let brush =
                    |state: State| Window::at(self.tracing.window.cell(state / 4), end.width);
                let mut brushes = Vec::from_iter(states.map(brush));
                brushes.reverse();
                return Some(brushes);
            }
            if came_from[state].is_some() {
                continue;
            }
            came_from[state] = Some(before);
            let heading = Side::COMPASS[state % 4];
            for side in Side::COMPASS {
                let corner = self.tracing.window.cell(state / 4).neighbor(side);
                let brush = Window::at(corner, end.width);
                let index = self.tracing.window.index(corner);
                let Some(index) = index.filter(|_| kind.may_go_on(heading, side)) else {
                    continue;
                };
                let next = 4 * index + side.index();
                let cost = cost + self.turning_cost(heading, side);
                let step = match self.goal_ahead(&land, brush, side) {
                    Some(joining) => Some((joining, true)),
                    None if came_from[next].is_some() => None,
                    None => brush_costs[index]
                        .get_or_insert_with(|| self.brush_cost(&land, brush))
                        .map(|covering| (covering, false)),
                };
                let Some((added, is_finished)) = step else {
                    continue;
                };
                // The brush's far corner may be nearer to the goal than its first cell.
                let steps_left = to_a_goal[index].saturating_sub(2 * end.width as u32);
                let least_in_all = cost + added + if is_finished { 0 } else { STEP * steps_left };
                if least_in_all <= most_cost {
                    queue.push(Reverse((
                        least_in_all,
                        cost + added,
                        next,
                        state,
                        is_finished,
                    )));
                }
            }
        }
        None
    }

    /// For each cell, the fewest steps to a goal around all that is blocked.
    fn steps_to_a_goal(&self, land: &[Land]) -> Vec<u32> {
        let window = self.tracing.window;
        let mut steps = vec![u32::from(u16::MAX); land.len()];
        let goals = (0..land.len()).filter(|&index| matches!(land[index], Land::Goal(_)));
        let mut queue = VecDeque::from_iter(goals.map(|index| (index, 0)));
        while let Some((index, count)) = queue.pop_front() {
            if count < steps[index] && land[index] != Land::Blocked {
                steps[index] = count;
                let cell = window.cell(index);
                let beside = Side::COMPASS.map(|side| window.index(cell.neighbor(side)));
                queue.extend(beside.into_iter().flatten().map(|next| (next, count + 1)));
            }
        }
        steps
    }

    fn turning_cost(&self, before: Side, after: Side) -> u32 {
        match (self.tracing.kind.is_winding, before == after) {
            (true, true) => STRAIGHT_ON,
            (false, false) => TURN,
            _ => 0,
        }
    }

    /// The brush that covers most of the line's end, and of those the foremost.
    fn first_brush(&self, end: &LineEnd) -> Option<Window> {
        let (east, north) = end.heading.offset();
        let corners = cells_of(Window::at(end.tip, 1).grown(end.width));
        let brushes = corners.map(|corner| Window::at(corner, end.width));
        let at_the_tip = brushes.filter(|brush| brush.grown(1).contains(end.tip.x, end.tip.y));
        at_the_tip.max_by_key(|&brush| {
            let covered = cells_of(brush)
                .filter(|&cell| self.tracing.is_line(cell))
                .count();
            (covered, brush.x * east + brush.y * north)
        })
    }

    /// For each cell of the sewing.
    fn land_for(&mut self, end: &LineEnd, tips: &[CellPos], shunned: &[CellPos]) -> Vec<Land> {
        let mut steps_along = vec![usize::MAX; self.tracing.window.area()];
        for (cell, steps) in self
            .tracing
            .along_line(end.tip, 4 * self.tracing.window.width)
        {
            steps_along[self.index(cell)] = steps;
        }
        let is_near = |cell: CellPos, others: &[CellPos], most: usize| {
            others
                .iter()
                .any(|&other| steps_between(other, cell) <= most)
        };
        let mut land = Vec::new();
        for (cell, steps) in cells_of(self.tracing.window).zip(steps_along) {
            let straight = (cell.x.abs_diff(end.tip.x) + cell.y.abs_diff(end.tip.y)) as usize;
            land.push(if steps <= end.width + 1 {
                Land::Passable(0)
            } else if is_near(cell, shunned, SHUNNED_REACH) {
                Land::Blocked
            } else if !self.tracing.is_line(cell) {
                self.open_land(cell)
            } else if steps < DETOUR * straight + LEAST_DETOUR {
                Land::Blocked
            } else if is_near(cell, tips, end.width) {
                Land::Goal(0)
            } else {
                Land::Goal(JUNCTION)
            });
        }
        land
    }

    /// What a cell is that is no part of the line.
    fn open_land(&mut self, cell: CellPos) -> Land {
        let cloth = self.sewing.cloth;
        let source = self.source(cell);
        let material = self.tracing.material(cell);
        if source == NO_SOURCE || self.is_fixed(cell) {
            return Land::Blocked;
        }
        match cloth.built_motif(source) {
            Some(motif) if motif.is_slight() => return Land::Passable(SMALL_MOTIF),
            Some(_) => return Land::Blocked,
            None => {}
        }
        let is_met =
            self.tracing.kind.has_host(material) || self.tracing.kind.passes_under(material);
        match (cloth.spec.lines.is_of_a_kind(material), is_met) {
            (true, true) => Land::Passable(CROSSING),
            (true, false) => Land::Blocked,
            (false, false) => Land::Passable(FOREIGN),
            (false, true) if self.tracing.kind.is_winding => Land::Passable(
                self.rng
                    .below(MOST_LUCK * u64::from(self.tracing.kind.width)) as u32,
            ),
            (false, true) => Land::Passable(0),
        }
    }

    /// The cost of a step that leaves the brush in a place, or `None` if it may not lie there.
    fn brush_cost(&self, land: &[Land], brush: Window) -> Option<u32> {
        let mut quarters = 0;
        for cell in cells_of(brush.grown(1)) {
            let is_covered = brush.contains(cell.x, cell.y);
            quarters += match (land[self.tracing.window.index(cell)?], is_covered) {
                (Land::Passable(cost), true) => 4 * cost,
                (Land::Passable(cost), false) => cost,
                (Land::Goal(_), false) => FOREIGN,
                (Land::Blocked, false) => 4 * GRAZING * brush.width as u32,
                (Land::Goal(_), true) => 4 * FOREIGN,
                (Land::Blocked, true) => return None,
            };
        }
        Some(STEP + quarters / (4 * brush.area() as u32))
    }

    /// The cost of joining the line that a brush has run into on `side`. A straight line must meet
    /// it with its full width.
    fn goal_ahead(&self, land: &[Land], brush: Window, side: Side) -> Option<u32> {
        let last = brush.width as i64 - 1;
        let front = (0..=last).map(|along| match side {
            Side::North => CellPos::new(brush.x + along, brush.y + last),
            Side::East => CellPos::new(brush.x + last, brush.y + along),
            Side::South => CellPos::new(brush.x + along, brush.y),
            _ => CellPos::new(brush.x, brush.y + along),
        });
        let goals = front.filter_map(|cell| match land[self.tracing.window.index(cell)?] {
            Land::Goal(cost) => Some(cost),
            _ => None,
        });
        let needed = match self.tracing.kind.is_winding {
            true => brush.width / 2 + 1,
            false => brush.width,
        };
        goals.clone().min().filter(|_| goals.count() >= needed)
    }
}
