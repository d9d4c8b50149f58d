//! Random tilesets.

use proptest::{bool::weighted, collection::vec, prelude::*};

use super::model::{COMPASS, Model, ModelTile, moved};

fn list(tiles: usize, density: f64) -> impl Strategy<Value = Vec<usize>> {
    (vec(weighted(density), tiles), 0..tiles).prop_map(move |(listed, always)| {
        (0..tiles)
            .filter(|&tile| listed[tile] || tile == always)
            .collect()
    })
}

/// One list a tile. The lists need not be mutual.
pub fn plain_lists() -> impl Strategy<Value = Model> {
    (1..9usize, 0.3..1.0).prop_flat_map(|(tiles, density)| {
        vec(list(tiles, density), tiles).prop_map(Model::of_lists)
    })
}

fn posed_tile(side: impl Strategy<Value = Vec<usize>>) -> impl Strategy<Value = ModelTile> {
    (
        proptest::array::uniform4(side),
        weighted(0.3),
        weighted(0.3),
    )
        .prop_map(|(sides, turn, mirror)| ModelTile {
            sides,
            turn,
            mirror,
        })
}

pub fn lists_per_side() -> impl Strategy<Value = Model> {
    let tiles = (1..6usize, 0.5..1.0)
        .prop_flat_map(|(tiles, density)| vec(posed_tile(list(tiles, density)), tiles));
    tiles.prop_map(|tiles| Model {
        uses_sockets: false,
        tiles,
    })
}

pub fn loose_sockets() -> impl Strategy<Value = Model> {
    let tiles = (1..3usize).prop_flat_map(|labels| vec(posed_tile(vec(0..2usize, labels)), 1..8));
    tiles.prop_map(|tiles| Model {
        uses_sockets: true,
        tiles,
    })
}

/// Sockets that pass any-order: tiles with random poses are added until no combination is missing.
pub fn complete_sockets() -> impl Strategy<Value = Model> {
    let alphabets = vec![
        vec![vec![0], vec![1]],
        vec![vec![0, 1], vec![1, 0]],
        vec![vec![0], vec![0, 1], vec![1, 0]],
    ];
    (
        proptest::sample::select(alphabets),
        vec((weighted(0.7), weighted(0.5)), 81),
    )
        .prop_map(|(alphabet, flags)| {
            let mut model = Model {
                uses_sockets: true,
                tiles: Vec::new(),
            };
            let mut covered = Vec::new();
            for (code, (turn, mirror)) in flags.into_iter().enumerate().take(alphabet.len().pow(4))
            {
                let sides = [0, 1, 2, 3]
                    .map(|side| alphabet[code / alphabet.len().pow(side) % alphabet.len()].clone());
                if covered.contains(&sides) {
                    continue;
                }
                for pose in (0..8).filter(|pose| (turn || pose % 4 == 0) && (mirror || *pose < 4)) {
                    covered.push(COMPASS.map(|to| {
                        let from = COMPASS
                            .iter()
                            .position(|&from| moved(from, pose) == to)
                            .unwrap();
                        let labels = sides[from].iter().copied();
                        if pose < 4 {
                            labels.collect()
                        } else {
                            labels.rev().collect()
                        }
                    }));
                }
                model.tiles.push(ModelTile {
                    sides,
                    turn,
                    mirror,
                });
            }
            model
        })
}

pub fn nearly_complete_sockets() -> impl Strategy<Value = Model> {
    (
        complete_sockets(),
        vec(any::<proptest::sample::Index>(), 0..3),
    )
        .prop_map(|(mut model, removed)| {
            for index in removed {
                model.tiles.remove(index.index(model.tiles.len()));
            }
            model
        })
}

/// Sets that pass any-order: complete sockets, or lists with one tile that may touch all.
pub fn accepted() -> impl Strategy<Value = Model> {
    let with_wildcard = prop_oneof![plain_lists(), lists_per_side()].prop_map(|mut model| {
        let wildcard = model.tiles.len();
        for side in model.tiles.iter_mut().flat_map(|tile| &mut tile.sides) {
            side.push(wildcard);
        }
        model
            .tiles
            .extend(Model::of_lists(vec![(0..=wildcard).collect()]).tiles);
        model
    });
    prop_oneof![complete_sockets(), with_wildcard]
}

/// A few unposed tiles with plain labels, which often fill small regions and not large ones.
pub fn wang_tiles() -> impl Strategy<Value = Model> {
    let tile = proptest::array::uniform4(vec(0..3usize, 1)).prop_map(|sides| ModelTile {
        sides,
        turn: false,
        mirror: false,
    });
    vec(tile, 3..12).prop_map(|tiles| Model {
        uses_sockets: true,
        tiles,
    })
}

/// Tiles that must follow each other in a ring of `period`, along x or along y.
pub fn ring(period: usize, along_x: bool) -> Model {
    let tile = |tile| {
        let mut sides = [
            vec![tile],
            vec![(tile + 1) % period],
            vec![tile],
            vec![tile],
        ];
        sides.rotate_left(usize::from(!along_x));
        ModelTile {
            sides,
            turn: false,
            mirror: false,
        }
    };
    Model {
        uses_sockets: true,
        tiles: (0..period).map(tile).collect(),
    }
}

/// One T-piece in four turns: a domino tiling in disguise, which is hard to close.
pub fn dominoes() -> Model {
    let sides = [vec![0], vec![1], vec![1], vec![1]];
    Model {
        uses_sockets: true,
        tiles: vec![ModelTile {
            sides,
            turn: true,
            mirror: false,
        }],
    }
}

/// Terrains that may touch only the next higher and lower one. Past three, it fails any-order.
pub fn slope(terrains: usize) -> Model {
    Model::of_lists(
        (0..terrains)
            .map(|own| (own.saturating_sub(1)..terrains.min(own + 2)).collect())
            .collect(),
    )
}

/// Roads with every junction, which pass any-order. The last tile is a second kind of field.
pub fn roads() -> Model {
    let shapes = [
        [0, 0, 0, 0],
        [1, 0, 0, 0],
        [1, 0, 1, 0],
        [1, 1, 0, 0],
        [1, 1, 1, 0],
        [1, 1, 1, 1],
        [0, 0, 0, 0],
    ];
    let tile = |shape: [usize; 4]| ModelTile {
        sides: shape.map(|label| vec![label]),
        turn: true,
        mirror: false,
    };
    Model {
        uses_sockets: true,
        tiles: shapes.map(tile).into(),
    }
}

/// Two tiles that must alternate, so that no finite change fits.
pub fn chess() -> Model {
    Model::of_lists(vec![vec![1], vec![0]])
}

/// A generator with a set that it accepts.
pub fn proved() -> impl Strategy<Value = (&'static str, Model)> {
    let layered = prop_oneof![
        accepted(),
        (4..7usize).prop_map(slope),
        Just(dominoes()),
        Just(chess())
    ];
    prop_oneof![(Just("Wavefront"), accepted()), (Just("Layered"), layered)]
}
