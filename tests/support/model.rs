//! Tilesets judged the slow and literal way, with no logic from the crate.
//!
//! Sides are unit vectors, and a pose moves them as the manual says.

use std::collections::{BTreeSet, HashMap};

use super::Cells;

pub type Direction = (i64, i64);
pub const COMPASS: [Direction; 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];
const SIDE_NAMES: [&str; 4] = ["north", "east", "south", "west"];

/// A tile's number and a pose.
pub type Piece = (usize, u8);

#[derive(Clone, Debug)]
pub struct ModelTile {
    /// Clockwise from the north: the numbers of the tiles listed, or of a socket's labels.
    pub sides: [Vec<usize>; 4],
    pub turn: bool,
    pub mirror: bool,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub uses_sockets: bool,
    pub tiles: Vec<ModelTile>,
}

pub fn moved((mut x, mut y): Direction, pose: u8) -> Direction {
    for _ in 0..pose % 4 {
        (x, y) = (-y, x);
    }
    (if pose >= 4 { -x } else { x }, y)
}

pub fn back((x, y): Direction) -> Direction {
    (-x, -y)
}

pub fn number(name: &str) -> usize {
    name[1..].parse().unwrap()
}

impl Model {
    pub fn of_lists(lists: Vec<Vec<usize>>) -> Self {
        let tile = |list: Vec<usize>| ModelTile {
            sides: [(); 4].map(|()| list.clone()),
            turn: false,
            mirror: false,
        };
        Self {
            uses_sockets: false,
            tiles: lists.into_iter().map(tile).collect(),
        }
    }

    /// The file, with tiles named `t0`, `t1` and so on, and `settings` as its first fields.
    pub fn to_ron(&self, settings: &str) -> String {
        let list = |items: &Vec<usize>| {
            format!(
                "{:?}",
                Vec::from_iter(items.iter().map(|each| format!("t{each}")))
            )
        };
        let tiles = self.tiles.iter().enumerate().map(
            |(
                number,
                ModelTile {
                    sides,
                    turn,
                    mirror,
                },
            )| {
                let each = SIDE_NAMES
                    .iter()
                    .zip(sides)
                    .map(|(side, items)| format!("{side}: {}", list(items)));
                let each = Vec::from_iter(each).join(", ");
                let rule = match self.uses_sockets {
                    true => format!("sockets: ({each})"),
                    false if sides.iter().all(|side| *side == sides[0]) => {
                        format!("neighbors: {}", list(&sides[0]))
                    }
                    false => format!("neighbors: ({each})"),
                };
                format!("(name: \"t{number}\", turn: {turn}, mirror: {mirror}, {rule}),\n")
            },
        );
        format!("({settings} tiles: [\n{}])", String::from_iter(tiles))
    }

    /// What a piece says towards a direction. Labels come in order of growing x or y.
    fn facing(&self, (tile, pose): Piece, direction: Direction) -> Vec<usize> {
        let side = COMPASS
            .iter()
            .position(|&side| moved(side, pose) == direction)
            .unwrap();
        let mut items = self.tiles[tile].sides[side].clone();
        let (dx, dy) = moved(COMPASS[(side + 1) % 4], pose);
        if dx + dy < 0 {
            items.reverse();
        }
        items
    }

    pub fn fits(&self, piece: Piece, direction: Direction, other: Piece) -> bool {
        let own = self.facing(piece, direction);
        let theirs = self.facing(other, back(direction));
        match self.uses_sockets {
            true => own == theirs,
            false => own.contains(&other.0) && theirs.contains(&piece.0),
        }
    }

