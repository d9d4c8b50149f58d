//! Depth-first search with backtracking and restarts.

mod choice;

use super::{
    Board, Cell, CellChoice, Kit,
    domains::{Domains, Emptied},
    kit::Work,
    links::Links,
    restarts::Restarts,
    sets::Sets,
};
use crate::{
    grid::Side,
    random::Stream,
    rules::{Patch, VariantId, bits},
};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub choice: CellChoice,
    pub least_conflicting: bool,
    /// Whether cells wait in which the board's weights give every open variant 0.
    pub zeros_last: bool,
    /// Whether a cell narrows its neighbours only once it has few variants left. Wide cells rule out
    /// little, and are most of the work. The result is as valid, but conflicts are seen later.
    pub is_hasty: bool,
}

/// What a search may still spend. It stops when either runs out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// These follow from the rules and the stream alone, so a world that is bounded by them stays
    /// the same when the solver gets faster.
    pub backtracks: u64,
    /// About one operation on a word each. These bound the time.
    pub steps: u64,
}

/// Why a board was not filled.
#[derive(Clone, Debug)]
pub(crate) struct Stuck {
    /// Whether every possibility was ruled out. If not, the budget ran out.
    pub is_impossible: bool,
    /// The last cell that had no variant left, or else the first open one.
    pub cell: usize,
    pub neighbors: Vec<(Side, VariantId)>,
}

/// Fills a board. Absent cells get variant 0.
pub(crate) fn search(
    kit: &Kit,
    board: &Board,
    style: Style,
    stream: &mut Stream,
    budget: &mut Budget,
) -> Result<Patch, Stuck> {
    kit.run(
        board,
        Task {
            kit,
            board,
            style,
            stream,
            budget,
        },
    )
}

struct Task<'a> {
    kit: &'a Kit,
    board: &'a Board,
    style: Style,
    stream: &'a mut Stream,
    budget: &'a mut Budget,
}

impl Work for Task<'_> {
    type Result = Result<Patch, Stuck>;

    fn run<S: Sets>(self, sets: &mut S, links: &Links) -> Self::Result {
        let Self {
            kit,
            board,
            style,
            stream,
            budget,
        } = self;
        let mut search = Search {
            kit,
            board,
            style,
            domains: Domains::new(kit, board, (sets, links), style),
            decisions: Vec::with_capacity(board.cells.len()),
            stuck: Stuck {
                is_impossible: false,
                cell: board
                    .cells
                    .iter()
                    .position(|&cell| cell == Cell::Open)
                    .unwrap_or(0),
                neighbors: Vec::new(),
            },
        };
        let is_filled = search.run(stream, budget);
        budget.steps = budget.steps.saturating_sub(search.domains.steps);
        let (width, levels) = (board.slab.window.width, board.slab.levels);
        is_filled
            .then(|| Patch {
                width,
                levels,
                cells: search.domains.into_variants(),
            })
            .ok_or(search.stuck)
    }
}

struct Search<'a, S: Sets> {
    kit: &'a Kit,
    board: &'a Board,
    style: Style,
    domains: Domains<'a, S>,
    decisions: Vec<Decision>,
    stuck: Stuck,
}

struct Decision {
    cell: usize,
    variant: VariantId,
    mark: usize,
}

impl<S: Sets> Search<'_, S> {
    fn run(&mut self, stream: &mut Stream, budget: &mut Budget) -> bool {
        let is_plain = self.board.weights.is_none()
            && self.board.preferred.is_empty()
            && !self.kit.weights.clumps()
            && !self.style.least_conflicting;
        let mut restarts = Restarts::default();
        // The cell whose variant failed last. Trying it again first shows soonest whether the
        // cause lies further back.
        let mut troubled = None;
        loop {
            let result = self.domains.propagate(budget.steps);
            if let Err(Emptied(cell)) = result {
                self.note_trouble(cell);
                self.stuck.is_impossible = self.decisions.is_empty();
                if self.stuck.is_impossible || budget.backtracks == 0 {
                    return false;
                }
                budget.backtracks -= 1;
                troubled = self
                    .go_back(restarts.retreat(self.decisions.len()))
                    .map(|cell| troubled.unwrap_or(cell));
                continue;
            }
            if self.domains.steps > budget.steps {
                return false;
            }
            troubled = troubled.filter(|&cell| self.domains.is_open(cell));
            let Some(cell) = troubled.or_else(|| self.domains.next()) else {
                return true;
            };
            let drawn = match is_plain {
                true => self.domains.draw(cell, stream),
                false => self.choose(cell, troubled.is_some(), stream),
            };
            let Some(variant) = drawn else { return false };
            let mark = self.domains.mark();
            self.decisions.push(Decision {
                cell,
                variant,
                mark,
            });
            self.domains.keep_only(cell, variant);
        }
    }

    /// Undoes `retreat` decisions, or else rules out the last one and returns its cell.
    fn go_back(&mut self, retreat: Option<usize>) -> Option<usize> {
        let depth = self.decisions.len().saturating_sub(retreat.unwrap_or(1));
        let Decision {
            cell,
            variant,
            mark,
        } = self.decisions.drain(depth..).next()?;
        self.domains.undo(mark);
        retreat.is_none().then(|| {
            self.domains.forbid(cell, variant);
            cell
        })
    }

    fn note_trouble(&mut self, cell: usize) {
        self.stuck.cell = cell;
        self.stuck.neighbors.clear();
        let neighbors = self.domains.neighbors(cell);
        let only = |other| {
            self.domains
                .decided(other)
                .or(bits::only_member(self.domains.of(other)).map(|only| only as VariantId))
        };
        self.stuck
            .neighbors
            .extend(neighbors.filter_map(|(side, other)| Some((side, only(other)?))));
    }
}
