//! Six-sided tilesets judged the slow and literal way, with no logic from the crate.

use std::collections::{BTreeSet, HashMap};

use bevy_wfc_chunk::{CellPos, Land};
use proptest::{collection::vec, option, prelude::*};

use super::model::*;

pub type Step = (i64, i64, i32);
pub type Volume = HashMap<Step, Piece>;
pub const STEPS: [Step; 6] = [
    (0, 1, 0),
    (1, 0, 0),
    (0, -1, 0),
    (-1, 0, 0),
    (0, 0, 1),
    (0, 0, -1),
];

/// A label, and perhaps a rotation.
pub type Face = (usize, Option<u8>);

#[derive(Clone, Debug)]
pub struct Stack {
    /// The sockets on the sides.
    pub flat: Model,
    /// Those on the top and the bottom of each tile.
    pub faces: Vec<[Face; 2]>,
    pub levels: i32,
    /// The tiles below and above the levels.
    pub fills: [Option<usize>; 2],
}

impl Stack {
    /// From each tile's labels to the north, east, south and west, and its faces. All tiles turn.
    pub fn new(tiles: &[([usize; 4], [Face; 2])], levels: i32, fills: [Option<usize>; 2]) -> Self {
        let tile = |(sides, _): &([usize; 4], _)| ModelTile {
            sides: sides.map(|label| vec![label]),
            turn: true,
            mirror: false,
        };
        let flat = Model {
            uses_sockets: true,
            tiles: tiles.iter().map(tile).collect(),
        };
        Self {
            flat,
            faces: tiles.iter().map(|(_, faces)| *faces).collect(),
            levels,
            fills,
        }
    }

    pub fn to_ron(&self, settings: &str) -> String {
        let fills = ["below", "above"]
            .iter()
            .zip(self.fills)
            .filter_map(|(field, tile)| Some(format!("{field}: \"t{}\",", tile?)));
        let text = self.flat.to_ron(&format!(
            "{settings} levels: {}, {}",
            self.levels,
            String::from_iter(fills)
        ));
        let face = |(label, rotation): Face| {
            rotation.map_or(format!("\"f{label}\""), |turns| {
                format!("(\"f{label}\", {turns})")
            })
        };
        let mut faces = self
            .faces
            .iter()
            .map(|&[up, down]| format!("sockets: (up: {}, down: {}, ", face(up), face(down)));
        text.split("sockets: (")
            .map(|part| part.to_owned() + &faces.next().unwrap_or_default())
            .collect()
    }

    pub fn fits(&self, piece: Piece, (dx, dy, rise): Step, other: Piece) -> bool {
        let face = |(tile, pose): Piece, is_bottom: bool| {
            let (label, rotation) = self.faces[tile][usize::from(is_bottom)];
            (
                label,
                rotation.map(|turns| moved(moved((0, 1), turns), pose)),
            )
        };
        match rise {
            0 => self.flat.fits(piece, (dx, dy), other),
            _ => face(piece, rise < 0) == face(other, rise > 0),
        }
    }

    /// The pieces on each level of any whole column.
    pub fn level_sets(&self) -> Vec<BTreeSet<Piece>> {
        let mut sets = vec![BTreeSet::new(); self.levels as usize];
        self.stack_on(&mut Vec::new(), &self.flat.pieces(), &mut sets);
        sets
    }

    fn stack_on(&self, column: &mut Vec<Piece>, pieces: &[Piece], sets: &mut [BTreeSet<Piece>]) {
        let [below, above] = self.fills.map(|tile| Some((tile?, 0)));
        let top = column.last().copied().or(below);
        let fits = |next: Piece| top.is_none_or(|top| self.fits(top, (0, 0, 1), next));
        if column.len() == sets.len() {
            if above.is_none_or(fits) {
                sets.iter_mut()
                    .zip(&*column)
                    .for_each(|(set, &piece)| _ = set.insert(piece));
            }
            return;
        }
        for &next in pieces.iter().filter(|&&next| fits(next)) {
            column.push(next);
            self.stack_on(column, pieces, sets);
            column.pop();
        }
    }

