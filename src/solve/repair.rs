//! Putting tiles into a valid patch, and changing those around them to fit.

use std::collections::VecDeque;

use super::{Board, Budget, Cell, Kit, Stuck, Style, Terms, fewest, search};
use crate::{random::Stream, rules::Patch, tileset::Choices};

const LEAST_BACKTRACKS: u64 = 400;
const CELLS_PER_BACKTRACK: u64 = 2;

/// A patch in which some cells must change, and the others near them may.
pub(crate) struct Repair<'a> {
    kit: &'a Kit,
    board: Board,
}

impl<'a> Repair<'a> {
    /// Cells more than `radius` from every demand stay. The patch must reach one cell further.
    pub fn new(
        kit: &'a Kit,
        before: Patch,
        demands: &[(usize, Choices)],
        radius: usize,
        terms: Terms,
    ) -> Self {
        let mut board = Board {
            width: before.width,
            height: before.height(),
            cells: before.cells.iter().map(|&old| Cell::Outside(old)).collect(),
            weights: terms.weights,
            preferred: before.cells,
            ..Board::default()
        };
        open_around(&mut board, demands.iter().map(|&(cell, _)| cell), radius);
        for held in terms.held {
            board.cells[held] = Cell::Outside(board.preferred[held]);
        }
        for (cell, choices) in demands {
            board.limit(*cell, choices);
        }
        Self { kit, board }
    }

    /// The radii to try in turn: each small one, and then by leaps.
    pub fn radii(most: usize) -> impl Iterator<Item = usize> {
        let next = move |&radius: &usize| {
            (radius < most).then(|| (radius + 1).max(radius * 3 / 2).min(most))
        };
        std::iter::successors(Some(0), next)
    }

    /// Some valid patch that meets the demands.
    pub fn any(&self, stream: &mut Stream, steps: &mut u64) -> Result<Patch, Stuck> {
        let mut budget = Budget {
            backtracks: LEAST_BACKTRACKS + self.board.cells.len() as u64 / CELLS_PER_BACKTRACK,
            steps: *steps,
        };
        let result = search(self.kit, &self.board, Style::default(), stream, &mut budget);
        *steps = budget.steps;
        result
    }

    /// One that also keeps as many tiles as a search within `steps` can.
    pub fn least(&self, stream: &mut Stream, mut steps: u64) -> Result<Patch, Stuck> {
        let found = self.any(stream, &mut steps.clone())?;
        Ok(fewest::improve(
            self.kit,
            &self.board,
            found,
            stream,
            &mut steps,
        ))
    }
}

/// Opens the square of cells around each start.
fn open_around(board: &mut Board, starts: impl Iterator<Item = usize>, radius: usize) {
    let mut queue = VecDeque::from_iter(starts.map(|cell| (cell, 0)));
    for &(cell, _) in &queue {
        board.cells[cell] = Cell::Open;
    }
    while let Some((cell, distance)) = queue.pop_front().filter(|&(_, distance)| distance < radius)
    {
        let (x, y) = ((cell % board.width) as i64, (cell / board.width) as i64);
        for (dx, dy) in (0..9).map(|step| (step % 3 - 1, step / 3 - 1)) {
            if let Some(next) = board.index(x + dx, y + dy)
                && board.cells[next] != Cell::Open
            {
                board.cells[next] = Cell::Open;
                queue.push_back((next, distance + 1));
            }
        }
    }
}
