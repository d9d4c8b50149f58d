//! The repair that changes the fewest cells, by branch and bound.
//!
//! A player who sets one tile expects as little as possible to change around it. A cell is *lost*
//! if propagation has ruled out its old tile, so the lost cells are a lower bound on the changes.
//! Each branch keeps or gives up the old tile of one cell beside a lost cell. Once all such tiles
//! are kept, they wall the lost cells in. Then every other cell can keep its tile too, and only the
//! lost cells are left to fill.

use crate::generate::{
    math::random::Rng,
    reopen::Reopening,
    rules::{Patch, bits},
    solve::{Board, Budget, Cell, DomainStore, DomainTask, Domains, Heuristics, Model, search},
};

/// The search that fills the lost cells may backtrack this often, and once more for each of them.
const BACKTRACKS_PER_FILL: u64 = 50;
/// The steps that are counted for testing whether one cell is lost.
const STEPS_PER_LOOK: u64 = 4;

/// Improves on `best`, a solution of a board whose preferred variants are its old tiles. The result
/// is a solution too, and changes no more cells. If `steps` suffice, it changes the fewest of all.
pub(super) fn improve(
    model: &Model,
    board: &Board,
    best: Patch,
    rng: &mut Rng,
    steps: &mut u64,
) -> Patch {
    let improvement = Improvement {
        model,
        board,
        best,
        rng,
        steps,
    };
    model.with_domains(board, Heuristics::default(), improvement)
}

struct Improvement<'a> {
    model: &'a Model,
    board: &'a Board,
    /// The solution with the fewest changes so far.
    best: Patch,
    rng: &'a mut Rng,
    steps: &'a mut u64,
}

/// A cell that keeps its old tile on trial.
struct KeptCell {
    cell: usize,
    /// The mark of the domains from before the trial.
    mark: usize,
}

impl DomainTask for Improvement<'_> {
    type Output = Patch;

    fn run<S: DomainStore>(mut self, mut domains: Domains<'_, S>) -> Patch {
        let board = self.board;
        let is_free = |&cell: &usize| board.cells[cell].is_solved_for();
        let free_cells = Vec::from_iter((0..board.cells.len()).filter(is_free));
        let mut fewest_changes = self.undo_needless_changes(&domains, &free_cells);
        let mut trials = Vec::new();
        while domains.steps < *self.steps {
            let is_consistent = domains.propagate(u64::MAX).is_ok();
            domains.steps += free_cells.len() as u64 * STEPS_PER_LOOK;
            let is_lost = |cell| !bits::contains(domains.of(cell), board.preferred[cell].into());
            let lost = Vec::from_iter(free_cells.iter().copied().filter(|&cell| is_lost(cell)));
            if is_consistent && lost.len() < fewest_changes {
                let undecided_neighbor = lost
                    .iter()
                    .flat_map(|&cell| domains.neighbors(cell))
                    .find(|&(_, cell)| !is_lost(cell) && domains.is_open(cell));
                if let Some((_, cell)) = undecided_neighbor {
                    let mark = domains.mark();
                    trials.push(KeptCell { cell, mark });
                    domains.keep_only(cell, board.preferred[cell]);
                    continue;
                }
                if let Some(better) = self.fill_only(&lost) {
                    self.best = better;
                    fewest_changes = self.undo_needless_changes(&domains, &free_cells);
                }
            }
            // This branch is done, so the last cell that was kept gives up its tile instead.
            let Some(KeptCell { cell, mark }) = trials.pop() else {
                break;
            };
            domains.undo(mark);
            domains.forbid(cell, board.preferred[cell]);
        }
        self.best
    }
}

impl Improvement<'_> {
    /// Solves the board with only the `lost` cells free to change.
    fn fill_only(&mut self, lost: &[usize]) -> Option<Patch> {
        let mut reopening = Reopening::new(self.board.clone());
        for &cell in lost {
            reopening.open_cell(cell);
        }
        let board = reopening.fix_the_rest(|cell| Some(self.board.preferred[cell]));
        let mut budget = Budget {
            backtracks: BACKTRACKS_PER_FILL + lost.len() as u64,
            steps: *self.steps,
        };
        let heuristics = Heuristics::default();
        let result = search(self.model, &board, heuristics, self.rng, &mut budget);
        *self.steps = budget.steps;
        result.ok()
    }

    /// Gives each of some cells in the best solution its old tile back wherever that fits, until no
    /// more can return. Returns the number of cells that stay changed.
    fn undo_needless_changes(
        &mut self,
        domains: &Domains<impl DomainStore>,
        cells: &[usize],
    ) -> usize {
        let mut changed = cells.to_vec();
        loop {
            let count_before = changed.len();
            changed.retain(|&cell| {
                let old = self.board.preferred[cell];
                if self.old_tile_fits(domains, cell) {
                    self.best.cells[cell] = old;
                }
                self.best.cells[cell] != old
            });
            if changed.len() == count_before {
                return count_before;
            }
        }
    }

    /// Whether a cell may have its old tile, between its neighbours in the best solution.
    fn old_tile_fits(&self, domains: &Domains<impl DomainStore>, cell: usize) -> bool {
        let board = self.board;
        let old = usize::from(board.preferred[cell]);
        let is_allowed = match board.cells[cell] {
            Cell::Among(number) => bits::members(board.set(number)).any(|variant| variant == old),
            content => content == Cell::Open,
        };
        let fits_neighbor = |(side, neighbor): (_, usize)| {
            let allowed = self.model.rules.allowed(old, side);
            bits::contains(allowed, self.best.cells[neighbor].into())
                || board.cells[neighbor] == Cell::Absent
        };
        is_allowed && domains.neighbors(cell).all(fits_neighbor)
    }
}
