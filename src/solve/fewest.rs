//! The repair that changes the fewest cells, by branch and bound.
//!
//! Each branch keeps or gives up one old tile beside a cell that must change. Once all such tiles
//! are kept, so can all the others be, and only the changed cells are left to fill.

use super::{
    Board, Budget, Cell, Kit, Style, domains::Domains, kit::Work, links::Links, search, sets::Sets,
};
use crate::{
    random::Stream,
    rules::{Patch, bits},
};

const BACKTRACKS_PER_FILL: u64 = 50;
const STEPS_PER_LOOK: u64 = 4;

/// `best` solves the board. The result does too, and differs no more from its preferred variants.
/// It differs least of all solutions if the steps suffice.
pub(super) fn improve(
    kit: &Kit,
    board: &Board,
    best: Patch,
    stream: &mut Stream,
    steps: &mut u64,
) -> Patch {
    kit.run(
        board,
        Improvement {
            kit,
            board,
            best,
            stream,
            steps,
        },
    )
}

struct Improvement<'a> {
    kit: &'a Kit,
    board: &'a Board,
    best: Patch,
    stream: &'a mut Stream,
    steps: &'a mut u64,
}

impl Work for Improvement<'_> {
    type Result = Patch;

    fn run<S: Sets>(self, sets: &mut S, links: &Links) -> Patch {
        let Self {
            kit,
            board,
            mut best,
            stream,
            steps,
        } = self;
        let is_free = |&cell: &usize| !matches!(board.cells[cell], Cell::Outside(_));
        let free = Vec::from_iter((0..board.cells.len()).filter(is_free));
        let mut domains = Domains::new(kit, board, (sets, links), Style::default());
        let mut bound = restore(kit, board, &domains, &free, &mut best);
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
                if let Some(better) = fill(kit, board, &lost, stream, steps) {
                    best = better;
                    bound = restore(kit, board, &domains, &free, &mut best);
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
    kit: &Kit,
    board: &Board,
    lost: &[usize],
    stream: &mut Stream,
    steps: &mut u64,
) -> Option<Patch> {
    let mut narrowed = Board {
        cells: board
            .preferred
            .iter()
            .map(|&old| Cell::Outside(old))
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
    let result = search(kit, &narrowed, Style::default(), stream, &mut budget);
    *steps = budget.steps;
    result.ok()
}

/// Gives each open cell its old tile back if that fits, and counts the cells that stay changed.
fn restore(
    kit: &Kit,
    board: &Board,
    links: &Domains<impl Sets>,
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
                    kit.rules.allowed(old.into(), side),
                    patch.cells[other].into(),
                )
            };
            let may_return = match board.cells[cell] {
                Cell::Among(choices) => board.choices[choices as usize].contains(&old),
                other => other == Cell::Open,
            };
            if may_return && links.neighbors(cell).all(fits) {
                patch.cells[cell] = old;
            }
            patch.cells[cell] != old
        });
        if changed.len() == count {
            return count;
        }
    }
}
