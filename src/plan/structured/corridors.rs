//! A ground for a map whose walkable cells must be one, though its own ground is rock or water.
//!
//! The ways of a ground show in its world. So this one has the least there can be: two straight
//! corridors of the map's floor, which cross once in each block.

use crate::generate::{
    fill::{Cloth, Ways},
    math::random::{Purpose, Rng},
    rules::{Patch, VariantId, WeightMap, bits},
    solve::{Board, Budget, Heuristics, Model, search},
    structure::{Structure, is_one_when_repeated},
};

/// The walls get this many cells on each side of a corridor, in turn. Thin ones leave the solver least to
/// invent.
const WALLS: [usize; 6] = [0, 1, 2, 3, 4, 6];
const BACKTRACKS: u64 = 2000;
const STEPS: u64 = 200_000_000;

/// `free` is the ground without a network, and `stride` the side of a block. `None` unless the world is
/// endless and has that one network, or if the tiles allow no such corridors.
pub(super) fn ground(
    model: &Model,
    structure: &Structure,
    cloth: &Cloth,
    free: &Patch,
    stride: usize,
) -> Option<Patch> {
    let ([network], Some(ways), true) = (
        &structure.networks[..],
        &cloth.spec.ways,
        structure.bounds.is_endless(),
    ) else {
        return None;
    };
    let side = stride.min(Patch::MAX_PERIOD);
    let size = (side - side % free.width, side - side % free.height());
    let solved = |(has_only_terrain, wall)| {
        let board = board_with_corridors(model, cloth, ways, free, size, wall, has_only_terrain)?;
        let mut budget = Budget {
            backtracks: BACKTRACKS,
            steps: STEPS,
        };
        search(
            model,
            &board,
            Heuristics::default(),
            &mut Rng::new(0, Purpose::Ground, 5, 0),
            &mut budget,
        )
        .ok()
    };
    // A wall may be able to turn only at a tower, so the last tries allow any tile.
    let tries = [true, false]
        .into_iter()
        .flat_map(|has_only_terrain| WALLS.map(|wall| (has_only_terrain, wall)));
    tries
        .filter_map(solved)
        .find(|ground| is_one_when_repeated(network, ground, (true, true)))
}

fn board_with_corridors(
    model: &Model,
    cloth: &Cloth,
    ways: &Ways,
    free: &Patch,
    size: (usize, usize),
    wall: usize,
    has_only_terrain: bool,
) -> Option<Board> {
    let rules = &model.rules;
    let floors = bits::members(&ways.seen).filter(|&variant| rules.tiles_the_plane(variant));
    let floor = floors.max_by_key(|&variant| cloth.spec.shares[variant])?;
    let mut board = Board::open(size, 1, (true, true));
    board.preferred = free.cut(board.slab.window).cells;
    board.weights = Some(WeightMap::uniform(
        &board.slab,
        cloth.ending_weights(rules).clone(),
    ));
    for (cell, (x, y)) in board.slab.window.cells().enumerate() {
        let from_corridor = |along: i64, length: usize| {
            let first = (length / 2) as i64;
            (first - along)
                .max(along - first - i64::from(ways.width) + 1)
                .max(0) as usize
        };
        match from_corridor(x, size.0).min(from_corridor(y, size.1)) {
            0 => {
                board.restrict(cell, &ways.seen, rules);
                board.preferred[cell] = floor as VariantId;
            }
            apart if apart > wall => board.limit(cell, &[board.preferred[cell]]),
            _ if has_only_terrain => board.restrict(cell, &cloth.spec.terrain, rules),
            _ => {}
        }
    }
    Some(board)
}
