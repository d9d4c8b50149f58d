//! Putting tiles into a valid patch, and changing those around them to fit.

use std::collections::VecDeque;

use super::{blame::blame, fewest};
use crate::generate::{
    grid::Slab,
    math::random::Rng,
    rules::{Choices, Patch, WeightMap},
    solve::{Board, Budget, Cell, Heuristics, Model, Unsolved, search},
};

const LEAST_BACKTRACKS: u64 = 400;
const CELLS_PER_BACKTRACK: u64 = 2;

/// A patch in which some cells must change, and the others near them may.
pub(crate) struct Repair<'a> {
    model: &'a Model,
    board: Board,
}

impl<'a> Repair<'a> {
    /// Columns more than `radius` from every requirement stay, and the patch must reach one further.
    /// Within them, a cell with a hold keeps one of its choices.
    pub fn new(
        model: &'a Model,
        slab: &Slab,
        before: Patch,
        requirements: &[(usize, Choices)],
        radius: usize,
        holds: impl Iterator<Item = (usize, Choices)>,
    ) -> Self {
        let mut board = Board {
            cells: before.cells.iter().map(|&old| Cell::Fixed(old)).collect(),
            preferred: before.cells,
            ..Board::over(slab.clone())
        };
        open_around(
            &mut board,
            requirements.iter().map(|&(cell, _)| cell / before.levels),
            radius,
        );
        for (cell, choices) in holds {
            if board.cells[cell] == Cell::Open {
                board.limit(cell, &choices);
            }
        }
        for (cell, choices) in requirements {
            board.limit(*cell, choices);
        }
        Self { model, board }
    }

    pub fn weigh_by(&mut self, weights: Option<WeightMap>) {
        self.board.weights = weights;
    }

    pub fn board(&mut self) -> &mut Board {
        &mut self.board
    }

    /// Some valid patch that meets the requirements.
    pub fn any(&self, rng: &mut Rng, steps: &mut u64, effort: u64) -> Result<Patch, Unsolved> {
        self.search(&self.board, rng, steps, effort)
    }

    /// After a failure, the required and held cells that cause it. Each try may take `steps_per_try`,
    /// and `None` means that the steps did not suffice.
    pub fn blame(
        &self,
        rng: &mut Rng,
        steps: &mut u64,
        steps_per_try: u64,
        effort: u64,
    ) -> Option<Vec<usize>> {
        blame(&self.board, |board| {
            // With fewer steps, a failure would say nothing.
            if *steps < steps_per_try {
                return None;
            }
            let mut left = steps_per_try;
            let result = self.search(board, rng, &mut left, effort);
            *steps -= steps_per_try - left;
            Some(result.is_err())
        })
    }

    fn search(
        &self,
        board: &Board,
        rng: &mut Rng,
        steps: &mut u64,
        effort: u64,
    ) -> Result<Patch, Unsolved> {
        let mut budget = Budget {
            backtracks: effort
                * (LEAST_BACKTRACKS + board.cells.len() as u64 / CELLS_PER_BACKTRACK),
            steps: *steps,
        };
        let result = search(self.model, board, Heuristics::default(), rng, &mut budget);
        *steps = budget.steps;
        result
    }

    /// One that also keeps as many tiles as a search within `steps` can.
    pub fn least(&self, rng: &mut Rng, mut steps: u64, effort: u64) -> Result<Patch, Unsolved> {
        let found = self.any(rng, &mut steps.saturating_mul(effort), effort)?;
        Ok(fewest::improve(
            self.model,
            &self.board,
            found,
            rng,
            &mut steps,
        ))
    }
}

/// Opens the square of columns around each start.
fn open_around(board: &mut Board, starts: impl Iterator<Item = usize>, radius: usize) {
    let width = board.slab.window.width;
    let mut queue = VecDeque::from_iter(starts.map(|column| (column, 0)));
    for &(column, _) in &queue {
        board.cells_of(column).fill(Cell::Open);
    }
    while let Some((column, distance)) =
        queue.pop_front().filter(|&(_, distance)| distance < radius)
    {
        let (x, y) = ((column % width) as i64, (column / width) as i64);
        for (dx, dy) in (0..9).map(|step| (step % 3 - 1, step / 3 - 1)) {
            if let Some(next) = board.column(x + dx, y + dy)
                && board.cells_of(next)[0] != Cell::Open
            {
                board.cells_of(next).fill(Cell::Open);
                queue.push_back((next, distance + 1));
            }
        }
    }
}
