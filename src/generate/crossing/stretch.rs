//! The moves that lead from one place of a side view.
//!
//! A *place* is a cell in which a player can stand, or hold on to a ladder. A move to the side goes
//! up the player's own column to its *peak*, across the *gap* between, and down another column. The
//! *sill* is the lowest row to which the feet can come down in every column of the gap.

use super::{CellRole, Jump, RoleGrid};
use crate::generate::grid::{CellPos, Window};

/// Square roots are whole numbers with so many binary places.
const PLACES: u32 = 16;

/// One move of a route through a side view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The cell of the player's feet before the move.
    pub from: CellPos,
    /// The cell of the player's feet after it.
    pub to: CellPos,
    /// The rows that the player jumps. The peak is half a cell higher, and any jump that could rise
    /// further is cut short there. It is 0 for a step, a fall and a climb.
    pub rise: u32,
    /// The row under which the feet must not be while the player is between the two columns.
    pub sill: i64,
    /// Whether it is one row up or down a ladder.
    pub is_climb: bool,
}

/// Some columns of a side view, with the tables that make their moves quick to find.
pub(crate) struct Stretch {
    pub jump: Jump,
    pub grid: RoleGrid,
    /// For each cell, the number of free cells from it upward.
    room: Vec<u16>,
    /// For each free cell, the row to which feet fall from there.
    floors: Vec<u16>,
    /// For each column.
    has_ladder: Vec<bool>,
    /// The square root of each number of half cells that a jump can span, rounded down.
    roots: Vec<i64>,
}

fn is_free(role: CellRole) -> bool {
    matches!(role, CellRole::Air | CellRole::Platform | CellRole::Ladder)
}

impl Stretch {
    /// The grid's lowest row must be row 0.
    pub fn new(jump: Jump, grid: RoleGrid) -> Self {
        let Window { width, .. } = grid.window;
        let roots = (0..=4 * u64::from(jump.height) + 1).map(|n| (n << (2 * PLACES)).isqrt());
        let mut stretch = Self {
            jump,
            room: vec![0; grid.roles.len()],
            floors: vec![0; grid.roles.len()],
            has_ladder: vec![false; width],
            roots: roots.map(|root| root as i64).collect(),
            grid,
        };
        let above_the_top = if jump.open_sky {
            jump.rows_to_jump() as u16
        } else {
            0
        };
        for (index, &role) in stretch.grid.roles.iter().enumerate().rev() {
            if is_free(role) {
                stretch.room[index] = 1 + stretch.room.get(index + width).unwrap_or(&above_the_top);
            }
            if role == CellRole::Ladder {
                stretch.has_ladder[index % width] = true;
            }
        }
        for row in 1..stretch.grid.window.height {
            for index in row * width..(row + 1) * width {
                let falls_on = stretch.room[index - width] > 0 && !stretch.has_support(index);
                stretch.floors[index] = if falls_on {
                    stretch.floors[index - width]
                } else {
                    row as u16
                };
            }
        }
        stretch
    }

    pub fn window(&self) -> Window {
        self.grid.window
    }

    /// Whether feet in a cell stand on the cell under it.
    fn has_support(&self, index: usize) -> bool {
        let below = index.checked_sub(self.grid.window.width);
        match below.map(|below| self.grid.roles[below]) {
            Some(CellRole::Solid | CellRole::Platform) => true,
            Some(CellRole::Ladder) => !self.is_ladder(index),
            _ => false,
        }
    }

    fn is_ladder(&self, index: usize) -> bool {
        self.grid.roles[index] == CellRole::Ladder
    }

    fn has_room(&self, index: usize, rows: usize) -> bool {
        self.room
            .get(index)
            .is_some_and(|&room| usize::from(room) >= rows)
    }

    pub(super) fn is_place_at(&self, index: usize) -> bool {
        self.has_room(index, self.jump.rows_to_stand())
            && (self.has_support(index) || self.is_ladder(index))
    }

    pub fn is_place(&self, cell: CellPos) -> bool {
        let index = self.grid.window.index(cell);
        index.is_some_and(|index| self.is_place_at(index))
    }

    /// Whether a player can stand in a cell without a ladder, as at a gate.
    pub fn is_foothold(&self, cell: CellPos) -> bool {
        let index = self.grid.window.index(cell);
        index.is_some_and(|index| self.is_place_at(index) && self.has_support(index))
    }

    /// From the lowest.
    pub fn footholds_in(&self, column: i64) -> Vec<CellPos> {
        let cells = (0..self.grid.window.height as i64).map(|y| CellPos::new(column, y));
        cells.filter(|&cell| self.is_foothold(cell)).collect()
    }

