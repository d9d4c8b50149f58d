//! The cheapest way through a stretch, by Dijkstra's algorithm.
//!
//! With [`Tolls`], a way may also take *carved* steps, for which cells have yet to be changed. The
//! cheapest such way shows where a stretch is broken, and how little would mend it.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{CellRole, Move, Stretch};
use crate::generate::grid::{CellPos, Window};

/// A carved step goes up or down by at most so many rows.
const MOST_CARVED_ROWS: i64 = 3;
/// What each of those rows adds to its cost, so that a carved way is gentle.
const PER_CARVED_ROW: u32 = 12;

/// What a carved step needs a cell to be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    Room,
    Floor,
}

impl Need {
    pub fn is_met_by(self, role: CellRole) -> bool {
        match self {
            Self::Room => matches!(role, CellRole::Air | CellRole::Ladder),
            Self::Floor => matches!(role, CellRole::Solid | CellRole::Platform),
        }
    }
}

/// What it costs to change each cell of a window.
pub(crate) struct Tolls {
    pub window: Window,
    /// For each cell and each [`Need`]. `None` if the cell cannot meet it.
    pub cells: Vec<[Option<u32>; 2]>,
}

/// The [`Tolls`] of one stretch, summed so that a carved step costs a few look-ups.
struct Carving {
    /// For each cell, the toll for making it a floor.
    floors: Vec<u64>,
    /// For each cell and for a row beyond the highest, the toll for making room in all cells under it.
    room_below: Vec<u64>,
}

impl Carving {
    /// Any sum that has this in it is more than all others.
    const IMPOSSIBLE: u64 = 1 << 40;

    fn new(stretch: &Stretch, tolls: &Tolls) -> Self {
        let window = stretch.window();
        let mut floors = Vec::with_capacity(window.area());
        let mut room_below = vec![0; window.width];
        for (index, cell) in window.cells().enumerate() {
            let own = tolls.window.index(cell.into()).map(|at| tolls.cells[at]);
            let toll = |need: Need| match need.is_met_by(stretch.grid.roles[index]) {
                true => 0,
                false => own
                    .and_then(|own| own[need as usize])
                    .map_or(Self::IMPOSSIBLE, u64::from),
            };
            floors.push(toll(Need::Floor));
            room_below.push(room_below[index] + toll(Need::Room));
        }
        Self { floors, room_below }
    }

    /// The tolls of the [needs](Stretch::needs) of a step, or `None` if they cannot be met.
    fn toll(&self, stretch: &Stretch, from: CellPos, to: CellPos) -> Option<u32> {
        let window = stretch.window();
        let above_head = stretch.above_head(from, to);
        let floor = window
            .index(to + (0, -1))
            .filter(|_| to.y < above_head && above_head <= window.height as i64)?;
        let room = |x: i64, lowest: i64| {
            let below =
                |y: i64| self.room_below[y as usize * window.width + (x - window.x) as usize];
            below(above_head) - below(lowest)
        };
        let own_head = (from.y + stretch.jump.rows_to_stand() as i64).min(above_head);
        (self.floors[floor] + room(to.x, to.y) + room(from.x, own_head))
            .try_into()
            .ok()
    }
}

/// A way from one cell to another.
pub(crate) struct Path {
    pub start: CellPos,
    /// Each move, with the cost of its changes if it is carved.
    pub steps: Vec<(Move, Option<u32>)>,
}

impl Path {
    pub fn end(&self) -> CellPos {
        self.steps.last().map_or(self.start, |(last, _)| last.to)
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = CellPos> {
        let later = self.steps.iter().map(|(each, _)| each.to);
        std::iter::once(self.start).chain(later)
    }

    pub fn cost_of_carving(&self) -> u32 {
        self.steps.iter().filter_map(|&(_, cost)| cost).sum()
    }
}

/// A route walks where it can, and else takes the smallest jump.
fn effort(each: Move) -> u32 {
    let columns = each.to.x.abs_diff(each.from.x) as u32;
    if each.rise == 0 && columns <= 1 {
        2 + u32::from(each.to.y != each.from.y)
    } else {
        3 + 3 * columns + each.rise
    }
}

impl Stretch {
    /// The cheapest way from any of `starts` to a goal. It has carved steps only if there are `tolls`.
    pub fn cheapest_path(
        &self,
        starts: &[CellPos],
        is_goal: impl Fn(CellPos) -> bool,
        tolls: Option<&Tolls>,
    ) -> Option<Path> {
        let window = self.window();
        let carving = tolls.map(|tolls| Carving::new(self, tolls));
        let carving = carving.as_ref();
        let mut costs = vec![u32::MAX; window.area()];
        let mut came_from = vec![u32::MAX; window.area()];
        let mut queue = BinaryHeap::new();
        for index in starts.iter().filter_map(|&start| window.index(start)) {
            if self.is_place_at(index) {
                costs[index] = 0;
                queue.push(Reverse((0, index as u32)));
            }
        }
        while let Some(Reverse((cost, index))) = queue.pop() {
            let cell = window.cell(index as usize);
            if cost > costs[index as usize] {
                continue;
            }
            if is_goal(cell) {
                return Some(self.path_to(index as usize, &came_from, carving));
            }
            self.steps(cell, carving, |each, toll| {
                let total = cost + effort(each) + toll.unwrap_or(0);
                if let Some(next) = window.index(each.to).filter(|&next| total < costs[next]) {
                    costs[next] = total;
                    came_from[next] = index;
                    queue.push(Reverse((total, next as u32)));
                }
            });
        }
        None
    }