    /// Whether on every level, every choice of six neighbours from their levels' sets leaves a piece.
    pub fn any_order(&self) -> bool {
        let sets = self.level_sets();
        let holds_on = |level: usize| {
            let mut left = BTreeSet::from([sets[level].clone()]);
            for step in STEPS {
                let Some(neighbors) = sets.get(level.wrapping_add_signed(step.2 as isize)) else {
                    continue;
                };
                let beside = |open: &BTreeSet<Piece>, other| {
                    open.iter()
                        .copied()
                        .filter(|&piece| self.fits(piece, step, other))
                        .collect()
                };
                left = left
                    .iter()
                    .flat_map(|open| neighbors.iter().map(|&other| beside(open, other)))
                    .collect();
            }
            !sets[level].is_empty() && left.iter().all(|open| !open.is_empty())
        };
        (0..sets.len()).all(holds_on)
    }

    pub fn assert_allows(&self, cells: &Volume) {
        for (&(x, y, level), &own) in cells {
            for step @ (dx, dy, rise) in STEPS {
                if let Some(&other) = cells.get(&(x + dx, y + dy, level + rise)) {
                    assert!(
                        self.fits(own, step, other),
                        "{own:?} at {x}, {y}, {level} may not have {other:?} at {step:?}"
                    );
                }
            }
        }
    }
}

/// The columns of a square, each with up to `beyond` cells of what lies under and over its levels.
pub fn volume(land: &mut Land, (west, south): (i64, i64), side: i64, beyond: i32) -> Volume {
    let mut cells = Volume::new();
    for (x, y) in (0..side * side).map(|column| (west + column % side, south + column / side)) {
        let levels = land.levels_at(CellPos::new(x, y));
        for level in levels.start - beyond..levels.end + beyond {
            let tile = land.fetch(CellPos::new(x, y).with_level(level));
            assert!(tile.is_some() || !levels.contains(&level));
            cells.extend(
                tile.map(|tile| ((x, y, level), (number(tile.name()), tile.pose().number()))),
            );
        }
    }
    cells
}

/// Small sets, of which some pass any-order, some only have a ground, and some have neither.
pub fn stacks() -> impl Strategy<Value = Stack> {
    let side = prop_oneof![12 => Just(vec![0]), 1 => Just(vec![1]), 1 => Just(vec![0, 1])];
    let face = (0..2usize, option::weighted(0.15, 0..4u8));
    let tile = (
        proptest::array::uniform4(side),
        proptest::array::uniform2(face),
        any::<[bool; 3]>(),
    );
    (
        vec(tile, 2..6),
        1..4,
        proptest::array::uniform2(option::of(0..2usize)),
    )
        .prop_map(|(tiles, levels, fills)| {
            let faces = tiles.iter().map(|(_, faces, _)| *faces).collect();
            let tile = |(sides, _, [turn, mirror, rarely]): (_, _, [bool; 3])| ModelTile {
                sides,
                turn,
                mirror: mirror && rarely,
            };
            Stack {
                flat: Model {
                    uses_sockets: true,
                    tiles: tiles.into_iter().map(tile).collect(),
                },
                faces,
                levels,
                fills,
            }
        })
}

const ROCK: Face = (0, None);
const AIR: Face = (1, None);

/// Rock, air, grass, and a road that climbs by stairs whose top must turn with them.
pub fn hills() -> Stack {
    let stairs = (2, Some(0));
    Stack::new(
        &[
            ([0; 4], [ROCK, ROCK]),
            ([0; 4], [AIR, AIR]),
            ([0; 4], [AIR, ROCK]),
            ([1, 0, 1, 0], [AIR, ROCK]),
            ([1, 1, 0, 0], [AIR, ROCK]),
            ([0, 0, 1, 0], [stairs, ROCK]),
            ([1, 0, 0, 0], [AIR, stairs]),
        ],
        3,
        [Some(0), Some(1)],
    )
}

/// Roads on the bottom level, under air or poles. It passes any-order.
pub fn street_lamps() -> Stack {
    let shapes = [
        [0; 4],
        [1, 0, 0, 0],
        [1, 0, 1, 0],
        [1, 1, 0, 0],
        [1, 1, 1, 0],
        [1; 4],
    ];
    let mut tiles = vec![
        ([0; 4], [ROCK, (9, None)]),
        ([0; 4], [AIR, AIR]),
        ([0; 4], [AIR, AIR]),
    ];
    tiles.extend(shapes.map(|sides| (sides, [AIR, ROCK])));
    Stack::new(&tiles, 3, [Some(0), Some(1)])
}