    /// Calls `visit` with each move from a cell. One that is no place is taken to have a floor.
    pub(super) fn moves(&self, from: CellPos, mut visit: impl FnMut(Move)) {
        let Some(index) = self.grid.window.index(from) else {
            return;
        };
        let width = self.grid.window.width;
        let upright = |rows: i64, rise: usize, is_climb: bool| Move {
            from,
            to: from + (0, rows),
            rise: rise as u32,
            sill: from.y,
            is_climb,
        };
        if self.is_ladder(index) && self.is_place(from + (0, 1)) {
            visit(upright(1, 0, true));
        }
        if from.y > 0 && self.is_ladder(index - width) {
            visit(upright(-1, 0, true));
        }
        if self.jump.drop_through && self.grid.at(from + (0, -1)) == CellRole::Platform {
            let fall = i64::from(self.floors[index - width]) - from.y;
            if self.is_place(from + (0, fall)) {
                visit(upright(fall, 0, false));
            }
        }
        self.moves_aside(from, index, 0, &mut visit);
        if self.is_ladder(index) && !self.has_support(index) {
            let fall = i64::from(self.floors[index]) - from.y;
            if !self.is_ladder(index.saturating_sub(width)) && self.is_place(from + (0, fall)) {
                visit(upright(fall, 0, false));
            }
            return;
        }
        for rise in 1..=self.jump.height as usize {
            let peak = index + rise * width;
            if peak >= self.room.len() || !self.has_room(index, rise + self.jump.rows_to_jump()) {
                return;
            }
            if self.is_place_at(peak) {
                visit(upright(rise as i64, rise, false));
            }
            // A platform overhead would catch the player on the way down.
            if self.has_support(peak) {
                return;
            }
            self.moves_aside(from, index, rise, &mut visit);
        }
    }

    /// The moves to other columns that have one rise.
    fn moves_aside(&self, from: CellPos, index: usize, rise: usize, visit: &mut impl FnMut(Move)) {
        let window = self.grid.window;
        let peak = from.y + rise as i64;
        let rows = if rise > 0 {
            self.jump.rows_to_jump()
        } else {
            self.jump.rows_to_stand()
        };
        for direction in [1, -1] {
            let mut sill = 0;
            for gap in 0.. {
                let east = direction * (gap + 1);
                let column = from.x + east - window.x;
                let at_peak = (index + rise * window.width).wrapping_add_signed(east as isize);
                let can_cross =
                    |to: i64| gap == 0 || self.can_cross(gap, rise, sill - from.y, to - from.y);
                // No landing leaves more time than one at the sill.
                if !(0..window.width as i64).contains(&column)
                    || !self.has_room(at_peak, rows)
                    || !can_cross(sill)
                {
                    break;
                }
                let floor = i64::from(self.floors[at_peak]);
                let at_row = |row: i64| row as usize * window.width + column as usize;
                let is_landing = |&row: &i64| self.is_place_at(at_row(row)) && can_cross(row);
                let on_ladder = self.has_ladder[column as usize]
                    .then(|| (floor + 1..=peak).rev().find(is_landing));
                for row in on_ladder
                    .flatten()
                    .into_iter()
                    .chain(Some(floor).filter(is_landing))
                {
                    visit(Move {
                        from,
                        to: CellPos::new(from.x + east, row),
                        rise: rise as u32,
                        sill: if gap == 0 { row.max(from.y) } else { sill },
                        is_climb: false,
                    });
                }
                sill = sill.max(floor);
            }
        }
    }

    /// Whether the player is in the air long enough to cross a gap. The sill and the landing are
    /// counted in rows above the take-off.
    fn can_cross(&self, gap: i64, rise: usize, sill: i64, landing: i64) -> bool {
        // All lengths are in half cells.
        let height = i64::from(self.jump.height);
        let full_peak = 2 * height + 1;
        let peak = if rise == 0 { 0 } else { 2 * rise as i64 + 1 };
        let start = 2 * sill.max(0);
        let end = 2 * sill.max(landing).max(-height);
        let distance = 2 * gap + i64::from(sill > 0) + i64::from(sill > landing);

        let root = |length: i64| self.roots[length as usize];
        // Rounding must not make a jump longer.
        let time = root(full_peak - start) - (root(full_peak - peak) + 1) + root(peak - end);
        distance * (root(full_peak) + 1) < i64::from(self.jump.length) * time
    }
}
