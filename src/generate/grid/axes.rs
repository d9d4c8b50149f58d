//! The axes of a board, as data: which sides a cell has, and where each side leads.
//!
//! Two axes lie in the plane, and a [`Tiling`] is the table of their sides. The third axis runs
//! along a column of cells, and is one of three things:
//!
//! | [`ThirdAxis`] | `Up` leads to | A game sees |
//! |---|---|---|
//! | `Absent` | nothing: cells have no such side | one level |
//! | `Levels` | the cell above | every level |
//! | `Moments` | the next moment, and from the last to the first | one level, at one moment |
//!
//! The solver treats levels and moments alike, so a *board cell* keeps either in
//! [`CellPos::level`]. A *game cell* is what the public API takes and gives: its level is always a
//! height, and its moment is a separate number. Convert between the two only with
//! [`Axes::board_cell`], [`Axes::game_cell`] and [`Axes::moment_of`].
//!
//! # Adding a tiling
//!
//! Hexagons in axial coordinates would be one more `Tiling`, with six sides in the plane. The
//! rules, dead ends, propagation and networks follow the table. These still assume four sides in
//! the plane:
//!
//! - [`Side`], whose index puts `Up` and `Down` at 4 and 5, and [`CellPos::neighbor`], which uses
//!   square offsets; [`Pose`](super::Pose), which has quarter turns;
//! - [`Axes::MAX_SIDES`], and the two side counts for which `Domains::propagate` is compiled;
//! - `Board::columns_beside`, from which the solver's adjacency and a network's `Topology` are
//!   built;
//! - `SparseDomains`, and the collage and the chain in `fill`;
//! - a network's ports, which are four bits a side in the order of `Side::ALL`, and the flood fill
//!   that checks them;
//! - the Wavefront generator, the four edges of `Bounds`, and noise, which is sampled at a cell's
//!   coordinates and not at its centre.

use super::{CellPos, Side};

/// A way to cut the plane into cells.
#[derive(Debug, PartialEq, Eq)]
struct Tiling {
    /// The sides that lie in the plane, followed by `Up` and `Down`.
    sides: &'static [Side],
    /// Where each side leads, by [`Side::index`].
    crossings: &'static [SideCrossing],
}

/// What it means to leave a cell by one side.
#[derive(Debug, PartialEq, Eq)]
struct SideCrossing {
    /// The step in x and y.
    offset: (i64, i64),
    /// The side by which the neighbour is entered.
    opposite: Side,
}

impl SideCrossing {
    const fn of_square(side: Side) -> Self {
        Self {
            offset: side.offset(),
            opposite: side.opposite(),
        }
    }
}

const SQUARES: Tiling = Tiling {
    sides: &Side::ALL,
    crossings: &[
        SideCrossing::of_square(Side::North),
        SideCrossing::of_square(Side::East),
        SideCrossing::of_square(Side::South),
        SideCrossing::of_square(Side::West),
        SideCrossing::of_square(Side::Up),
        SideCrossing::of_square(Side::Down),
    ],
};

/// What the cells of one column stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ThirdAxis {
    /// A column is a single cell.
    Absent,
    /// Heights in space, between a bottom and a top.
    Levels,
    /// This many moments in time, at least one. The first follows the last.
    Moments(u32),
}

/// The sides that the cells of a tileset have, and the meaning of its third axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axes {
    tiling: &'static Tiling,
    third: ThirdAxis,
}

impl Axes {
    /// The most sides that a cell has under any axes. It is the length of arrays that hold a value
    /// for each side.
    pub const MAX_SIDES: usize = 6;

    /// The axes of cells that have exactly these sides: [`Side::COMPASS`] for a plane of squares,
    /// or [`Side::ALL`] for levels of cubes.
    pub fn with_sides(sides: &[Side]) -> Self {
        let third = if sides.contains(&Side::Up) {
            ThirdAxis::Levels
        } else {
            ThirdAxis::Absent
        };
        Self {
            tiling: &SQUARES,
            third,
        }
    }

    /// These axes with a loop of `count` moments as the third. `count` must not be 0.
    pub fn with_moments(self, count: u32) -> Self {
        Self {
            third: ThirdAxis::Moments(count),
            ..self
        }
    }

    /// Whether cells have no `Up` and `Down` sides. A world with moments is not planar, although a
    /// game sees only one level of it.
    #[inline]
    pub fn is_planar(self) -> bool {
        self.third == ThirdAxis::Absent
    }

