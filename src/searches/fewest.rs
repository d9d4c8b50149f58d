//! The repair that changes the fewest cells, by branch and bound.
//!
//! Each branch keeps or gives up one old tile beside a cell that must change. Once all such tiles
//! are kept, so can all the others be, and only the changed cells are left to fill.

use crate::generate::{
    math::random::Rng,
    rules::{Patch, bits},
    solve::{
        Board, Budget, Cell, Heuristics, Model, adjacency::Adjacency, domains::Domains,
        model::Work, search, store::DomainStore,
    },
};

const BACKTRACKS_PER_FILL: u64 = 50;
const STEPS_PER_LOOK: u64 = 4;

/// `best` solves the board. The result does too, and differs no more from its preferred variants.
/// It differs least of all solutions if the steps suffice.
pub(super) fn improve(
    model: &Model,
    board: &Board,
    best: Patch,
    rng: &mut Rng,
    steps: &mut u64,
) -> Patch {
    model.run(
        board,
        Improvement {
            model,
            board,
            best,
            rng,
            steps,
        },
    )
}

struct Improvement<'a> {
    model: &'a Model,
    board: &'a Board,
    best: Patch,
    rng: &'a mut Rng,
    steps: &'a mut u64,
}

impl Work for Improvement<'_> {
    type Result = Patch;

    fn run<S: DomainStore>(self, store: &mut S, adjacency: &Adjacency) -> Patch {
        let Self {
            model,
            board,
            mut best,
            rng,
            steps,
        } = self;
        let is_free = |&cell: &usize| board.cells[cell].is_solved_for();
        let free = Vec::from_iter((0..board.cells.len()).filter(is_free));
        let mut domains = Domains::new(model, board, store, adjacency, Heuristics::default());
        let mut bound = restore(model, board, &domains, &free, &mut best);
        // The cells whose tile is kept on trial, each with the mark from before.
        let mut kept = Vec::new();
        while domains.steps < *steps {
            let is_consistent = domains.propagate(u64::MAX).is_ok();
            domains.steps += free.len() as u64 * STEPS_PER_LOOK;
            let has_old =
                |cell: usize| bits::contains(domains.of(cell), board.preferred[cell].into());
            let lost = Vec::from_iter(free.iter().copied().filter(|&cell| !has_old(cell)));
            if is_consistent && lost.len() < bound {
                let beside = lost.iter().flat_map(|&cell| domains.neighbors(cell));
                let next = (beside.map(|(_, cell)| cell))
                    .find(|&cell| has_old(cell) && domains.is_open(cell));
                if let Some(cell) = next {
                    kept.push((cell, domains.mark()));
                    domains.keep_only(cell, board.preferred[cell]);
                    continue;
                }
                if let Some(better) = fill(model, board, &lost, rng, steps) {
                    best = better;
                    bound = restore(model, board, &domains, &free, &mut best);
                }
            }
            let Some((cell, mark)) = kept.pop() else {
                break;
            };
            domains.undo(mark);
            domains.forbid(cell, board.preferred[cell]);
        }
        best
    }
}

/// Solves the board with only the `lost` cells free to change.
fn fill(
    model: &Model,
    board: &Board,
    lost: &[usize],
    rng: &mut Rng,
    steps: &mut u64,
) -> Option<Patch> {
    let mut narrowed = Board {
        cells: board
            .cells
            .iter()
            .zip(&board.preferred)
            .map(|(&cell, &old)| {
                if cell == Cell::Absent {
                    cell
                } else {
                    Cell::Fixed(old)
                }
            })
            .collect(),
        ..board.clone()
    };
    for &cell in lost {
        narrowed.cells[cell] = board.cells[cell];
    }
    let mut budget = Budget {
        backtracks: BACKTRACKS_PER_FILL + lost.len() as u64,
        steps: *steps,
    };
    let result = search(model, &narrowed, Heuristics::default(), rng, &mut budget);
    *steps = budget.steps;
    result.ok()
}

/// Gives each open cell its old tile back if that fits, and counts the cells that stay changed.
fn restore(
    model: &Model,
    board: &Board,
    domains: &Domains<impl DomainStore>,
    free: &[usize],
    patch: &mut Patch,
) -> usize {
    let mut changed = free.to_vec();
    loop {
        let count = changed.len();
        changed.retain(|&cell| {
            let old = board.preferred[cell];
            let fits = |(side, other): (_, usize)| {
                bits::contains(
                    model.rules.allowed(old.into(), side),
                    patch.cells[other].into(),
                ) || board.cells[other] == Cell::Absent
            };
            let may_return = match board.cells[cell] {
                Cell::Among(choices) => {
                    bits::members(board.set(choices)).any(|each| each == usize::from(old))
                }
                other => other == Cell::Open,
            };
            if may_return && domains.neighbors(cell).all(fits) {
                patch.cells[cell] = old;
            }
            patch.cells[cell] != old
        });
        if changed.len() == count {
            return count;
        }
    }
}