    /// Every tile that is not left out, in every pose that it has.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut used: BTreeSet<usize> = (0..self.tiles.len()).collect();
        for _ in 0..if self.uses_sockets {
            0
        } else {
            self.tiles.len()
        } {
            used = used
                .iter()
                .flat_map(|&tile| self.tiles[tile].sides.concat())
                .collect();
        }
        let poses = |tile: usize| match (self.tiles[tile].turn, self.tiles[tile].mirror) {
            (false, false) => vec![0],
            (true, false) => vec![0, 1, 2, 3],
            (false, true) => vec![0, 4],
            (true, true) => (0..8).collect(),
        };
        used.into_iter()
            .flat_map(|tile| poses(tile).into_iter().map(move |pose| (tile, pose)))
            .collect()
    }

    pub fn something_fits(&self, around: &[(Direction, Piece)]) -> bool {
        let fits_all = |piece| {
            around
                .iter()
                .all(|&(direction, other)| self.fits(piece, direction, other))
        };
        self.pieces().into_iter().any(fits_all)
    }

    /// The fewest neighbours that jam a cell, from trying every choice on every side.
    pub fn smallest_jam(&self) -> Option<usize> {
        let pieces = self.pieces();
        let choices = COMPASS.map(|direction| {
            let fitting = |&other| {
                Some(Vec::from_iter(
                    pieces
                        .iter()
                        .map(|&piece| self.fits(piece, direction, other)),
                ))
            };
            BTreeSet::from_iter(pieces.iter().map(fitting).chain([None]))
        });
        let mut sizes = Vec::new();
        for north in &choices[0] {
            for east in &choices[1] {
                for south in &choices[2] {
                    for west in &choices[3] {
                        let present: Vec<_> =
                            [north, east, south, west].into_iter().flatten().collect();
                        if !(0..pieces.len()).any(|piece| present.iter().all(|fits| fits[piece])) {
                            sizes.push(present.len());
                        }
                    }
                }
            }
        }
        sizes.into_iter().min()
    }

    /// Whether each piece has neighbours, and any three cells of a 2x2 square leave a fourth.
    pub fn single_wave(&self) -> bool {
        let pieces = self.pieces();
        let numbers = 0..pieces.len();
        // Each pair is asked about many times, so the answers are kept: `fits[side][own][other]`.
        let fits = COMPASS.map(|direction| {
            let row =
                |&own| Vec::from_iter(pieces.iter().map(|&other| self.fits(own, direction, other)));
            Vec::from_iter(pieces.iter().map(row))
        });
        let beside = |own: usize, side: usize| {
            Vec::from_iter(numbers.clone().filter(|&other| fits[side][own][other]))
        };
        numbers.clone().all(|start| {
            (0..4).all(|one| {
                let other = (one + 1) % 4;
                let firsts = beside(start, one);
                let seconds = beside(start, other);
                let closes = |&a: &usize| {
                    let lasts = beside(a, other);
                    seconds
                        .iter()
                        .all(|&b| lasts.iter().any(|&last| fits[one][b][last]))
                };
                !firsts.is_empty() && firsts.iter().all(closes)
            })
        })
    }

    pub fn assert_allows(&self, cells: &Cells) {
        let pieces = self.pieces();
        let piece = |(name, pose): &(String, u8)| (number(name), *pose);
        for (&(x, y), own) in cells {
            assert!(
                pieces.contains(&piece(own)),
                "{own:?} at {x}, {y} is not in the set"
            );
            for (dx, dy) in [(1, 0), (0, 1)] {
                if let Some(other) = cells.get(&(x + dx, y + dy)) {
                    let fits = self.fits(piece(own), (dx, dy), piece(other));
                    assert!(
                        fits,
                        "{own:?} at {x}, {y} may not have {other:?} at +{dx}, +{dy}"
                    );
                }
            }
        }
    }
}

impl Model {
    /// Whether a map exists, by trying every piece in every cell in turn. `fixed` may lie outside.
    pub fn can_fill(
        &self,
        (width, height): (i64, i64),
        wraps: (bool, bool),
        fixed: &HashMap<(i64, i64), Piece>,
    ) -> bool {
        let cells = Vec::from_iter((0..height).flat_map(|y| (0..width).map(move |x| (x, y))));
        let beside = |(x, y): (i64, i64), (dx, dy): Direction| {
            let along = |at: i64, size, wraps| if wraps { at.rem_euclid(size) } else { at };
            (
                along(x + dx, width, wraps.0),
                along(y + dy, height, wraps.1),
            )
        };
        self.can_extend(&cells, &mut fixed.clone(), &beside)
    }

    fn can_extend(
        &self,
        cells: &[(i64, i64)],
        placed: &mut HashMap<(i64, i64), Piece>,
        beside: &impl Fn((i64, i64), Direction) -> (i64, i64),
    ) -> bool {
        let Some((&cell, rest)) = cells.split_first() else {
            return true;
        };
        let given = placed.get(&cell).copied();
        let mut choices = given.map_or_else(|| self.pieces(), |piece| vec![piece]);
        let mut seen = BTreeSet::new();
        choices.retain(|&piece| {
            seen.insert((
                piece.0,
                COMPASS.map(|direction| self.facing(piece, direction)),
            ))
        });
        let is_possible = choices.into_iter().any(|piece| {
            placed.insert(cell, piece);
            let fits = |direction| {
                placed
                    .get(&beside(cell, direction))
                    .is_none_or(|&other| self.fits(piece, direction, other))
            };
            COMPASS.into_iter().all(fits) && self.can_extend(rest, placed, beside)
        });
        if given.is_none() {
            placed.remove(&cell);
        }
        is_possible
    }
}