    fn path_to(&self, mut index: usize, came_from: &[u32], carving: Option<&Carving>) -> Path {
        let window = self.window();
        let mut steps = Vec::new();
        while came_from[index] != u32::MAX {
            let to = window.cell(index);
            index = came_from[index] as usize;
            let mut ways = Vec::new();
            self.steps(window.cell(index), carving, |each, toll| {
                ways.extend((each.to == to).then_some((each, toll)));
            });
            let cost = |&(each, toll): &(Move, Option<u32>)| effort(each) + toll.unwrap_or(0);
            steps.extend(ways.into_iter().min_by_key(cost));
        }
        steps.reverse();
        Path {
            start: window.cell(index),
            steps,
        }
    }

    /// Calls `visit` with each move from a cell, and each carved step with the cost of its changes.
    fn steps(
        &self,
        from: CellPos,
        carving: Option<&Carving>,
        mut visit: impl FnMut(Move, Option<u32>),
    ) {
        self.moves(from, |each| visit(each, None));
        let Some(carving) = carving else {
            return;
        };
        let most_rise = MOST_CARVED_ROWS.min(self.jump.height.into());
        // Whatever is carved must be climbed too, if the player is to come back or to get out.
        let most_drop = if self.jump.back || self.jump.no_traps {
            most_rise
        } else {
            MOST_CARVED_ROWS
        };
        for east in [1, -1] {
            for north in -most_drop..=most_rise {
                let to = from + (east, north);
                let changes = carving.toll(self, from, to);
                if let Some(changes) = changes.filter(|&changes| changes > 0) {
                    let each = Move {
                        from,
                        to,
                        rise: north.max(0) as u32,
                        sill: from.y.max(to.y),
                        is_climb: false,
                    };
                    let slope = PER_CARVED_ROW * north.unsigned_abs() as u32;
                    visit(each, Some(changes + slope));
                }
            }
        }
    }

    /// What a player in `from` needs of other cells, to step to a cell of the next column.
    pub fn needs(
        &self,
        from: CellPos,
        to: CellPos,
    ) -> impl Iterator<Item = (CellPos, Need)> + use<> {
        let own_head = from.y + self.jump.rows_to_stand() as i64;
        let above_head = self.above_head(from, to);
        let room = move |x: i64, lowest: i64| {
            (lowest..above_head).map(move |y| (CellPos::new(x, y), Need::Room))
        };
        std::iter::once((to + (0, -1), Need::Floor))
            .chain(room(to.x, to.y))
            .chain(room(from.x, own_head))
    }

    /// The lowest row that need not be made free for a step to the next column.
    fn above_head(&self, from: CellPos, to: CellPos) -> i64 {
        let is_jumped = to.y > from.y || self.jump.back && to.y < from.y;
        let rows = if is_jumped {
            self.jump.rows_to_jump()
        } else {
            self.jump.rows_to_stand()
        };
        let above_head = from.y.max(to.y) + rows as i64;
        if self.jump.open_sky {
            return above_head.min(self.window().height as i64);
        }
        above_head
    }

    /// The places that can be reached from any of `starts`.
    pub fn reached_from(&self, starts: &[CellPos]) -> Vec<CellPos> {
        let window = self.window();
        let mut is_reached = vec![false; window.area()];
        let mut is_new = |cell: CellPos| {
            let index = window.index(cell).filter(|&index| self.is_place_at(index));
            index.is_some_and(|index| !std::mem::replace(&mut is_reached[index], true))
        };
        let mut reached = Vec::from_iter(starts.iter().copied().filter(|&start| is_new(start)));
        let mut visited = 0;
        while let Some(&from) = reached.get(visited) {
            self.moves(from, |each| {
                reached.extend(is_new(each.to).then_some(each.to))
            });
            visited += 1;
        }
        reached
    }
}
