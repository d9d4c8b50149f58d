//! One try at a ground that keeps a structure.

use super::Failure;
use crate::{
    generate::{
        Ground, WorldSpec,
        grid::{CellPos, Side, SparseGrid},
        math::random::{Purpose, Rng},
        rules::{Patch, VariantId, bits},
        solve::{Board, Budget, Heuristics, Model, narrow, search},
        structure::{Islands, Mender, Structure, SubBoard, Unmet, is_one_when_repeated, lay_loop},
    },
    searches::{causes, sweep},
    tileset::WrittenPins,
};

/// A larger board is swept.
const MOST_CELLS_AT_ONCE: usize = 4096;
const STEPS_PER_CELL_AND_WORD: u64 = 30_000;
/// A bounded world has a piece of each network this often, so that one is near every landmark and in every block.
const SEEDS_APART: usize = 24;
const TRIES_WITH_PINS: usize = 6;

pub(super) fn steps_for(model: &Model, board: &Board) -> u64 {
    500_000_000
        + (board.cells.len() * bits::words_for(model.rules.variants())) as u64
            * STEPS_PER_CELL_AND_WORD
}

/// Fills a board that wraps along the world's endless axes. Attempts differ in how they lead networks round it.
pub(super) fn fill(
    model: &Model,
    structure: &Structure,
    mut board: Board,
    (attempt, islands): (usize, Islands),
    rng: &mut Rng,
    steps: &mut u64,
) -> Result<Patch, Failure> {
    let (wraps, mut laid) = (board.wraps, None);
    if narrow(model, &board).is_none() {
        return Err(Failure::Impossible);
    }
    // Some sets allow no way to be forced, and are dense enough to go round by themselves.
    for (number, network) in structure
        .networks
        .iter()
        .enumerate()
        .filter(|_| attempt % 4 != 3)
    {
        for side in [(Side::East, wraps.0), (Side::North, wraps.1)]
            .into_iter()
            .filter_map(|(side, wraps)| wraps.then_some(side))
        {
            laid = Some(Failure::Unmet(Unmet::Network(number)));
            if !lay_loop(model, network, &mut board, side, attempt % 4 == 2, rng) {
                return Err(Failure::Unmet(Unmet::Network(number)));
            }
        }
    }
    let mut allowed = steps_for(model, &board).min(*steps);
    *steps -= allowed;
    let solved = if board.cells.len() <= MOST_CELLS_AT_ONCE {
        let mut budget = Budget {
            backtracks: board.cells.len() as u64,
            steps: allowed,
        };
        let solved = search(
            model,
            &board,
            Heuristics {
                preferred_first: true,
                ..Heuristics::default()
            },
            rng,
            &mut budget,
        );
        allowed = budget.steps;
        solved
    } else {
        allowed /= 2;
        sweep(model, &board, Heuristics::default(), rng, allowed, None)
    };
    let completed = solved
        .map_err(|unsolved| {
            laid.unwrap_or(if unsolved.is_impossible {
                Failure::Impossible
            } else {
                Failure::NoMap
            })
        })
        .and_then(|mut ground| {
            let mut mender = Mender::new(model, rng, &mut allowed);
            mender.islands = islands;
            let is_wide_band = !structure.bounds.is_finite()
                && structure
                    .bounds
                    .size
                    .iter()
                    .flatten()
                    .any(|&size| size as usize > 2 * SEEDS_APART);
            if is_wide_band || !structure.bounds.is_endless() && !structure.landmarks.is_empty() {
                spread(structure, &board, &mut ground, &mut mender);
            }
            structure
                .complete(mender, &board, &mut ground)
                .map_err(Failure::Unmet)?;
            match structure
                .networks
                .iter()
                .position(|network| !is_one_when_repeated(network, &ground, wraps))
            {
                Some(number) => Err(Failure::Unmet(Unmet::Network(number))),
                None => Ok(ground),
            }
        });
    *steps += allowed;
    completed
}

fn spread(structure: &Structure, board: &Board, ground: &mut Patch, mender: &mut Mender) {
    mender.islands = Islands::Joined;
    let is_seeded =
        |along: i64, size: usize| along as usize % SEEDS_APART == size.min(SEEDS_APART) / 2;
    let (width, height) = (ground.width, ground.height());
    for (network, (column, _)) in structure.networks.iter().flat_map(|network| {
        board
            .slab
            .window
            .cells()
            .enumerate()
            .filter(|&(_, (x, y))| is_seeded(x, width) && is_seeded(y, height))
            .map(move |place| (network, place))
    }) {
        let mut cells = column * ground.levels..(column + 1) * ground.levels;
        cells.any(|cell| {
            let mut part = SubBoard::around(board, ground, &[cell], 3, 1);
            if let Some(own) = part.find(cell) {
                part.board
                    .restrict(own, &network.members, &mender.model.rules);
            }
            part.solve(mender.model, mender.rng, mender.steps)
                .map(|solved| part.put_back(&solved, ground))
                .is_some()
        });
    }
}

/// Makes the ground of a finite map one that has the pins, and gives their variants. An error has the pins to blame, if that is known.
pub(crate) fn with_pins(
    spec: &mut WorldSpec,
    pins: &WrittenPins,
) -> Result<SparseGrid<VariantId>, Vec<CellPos>> {
    let (Some(passes), model) = (&mut spec.passes, &*spec.model) else {
        return Err(Vec::new());
    };
    let old = &passes.ground.patches()[0];
    let mut board = Board {
        preferred: old.cells.clone(),
        ..Board::open((old.width, old.height()), old.levels, (false, false))
    };
    let indices = Vec::from_iter(
        pins.0
            .keys()
            .filter_map(|&cell| Some((cell, board.slab.index(cell)?))),
    );
    for (cell, index) in &indices {
        board.limit(*index, &pins.0[cell].choices);
    }
    spec.structure.bounds.confine(&mut board, &model.rules);
    let (mut rng, mut steps) = (
        Rng::new(0, Purpose::Repair, 0, 0),
        3 * steps_for(model, &board),
    );
    for attempt in 0..TRIES_WITH_PINS {
        match fill(
            model,
            &spec.structure,
            board.clone(),
            (attempt, Islands::Balanced),
            &mut rng,
            &mut steps,
        ) {
            Ok(ground) => {
                let variants = indices
                    .iter()
                    .map(|&(cell, index)| (cell, ground.cells[index]))
                    .collect();
                passes.ground = Ground::Repeated(ground);
                return Ok(variants);
            }
            Err(Failure::Impossible) => {
                return Err(causes(model, &board, &mut rng)
                    .into_iter()
                    .map(|index| board.slab.cell(index))
                    .filter(|cell| pins.0.contains_key(cell))
                    .collect());
            }
            Err(_) => board.preferred.clear(),
        }
    }
    Err(Vec::new())
}
