//! The tiles that every combination is made of, and their rules.

use Tile::*;

use crate::support::model::{Direction, moved};
pub use crate::support::wang::PLACES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tile {
    Grass,
    Water,
    /// The network.
    Road,
    /// What biomes differ in.
    Flower,
    /// The landmark.
    Well,
    /// What is counted.
    Chest,
    /// The big tile, of 2x2 cells, and with levels two high.
    House,
    /// With moments, these two take turns.
    Lit,
    Unlit,
    /// With levels, all of the above lie on rock, and under air or a post.
    Rock,
    Air,
    Post,
    /// In a set of sockets, a bit for each wet edge or corner, clockwise from the north.
    Shore(u8),
}

pub const FLAT: [Tile; 6] = [Grass, Water, Road, Flower, Well, Chest];

/// How the tiles of a source fit side by side.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Lists,
    Edges,
    Corners,
    /// Any two do.
    Cubes,
}

impl Tile {
    pub fn word(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn may_touch(self, other: Tile) -> bool {
        let takes_any = |tile| [Grass, Rock, Air, Post].contains(&tile);
        takes_any(self) || takes_any(other) || self == other && [Water, Road].contains(&self)
    }

    pub fn may_carry(self, upper: Tile) -> bool {
        match upper {
            Air => self != Rock,
            Post => self == Grass,
            _ => self == Rock,
        }
    }

    pub fn a_moment_later(self) -> Tile {
        match self {
            Lit => Unlit,
            Unlit => Lit,
            still => still,
        }
    }

    /// Whether each of the `PLACES` is wet, if the set marks it.
    pub fn marks(self, fit: Fit) -> [Option<bool>; 8] {
        let wet = match self {
            Water => 15,
            Shore(wet) => wet,
            _ => 0,
        };
        std::array::from_fn(|place| {
            ((place % 2 == 1) == (fit == Fit::Corners)).then_some(wet >> (place / 2) & 1 == 1)
        })
    }
}

impl Fit {
    /// Whether `other` may lie one step from `own`. Each comes with its pose.
    pub fn allows(self, own: (Tile, u8), (dx, dy): Direction, other: (Tile, u8)) -> bool {
        let mark = |(tile, pose): (Tile, u8), at: Direction| {
            tile.marks(self)[PLACES.iter().position(|&place| moved(place, pose) == at)?]
        };
        match self {
            Fit::Lists => own.0.may_touch(other.0),
            Fit::Cubes => true,
            Fit::Edges | Fit::Corners => PLACES.into_iter().all(|(x, y)| {
                mark(other, (x - 2 * dx, y - 2 * dy))
                    .is_none_or(|theirs| mark(own, (x, y)) == Some(theirs))
            }),
        }
    }
}
