//! Fills a block cell by cell with the constraint solver: Wave Function Collapse with backtracking.
//!
//! A block gets a few attempts, from the quickest to the surest, each with a number of backtracks
//! that grows with the block. The order of the attempts and their budgets are frozen.

use super::{BlockTiles, FillContext, FillMethod};
use crate::generate::{
    rules::{Patch, WeightMap},
    solve::{Board, Budget, Heuristics, watched_search},
};

/// The method that draws each tile by its weight.
pub(super) struct PlainSearch;

impl FillMethod for PlainSearch {
    fn fill(
        &self,
        board: &mut Board,
        _old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        // Unlike borders, such as rock below and sky above, must meet somewhere. A guide says
        // where. Without a guide, the horizon does.
        if !board.is_guided() {
            let rules = &context.model.rules;
            board.preferred = context.bounds.horizon(&board.slab, rules, context.seed);
        }
        let heuristics = Heuristics {
            preferred_first: !board.preferred.is_empty(),
            ..Heuristics::default()
        };
        let variants = search_block(board, heuristics, context)?;
        Some(BlockTiles::new(variants, self))
    }
}

/// Searches a framed board, and returns the first solution of these attempts:
///
/// 1. the revision's *lazy* attempts, which propagate less and so are quicker, if the model gains
///    by them and no guide or horizon must be followed;
/// 2. if some cells have tiles of weight 0, an attempt that decides such cells last;
/// 3. a thorough attempt with the `thorough` heuristics as they are.
pub(super) fn search_block(
    board: &Board,
    thorough: Heuristics,
    context: &mut FillContext,
) -> Option<Patch> {
    let model = context.model;
    let revision = context.revision;
    let cells = board.slab.window.inside().area() * board.slab.levels;
    // Tiles of weight 0 that reach in from the frame spread if their cells go first. If their cells
    // go last, the block is harder to close.
    let has_zeros = board.weights.as_ref().is_some_and(WeightMap::has_zeros);
    let zeros_last = Heuristics {
        zeros_last: has_zeros,
        ..thorough
    };
    if model.gains_by_laziness() && !board.is_guided() && !thorough.preferred_first {
        for lazy in revision.lazy_attempts(model.rules.variants()) {
            let heuristics = Heuristics {
                most_propagated: Some(lazy.most_propagated),
                ..zeros_last
            };
            let backtracks = cells / lazy.cells_per_backtrack;
            if let Some(solved) = attempt(board, heuristics, backtracks, context) {
                return Some(solved);
            }
        }
    }
    let backtracks = cells / revision.cells_per_backtrack;
    if has_zeros && let Some(solved) = attempt(board, zeros_last, backtracks, context) {
        return Some(solved);
    }
    attempt(board, thorough, backtracks, context)
}

/// Searches a framed board for a solution that keeps most of the `old` variants.
pub(super) fn search_near(board: &Board, old: &Patch, context: &mut FillContext) -> Option<Patch> {
    let board = Board {
        preferred: old.cells.clone(),
        ..board.clone()
    };
    let heuristics = Heuristics {
        preferred_first: true,
        ..Heuristics::default()
    };
    let backtracks = board.cells.len() / context.revision.cells_per_backtrack;
    attempt(&board, heuristics, backtracks, context)
}

/// Searches once, with `extra_backtracks` beyond the least that the revision allows.
fn attempt(
    board: &Board,
    heuristics: Heuristics,
    extra_backtracks: usize,
    context: &mut FillContext,
) -> Option<Patch> {
    let mut budget = Budget {
        backtracks: (context.revision.least_backtracks + extra_backtracks) as u64,
        steps: context.steps,
    };
    let result = watched_search(
        context.model,
        board,
        heuristics,
        &mut context.rng,
        &mut budget,
        context.watch,
    );
    context.steps = budget.steps;
    result.ok()
}
