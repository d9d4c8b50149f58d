//! What a player can do, and what each cell is to a player.

use std::ops::RangeInclusive;

use crate::generate::grid::{CellPos, Window};

/// What a player can do in a side view, and what is proved for that player: the field `jump`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jump {
    /// The highest ledge that the player gets onto, in cells. The jump peaks half a cell higher.
    pub height: u32,
    /// How far a full jump carries on level ground, in cells.
    pub length: u32,
    /// The player is a little less tall than this, in cells. It is a multiple of a half.
    pub player_height: f32,
    /// Whether the player can drop through a platform.
    pub drop_through: bool,
    /// Whether the player's head may rise above the world's top, which is otherwise a ceiling.
    pub open_sky: bool,
    /// Whether the way west is proved too.
    pub back: bool,
    /// Whether the player can go on from every place that can be reached.
    pub no_traps: bool,
}

impl Jump {
    pub(crate) const HEIGHTS: RangeInclusive<u32> = 0..=16;
    pub(crate) const LENGTHS: RangeInclusive<u32> = 1..=32;
    pub(crate) const PLAYER_HEIGHTS: RangeInclusive<f64> = 0.5..=8.0;

    /// The least jump, for a player who has nothing but the defaults.
    pub(crate) const LEAST: Self = Self {
        height: 0,
        length: 1,
        player_height: 1.0,
        drop_through: false,
        open_sky: false,
        back: false,
        no_traps: false,
    };

    /// The least jump of the same player.
    pub(crate) fn least(self) -> Self {
        let Self { height, length, .. } = Self::LEAST;
        Self {
            height,
            length,
            ..self
        }
    }

    pub(super) fn is_in_range(self) -> bool {
        Self::HEIGHTS.contains(&self.height)
            && Self::LENGTHS.contains(&self.length)
            && Self::PLAYER_HEIGHTS.contains(&self.player_height.into())
    }

    /// The rows that the player needs to stand in.
    pub(crate) fn rows_to_stand(self) -> usize {
        self.player_height.ceil() as usize
    }

    /// The rows that the player needs at the peak of a jump, which is half a cell above a row.
    pub(crate) fn rows_to_jump(self) -> usize {
        (self.player_height + 0.5).ceil() as usize
    }
}

/// What a cell of a side view is to a player who jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellRole {
    /// The player passes through it.
    Air,
    /// It stops the player, who can stand on it.
    Solid,
    /// It is solid only from above.
    Platform,
    /// The player can hold on to it, climb it, and stand on its top.
    Ladder,
    /// No route touches it or lands on it.
    Hazard,
    /// It is solid, and its collision shapes are too low to count on. A route takes it for a hazard.
    Obstacle,
}

/// The role of each cell of a window that has all rows of its world.
#[derive(Clone)]
pub(crate) struct RoleGrid {
    pub window: Window,
    /// Row by row from the south-west.
    pub roles: Vec<CellRole>,
}

impl RoleGrid {
    /// Beyond the window there is nothing to pass through and nothing to stand on.
    pub fn at(&self, cell: CellPos) -> CellRole {
        let index = self.window.index(cell);
        index.map_or(CellRole::Obstacle, |index| self.roles[index])
    }

    /// Some of the window's columns.
    pub fn columns(&self, columns: RangeInclusive<i64>) -> Self {
        let window = self.window.with_columns(columns);
        Self {
            window,
            roles: window.cut_from(self.window, &self.roles),
        }
    }

    /// Makes obstacles of those of some cells that the window has.
    pub fn obstruct(&mut self, cells: impl IntoIterator<Item = CellPos>) {
        for index in cells.into_iter().filter_map(|cell| self.window.index(cell)) {
            // The player can still stand beside what is sunk into the ground.
            if self.roles[index] != CellRole::Solid {
                self.roles[index] = CellRole::Obstacle;
            }
        }
    }
}