    /// Whether the third axis is time.
    #[inline]
    pub fn has_moments(self) -> bool {
        matches!(self.third, ThirdAxis::Moments(_))
    }

    /// The number of moments in the loop, or 1 if the third axis is not time.
    #[inline]
    pub fn moments(self) -> u32 {
        match self.third {
            ThirdAxis::Moments(count) => count,
            ThirdAxis::Absent | ThirdAxis::Levels => 1,
        }
    }

    /// All sides of a cell, in the order of [`Side::index`].
    #[inline]
    pub fn sides(self) -> &'static [Side] {
        if self.is_planar() {
            self.planar_sides()
        } else {
            self.tiling.sides
        }
    }

    /// The sides that lead to another column.
    #[inline]
    pub fn planar_sides(self) -> &'static [Side] {
        let sides = self.tiling.sides;
        &sides[..sides.len() - 2]
    }

    /// The sides across which there is always another cell in an endless world. Levels end at a
    /// bottom and a top, but a loop of moments has no end.
    pub fn endless_sides(self) -> &'static [Side] {
        if self.has_moments() {
            self.sides()
        } else {
            self.planar_sides()
        }
    }

    /// One side of each opposite pair. Going through these meets every two touching cells once.
    pub fn forward_sides(self) -> impl Iterator<Item = Side> {
        let sides = self.sides().iter().copied();
        sides.filter(move |&side| side < self.opposite(side))
    }

    /// The side of the neighbour that touches `side`.
    #[inline]
    pub fn opposite(self, side: Side) -> Side {
        self.tiling.crossings[side.index()].opposite
    }

    /// The board cell across `side`. Coordinates wrap, and so does a loop of moments.
    #[inline]
    pub fn neighbor(self, cell: CellPos, side: Side) -> CellPos {
        let offset = self.tiling.crossings[side.index()].offset;
        (cell + offset).with_level(self.level_across(cell.level, side))
    }

    /// The level of the board cell across `side` from a board cell on `level`. With 4 moments, `Up`
    /// from level 3 gives 0.
    #[inline]
    pub fn level_across(self, level: i32, side: Side) -> i32 {
        let level = level.wrapping_add(side.rise());
        match self.third {
            ThirdAxis::Moments(count) => level.rem_euclid(count as i32),
            ThirdAxis::Absent | ThirdAxis::Levels => level,
        }
    }

    /// The board cell that holds a game cell at a moment, which is counted round the loop.
    ///
    /// Without moments the two cells are equal. With moments, only level 0 exists for a game, and
    /// any other level gives `None`.
    #[inline]
    pub fn board_cell(self, game_cell: CellPos, moment: u32) -> Option<CellPos> {
        match self.third {
            ThirdAxis::Moments(_) if game_cell.level != 0 => None,
            ThirdAxis::Moments(count) => Some(game_cell.with_level((moment % count) as i32)),
            ThirdAxis::Absent | ThirdAxis::Levels => Some(game_cell),
        }
    }

    /// The game cell that a board cell belongs to, whatever its moment.
    #[inline]
    pub fn game_cell(self, board_cell: CellPos) -> CellPos {
        if self.has_moments() {
            board_cell.with_level(0)
        } else {
            board_cell
        }
    }

    /// The moment that a board cell stands for. It is 0 if the third axis is not time.
    #[inline]
    pub fn moment_of(self, board_cell: CellPos) -> u32 {
        if self.has_moments() {
            board_cell.level as u32
        } else {
            0
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_game_cell_and_its_moment_come_back_from_the_board() {
        let axes = Axes::with_sides(&Side::ALL).with_moments(4);
        let cell = CellPos::new(5, -2);
        let on_board = axes.board_cell(cell, 7).unwrap();
        assert_eq!(axes.game_cell(on_board), cell);
        assert_eq!(axes.moment_of(on_board), 3);
        assert_eq!(axes.moment_of(axes.neighbor(on_board, Side::Up)), 0);
        assert_eq!(axes.board_cell(cell.with_level(1), 0), None);
    }

    #[test]
    fn levels_neither_loop_nor_depend_on_the_moment() {
        let axes = Axes::with_sides(&Side::ALL);
        let cell = CellPos::new(5, -2).with_level(3);
        assert_eq!(axes.board_cell(cell, 7), Some(cell));
        assert_eq!(axes.game_cell(cell), cell);
        assert_eq!(axes.endless_sides(), Side::COMPASS);
        for side in Side::ALL {
            assert_eq!(axes.neighbor(cell, side), cell.neighbor(side));
        }
    }
}
