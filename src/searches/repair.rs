//! Putting tiles into a valid patch, and changing the tiles around them to fit.
//!
//! A player's edit is such a repair, and so is the joining of a pin to the ground. The cells near
//! the new tiles are solved again. Each tries its old tile first, so most of them keep it.

use super::{blame::blame, fewest};
use crate::generate::{
    grid::{Slab, Window},
    math::random::Rng,
    reopen::Reopening,
    rules::{Choices, Patch, WeightMap},
    solve::{Board, Budget, Cell, Heuristics, Model, Unsolved, search},
};

/// At an effort of 1, a search may backtrack this often, and once more for every so many cells.
const LEAST_BACKTRACKS: u64 = 400;
const CELLS_PER_BACKTRACK: u64 = 2;

/// A patch in which some cells must change, and the others near them may.
///
/// The `effort` that its searches take multiplies the number of backtracks that they may make.
pub(crate) struct Repair<'a> {
    model: &'a Model,
    board: Board,
}

impl<'a> Repair<'a> {
    /// States the repair of `before`, the tiles of a slab. Cells are given by their index in it.
    ///
    /// Each cell in `requirements` must end up with one of its choices. The columns within `radius`
    /// of those cells may change, and the slab must reach one column further. A cell in `holds`,
    /// such as a pin, may change only to another of its own choices.
    pub fn new(
        model: &'a Model,
        slab: &Slab,
        before: Patch,
        requirements: &[(usize, Choices)],
        radius: usize,
        holds: impl Iterator<Item = (usize, Choices)>,
    ) -> Self {
        let mut reopening = Reopening::new(Board::over(slab.clone()));
        for &(index, _) in requirements {
            let cell = slab.cell(index);
            reopening.open_window(Window::square(cell.x, cell.y, 1).grown(radius));
        }
        let mut board = reopening.fix_the_rest(|cell| Some(before.cells[cell]));
        board.preferred = before.cells;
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

    /// Makes cells that lose their tile draw a new one by these weights, in place of the model's.
    pub fn weigh_by(&mut self, weights: Option<WeightMap>) {
        self.board.weights = weights;
    }

    /// The board that is searched, for a caller that has more limits to add.
    pub fn board(&mut self) -> &mut Board {
        &mut self.board
    }

    /// Finds some valid patch that meets the requirements, and takes the work from `steps`.
    pub fn any(&self, rng: &mut Rng, steps: &mut u64, effort: u64) -> Result<Patch, Unsolved> {
        self.search(&self.board, rng, steps, effort)
    }

    /// Finds a valid patch that meets the requirements, within `effort` times `steps`. Then it
    /// spends up to `steps` on keeping as many old tiles as it can.
    pub fn least(&self, rng: &mut Rng, mut steps: u64, effort: u64) -> Result<Patch, Unsolved> {
        let mut steps_to_find = steps.saturating_mul(effort);
        let found = self.any(rng, &mut steps_to_find, effort)?;
        let improved = fewest::improve(self.model, &self.board, found, rng, &mut steps);
        Ok(improved)
    }

    /// After a failure, finds the required and held cells that cause it. Each try may take
    /// `steps_per_try` from `steps`, and `None` means that they did not suffice.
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
            let mut steps_left = steps_per_try;
            let result = self.search(board, rng, &mut steps_left, effort);
            *steps -= steps_per_try - steps_left;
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
        let backtracks = LEAST_BACKTRACKS + board.cells.len() as u64 / CELLS_PER_BACKTRACK;
        let mut budget = Budget {
            backtracks: effort * backtracks,
            steps: *steps,
        };
        let result = search(self.model, board, Heuristics::default(), rng, &mut budget);
        *steps = budget.steps;
        result
    }
}
