//! Solving a part of a valid patch afresh. Whatever happens, the patch stays valid.

use super::{Filling, Revision, Tiles};
use crate::{
    generate::environment::Conditions,
    grid::Window,
    math::random::Rng,
    rules::{Patch, WeightMap},
    solve::{Board, Budget, Cell, Heuristics, MapCell, Model, Pieces, collage, search},
};

/// How a refill went, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Whole,
    InParts,
    /// Some cells keep what they had.
    FellBack,
}

pub(super) struct Refill<'a> {
    pub model: &'a Model,
    pub revision: Revision,
    pub filling: &'a Filling,
    /// Those of the whole patch.
    pub conditions: &'a Conditions,
    pub rng: Rng,
    pub steps: u64,
}

impl Refill<'_> {
    /// Solves a square of some tiles against the cells around it, which they must include.
    ///
    /// Sets with parity constraints rarely close a large square, so a failed one is tried in quarters.
    pub fn square(&mut self, tiles: &mut Tiles, square: Window) -> Outcome {
        let board = self.framed_board(&tiles.variants, square);
        let place = board.slab.window.seen_from(self.conditions.slab.window);
        let solved = match (self.filling, &mut tiles.sources) {
            (Filling::Collage(pieces), Some(sources)) => {
                let board = Board {
                    preferred: tiles.variants.cut(place).cells,
                    ..board
                };
                self.collage(pieces, &board, sources, place)
            }
            (Filling::Chain(chain), _) if chain.sweeps > 0 => {
                let preferred = chain.propose(&self.model.weights, &board, &mut self.rng);
                self.solve(&Board { preferred, ..board }, square.area())
            }
            _ => self.solve(&board, square.area() * tiles.variants.levels),
        };
        if let Some(solved) = solved {
            tiles.variants.paste(&solved, place.x, place.y);
            return Outcome::Whole;
        }
        if square.width <= self.revision.smallest_split || self.steps == 0 {
            return Outcome::FellBack;
        }
        // The fifth part lies over the seams of the four.
        let side = square.width.div_ceil(2);
        let far = (square.width - side) as i64;
        let mut outcome = Outcome::InParts;
        for (x, y) in [(0, 0), (far, 0), (0, far), (far, far), (far / 2, far / 2)] {
            let part = Window::square(square.x + x, square.y + y, side);
            outcome = outcome.max(self.square(tiles, part));
        }
        outcome
    }

    /// `place` is the board's among the `sources`.
    fn collage(
        &mut self,
        pieces: &Pieces,
        board: &Board,
        sources: &mut Patch<MapCell>,
        place: Window,
    ) -> Option<Patch> {
        let (mut own, mut budget) = (
            sources.cut(place),
            Budget {
                backtracks: self.revision.repairs,
                steps: self.steps,
            },
        );
        let solved = collage(
            self.model,
            pieces,
            board,
            &mut own.cells,
            &mut self.rng,
            &mut budget,
        );
        self.steps = budget.steps;
        sources.paste(&own, place.x, place.y);
        solved
    }

    /// Up to three attempts, from the quickest to the surest.
    fn solve(&mut self, board: &Board, cells: usize) -> Option<Patch> {
        // Tiles of weight 0 that reach in from the frame spread if their cells go first. If they go
        // last, the block is harder to close.
        let has_zeros = board.weights.as_ref().is_some_and(WeightMap::has_zeros);
        let plain = Heuristics::default();
        let zeros_last = Heuristics {
            zeros_last: has_zeros,
            ..plain
        };
        let lazy = Heuristics {
            is_lazy: true,
            ..zeros_last
        };
        if self.model.gains_by_laziness()
            && !board.is_guided()
            && let Some(solved) = self.attempt(board, cells, lazy)
        {
            return Some(solved);
        }
        if has_zeros && let Some(solved) = self.attempt(board, cells, zeros_last) {
            return Some(solved);
        }
        self.attempt(board, cells, plain)
    }

    fn attempt(&mut self, board: &Board, cells: usize, heuristics: Heuristics) -> Option<Patch> {
        let cells_per_backtrack = if heuristics.is_lazy {
            self.revision.cells_per_lazy_backtrack
        } else {
            self.revision.cells_per_backtrack
        };
        let mut budget = Budget {
            backtracks: (self.revision.least_backtracks + cells / cells_per_backtrack) as u64,
            steps: self.steps,
        };
        let result = search(self.model, board, heuristics, &mut self.rng, &mut budget);
        self.steps = budget.steps;
        result.ok()
    }

    /// The square is open, and the line around it and the pins are fixed.
    fn framed_board(&self, patch: &Patch, square: Window) -> Board {
        let Conditions {
            slab,
            pinned,
            weights,
        } = self.conditions;
        let framed = square.grown(1);
        let mut board = Board::over(slab.cut(framed));
        board.weights = weights.as_ref().map(|map| map.cut(framed));
        for (column, (x, y)) in framed.cells().enumerate() {
            if square.contains(x, y) {
                continue;
            }
            let old = patch.repeated(x - slab.window.x, y - slab.window.y);
            for (cell, &variant) in board.cells_of(column).iter_mut().zip(old) {
                *cell = Cell::Fixed(variant);
            }
        }
        for &pin in pinned {
            if let Some(cell) = board.slab.index(slab.cell(pin)) {
                board.cells[cell] = Cell::Fixed(patch.cells[pin]);
            }
        }
        board
    }
}
