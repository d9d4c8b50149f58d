//! Solving a part of a valid patch afresh. Whatever happens, the patch stays valid.

use super::{Board, Budget, Cell, Kit, Style, search};
use crate::{
    grid::{Slab, Window},
    random::Stream,
    rules::{Patch, WeightMap},
};

/// A window no wider than this is not split again.
const SMALLEST_SPLIT: usize = 8;
const CELLS_PER_HASTY_BACKTRACK: usize = 4;
const CELLS_PER_BACKTRACK: usize = 6;

/// Where a patch lies, and what holds in its cells beside the rules.
pub(crate) struct Terms {
    pub slab: Slab,
    /// The cells that must stay as they are.
    pub held: Vec<usize>,
    pub weights: Option<WeightMap>,
}

impl Terms {
    pub fn plain(slab: Slab) -> Self {
        Self {
            slab,
            held: Vec::new(),
            weights: None,
        }
    }
}

/// How a refill went, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Refill {
    Whole,
    InParts,
    /// Some cells keep what they had.
    FellBack,
}

/// Solves a square of `patch` against the cells around it, which the patch must include.
///
/// Sets with parity constraints rarely close a large window, so a failed one is tried in quarters.
pub(crate) fn refill(
    kit: &Kit,
    patch: &mut Patch,
    window: Window,
    terms: &Terms,
    stream: &mut Stream,
    steps: &mut u64,
) -> Refill {
    let board = framed_board(patch, window, terms);
    let attempt = |(zeros_last, is_hasty)| {
        let cells = window.area() * patch.levels;
        let backtracks = 16
            + cells
                / if is_hasty {
                    CELLS_PER_HASTY_BACKTRACK
                } else {
                    CELLS_PER_BACKTRACK
                };
        let mut budget = Budget {
            backtracks: backtracks as u64,
            steps: *steps,
        };
        let result = search(
            kit,
            &board,
            Style {
                zeros_last,
                is_hasty,
                ..Style::default()
            },
            stream,
            &mut budget,
        );
        *steps = budget.steps;
        result.ok()
    };
    // Tiles of weight 0 that reach in from the rim spread if their cells go first. If they go last,
    // the block is harder to close.
    let has_zeros = board.weights.as_ref().is_some_and(WeightMap::has_zeros);
    let styles = [
        kit.gains_by_haste().then_some((has_zeros, true)),
        has_zeros.then_some((true, false)),
        Some((false, false)),
    ];
    if let Some(solved) = styles.into_iter().flatten().find_map(attempt) {
        let place = board.slab.window.seen_from(terms.slab.window);
        patch.paste(&solved, place.x, place.y);
        return Refill::Whole;
    }
    if window.width <= SMALLEST_SPLIT || *steps == 0 {
        return Refill::FellBack;
    }
    // The fifth part lies over the seams of the four.
    let side = window.width.div_ceil(2);
    let far = (window.width - side) as i64;
    let corners = [(0, 0), (far, 0), (0, far), (far, far), (far / 2, far / 2)];
    let parts = corners.map(|(x, y)| Window::square(window.x + x, window.y + y, side));
    let outcomes = parts.map(|part| refill(kit, patch, part, terms, stream, steps));
    outcomes.into_iter().fold(Refill::InParts, Refill::max)
}

fn framed_board(patch: &Patch, window: Window, terms: &Terms) -> Board {
    let (framed, whole) = (window.grown(1), terms.slab.window);
    let mut board = Board::over(terms.slab.cut(framed));
    board.weights = terms.weights.as_ref().map(|map| map.cut(framed));
    for (column, (x, y)) in framed
        .cells()
        .enumerate()
        .filter(|&(_, (x, y))| !window.contains(x, y))
    {
        for (cell, &old) in board
            .cells_of(column)
            .iter_mut()
            .zip(patch.repeated(x - whole.x, y - whole.y))
        {
            *cell = Cell::Outside(old);
        }
    }
    for &held in &terms.held {
        if let Some(cell) = board.slab.index(terms.slab.cell(held)) {
            board.cells[cell] = Cell::Outside(patch.cells[held]);
        }
    }
    board
}
