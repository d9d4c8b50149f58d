//! Solving a part of a valid patch afresh. Whatever happens, the patch stays valid.

use super::{Board, Budget, Cell, Kit, Style, search};
use crate::{
    grid::Window,
    random::Stream,
    rules::{Patch, WeightMap},
};

/// A window no wider than this is not split again.
const SMALLEST_SPLIT: usize = 8;
const CELLS_PER_BACKTRACK: usize = 6;

/// What holds in the cells of a patch, beside the rules.
#[derive(Default)]
pub(crate) struct Terms {
    /// The cells that must stay as they are.
    pub held: Vec<usize>,
    pub weights: Option<WeightMap>,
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
    let framed = window.grown(1);
    let stride = patch.width;
    let index = |(x, y): (i64, i64)| y as usize * stride + x as usize;
    let cell = |(x, y)| match window.contains(x, y) {
        true => Cell::Open,
        false => Cell::Outside(patch.cells[index((x, y))]),
    };
    let mut board = Board {
        width: framed.width,
        height: framed.height,
        wraps: (false, false),
        cells: framed.cells().map(cell).collect(),
        weights: terms.weights.as_ref().map(|map| map.cut(framed)),
        ..Board::default()
    };
    let whole = Window {
        x: 0,
        y: 0,
        width: stride,
        height: patch.height(),
    };
    for &held in &terms.held {
        if let Some(cell) = framed.index(whole.cell(held)) {
            board.cells[cell] = Cell::Outside(patch.cells[held]);
        }
    }
    let mut attempt = |zeros_last| {
        let mut budget = Budget {
            backtracks: (16 + window.width * window.height / CELLS_PER_BACKTRACK) as u64,
            steps: *steps,
        };
        let style = Style {
            zeros_last,
            ..Style::default()
        };
        let result = search(kit, &board, style, stream, &mut budget);
        *steps = budget.steps;
        result.ok()
    };
    // Tiles of weight 0 that reach in from the rim spread if their cells go first. If they go last,
    // the block is harder to close.
    let has_zeros = board.weights.as_ref().is_some_and(WeightMap::has_zeros);
    if let Some(solved) = has_zeros
        .then(|| attempt(true))
        .flatten()
        .or_else(|| attempt(false))
    {
        patch.paste(&solved, framed.x, framed.y);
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
