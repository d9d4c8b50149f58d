//! Depth-first search with backtracking and restarts.
//!
//! The search repeats three things until every cell is decided:
//!
//! 1. Propagate. On a conflict, undo the last decision and rule out its variant, or undo many
//!    decisions if [`Restarts`] says so, and propagate again.
//! 2. Choose a cell: the cell whose variant failed last, or else one that can keep its preferred
//!    variant if those go first, or else the first in the queue.
//! 3. Decide the cell: give it its preferred variant if it still has that, or else draw one.
//!
//! A conflict with no decision left to undo proves the board impossible. Every choice here is
//! frozen, including which draws go through an alias table: that picks another variant for the same
//! random number than a walk along the weights does.

use std::ops::Range;

use super::{
    Board, Cell, DomainStore, DomainTask, Domains, Event, Heuristics, Model, Watch,
    domains::Conflict, restarts::Restarts,
};
use crate::generate::{
    grid::{Axes, Side},
    math::random::Rng,
    rules::{Patch, VariantId, bits},
};

/// What a search may still spend. The search subtracts what it uses, and gives up when either
/// number runs out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The conflicts that the search may recover from. Unlike steps, these do not depend on how
    /// domains are stored or propagated, so saved land is bounded by these alone.
    pub backtracks: u64,
    /// A bound on the time that is the same on every machine. A step is about one operation on a
    /// word.
    pub steps: u64,
}

/// Why a board was not filled.
#[derive(Clone, Debug)]
pub(crate) struct Unsolved {
    /// Whether every possibility was ruled out. If not, the budget ran out.
    pub is_impossible: bool,
    /// The index of the last cell that had no variant left. If there was no conflict, it is the
    /// first open cell.
    pub cell: usize,
    /// The variants that were decided beside that cell at the time.
    pub neighbors: Vec<(Side, VariantId)>,
    /// The limited cells that together make the board impossible. A search leaves this empty, for a
    /// caller that looks for them.
    pub blamed: Vec<usize>,
}

/// Fills a board. Fixed cells keep their variants in the result, and absent cells get variant 0.
pub(crate) fn search(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Patch, Unsolved> {
    watched_search(model, board, heuristics, rng, budget, None)
}

/// Does what [`search`] does, with the same result, and tells `watch` of each change on the way.
pub(crate) fn watched_search(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    budget: &mut Budget,
    watch: Watch,
) -> Result<Patch, Unsolved> {
    let task = SearchTask {
        model,
        board,
        heuristics,
        rng,
        budget,
        watch,
    };
    model.with_domains(board, heuristics, task)
}

/// The arguments of [`watched_search`], on their way to the domains.
struct SearchTask<'a> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    rng: &'a mut Rng,
    budget: &'a mut Budget,
    watch: Watch<'a>,
}

impl DomainTask for SearchTask<'_> {
    type Output = Result<Patch, Unsolved>;

    fn run<S: DomainStore>(self, domains: Domains<'_, S>) -> Self::Output {
        let Self {
            model,
            board,
            heuristics,
            rng,
            budget,
            watch,
        } = self;
        let first_open = board.cells.iter().position(|&cell| cell == Cell::Open);
        let mut search = Backtracker {
            model,
            board,
            heuristics,
            domains,
            decisions: Vec::with_capacity(board.cells.len()),
            restarts: Restarts::new(),
            last_failed: None,
            unsolved: Unsolved {
                is_impossible: false,
                cell: first_open.unwrap_or(0),
                neighbors: Vec::new(),
                blamed: Vec::new(),
            },
            watch,
            reported: 0,
        };
        if watch.is_some() {
            let cells = 0..board.cells.len();
            search.report_domains(cells.filter(|&cell| board.cells[cell].is_solved_for()));
        }
        let is_filled = search.run(rng, budget);
        budget.steps = budget.steps.saturating_sub(search.domains.steps);
        if !is_filled {
            return Err(search.unsolved);
        }
        Ok(Patch {
            width: board.slab.window.width,
            levels: board.slab.levels,
            cells: search.domains.into_variants(),
        })
    }
}

/// One search in progress.
struct Backtracker<'a, S: DomainStore> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    domains: Domains<'a, S>,
    /// The decisions that stand, oldest first.
    decisions: Vec<CellDecision>,
    restarts: Restarts,
    /// The cell whose variant failed, for as long as the cell stays open. Deciding it again at once
    /// shows soonest whether the cause lies further back (the last-conflict heuristic).
    last_failed: Option<usize>,
    /// What to return if the search ends now.
    unsolved: Unsolved,
    watch: Watch<'a>,
    /// The mark on the trail up to which the watcher knows the changes.
    reported: usize,
}

/// A variant that the search chose for a cell.
struct CellDecision {
    cell: usize,
    variant: VariantId,
    /// The mark on the trail from just before the choice.
    mark: usize,
}

impl<S: DomainStore> Backtracker<'_, S> {
    /// Searches until the board is filled, and returns whether it was. Backtracks are taken from
    /// `budget` here, and steps by the caller.
    fn run(&mut self, rng: &mut Rng, budget: &mut Budget) -> bool {
        // If a draw depends on the domain alone, the store's alias tables can make it.
        let draws_by_domain_alone = self.board.weights.is_none()
            && self.board.preferred.is_empty()
            && !self.model.weights.clumps()
            && !self.heuristics.least_conflicting;
        // The cells that may yet go first to keep their preferred variant. Each is looked at once,
        // and not again after an undo.
        let mut may_go_first = if self.heuristics.preferred_first {
            0..self.board.preferred.len()
        } else {
            0..0
        };
        loop {
            let propagated = self.domains.propagate(budget.steps);
            if self.watch.is_some() {
                self.report_progress();
            }
            if let Err(Conflict(cell)) = propagated {
                self.record_conflict(cell);
                if self.unsolved.is_impossible || budget.backtracks == 0 {
                    return false;
                }
                budget.backtracks -= 1;
                self.go_back();
                continue;
            }
            if self.domains.steps > budget.steps {
                return false;
            }
            let Some(cell) = self.choose_cell(&mut may_go_first) else {
                return true;
            };
            let drawn = if draws_by_domain_alone {
                self.domains.draw(cell, rng)
            } else {
                self.choose_variant(cell, rng)
            };
            let Some(variant) = drawn else { return false };
            let mark = self.domains.mark();
            self.decisions.push(CellDecision {
                cell,
                variant,
                mark,
            });
            self.domains.keep_only(cell, variant);
            self.report(cell, Event::Chosen(variant));
        }
    }

    /// The cell to decide next, or `None` if all are decided. The cells of `may_go_first` are used
    /// up as they are looked at.
    #[inline(always)]
    fn choose_cell(&mut self, may_go_first: &mut Range<usize>) -> Option<usize> {
        self.last_failed = self.last_failed.filter(|&cell| self.domains.is_open(cell));
        if self.last_failed.is_some() {
            return self.last_failed;
        }
        may_go_first
            .find(|&cell| self.domains.is_open(cell) && self.open_preferred(cell).is_some())
            .or_else(|| self.domains.next_cell())
    }

    /// The variant that a cell tries, when more than its domain has a say: a preferred variant, the
    /// board's weights, clumping or an earlier failure.
    fn choose_variant(&self, cell: usize, rng: &mut Rng) -> Option<VariantId> {
        if let Some(preferred) = self.open_preferred(cell) {
            return Some(preferred);
        }
        let weights = match &self.board.weights {
            Some(map) => map.at(cell),
            None => &*self.model.weights,
        };
        let is_retry = self.last_failed.is_some();
        if is_retry && self.heuristics.least_conflicting {
            let best = self.least_conflicting(cell);
            return match &self.board.weights {
                Some(map) => map.draw_by_weight(cell, &best, &[], rng),
                None => weights.draw(&best, &[], rng),
            };
        }
        // The variants of the decided neighbours, which matter only for clumping.
        let mut neighbors = [0; Axes::MAX_SIDES];
        let mut count = 0;
        if weights.clumps() {
            for (_, other) in self.domains.neighbors(cell) {
                if let Some(variant) = self.domains.decided(other) {
                    neighbors[count] = variant;
                    count += 1;
                }
            }
        }
        let open = self.domains.of(cell);
        match &self.board.weights {
            Some(map) => map.draw(cell, open, &neighbors[..count], rng),
            None => weights.draw(open, &neighbors[..count], rng),
        }
    }

    /// A cell's preferred variant, if it has one and that is still in its domain.
    fn open_preferred(&self, cell: usize) -> Option<VariantId> {
        let variant = *self.board.preferred.get(cell)?;
        let is_open = usize::from(variant) < self.model.rules.variants()
            && bits::contains(self.domains.of(cell), variant.into());
        is_open.then_some(variant)
    }

    /// The set of a cell's open variants that leave its neighbours the most options. A variant of
    /// weight 0 is among them only if every open variant has weight 0.
    fn least_conflicting(&self, cell: usize) -> Vec<u64> {
        let open = self.domains.of(cell);
        let mut best = vec![0; open.len()];
        let mut best_merit = (false, 0);
        for variant in bits::members(open) {
            let has_weight = self.model.weights.plain()[variant] > 0;
            let merit = (has_weight, self.options_beside(cell, variant));
            if merit > best_merit {
                best_merit = merit;
                best.fill(0);
            }
            if merit == best_merit {
                bits::insert(&mut best, variant);
            }
        }
        best
    }

    /// How many variants the neighbours of a cell would keep in all, if the cell held `variant`.
    fn options_beside(&self, cell: usize, variant: usize) -> usize {
        let mut options = 0;
        for (side, other) in self.domains.neighbors(cell) {
            let allowed = self.model.rules.allowed(variant, side);
            let theirs = bits::members(self.domains.of(other));
            options += theirs.filter(|&each| bits::contains(allowed, each)).count();
        }
        options
    }

    /// Tells the watcher of a conflict, and notes it as the reason in case the search ends here.
    fn record_conflict(&mut self, cell: usize) {
        self.report(cell, Event::Conflict);
        self.unsolved.is_impossible = self.decisions.is_empty();
        self.unsolved.cell = cell;
        self.unsolved.neighbors.clear();
        for (side, other) in self.domains.neighbors(cell) {
            // A neighbour may be down to one variant and not have been visited since.
            let variant = self
                .domains
                .decided(other)
                .or_else(|| self.only_variant(other));
            if let Some(variant) = variant {
                self.unsolved.neighbors.push((side, variant));
            }
        }
    }

    /// Recovers from a conflict, by a retreat or by a backtrack.
    fn go_back(&mut self) {
        if let Some(count) = self.restarts.retreat(self.decisions.len()) {
            self.undo_decisions(count);
            self.last_failed = None;
        } else if let Some(CellDecision { cell, variant, .. }) = self.undo_decisions(1) {
            self.domains.forbid(cell, variant);
            // A cell that failed earlier and is still open keeps its turn.
            self.last_failed.get_or_insert(cell);
        }
    }

    /// Undoes the latest `count` decisions, or all if there are fewer, and returns the earliest
    /// that it undid.
    fn undo_decisions(&mut self, count: usize) -> Option<CellDecision> {
        let depth = self.decisions.len().saturating_sub(count);
        let earliest = self.decisions.drain(depth..).next()?;
        self.domains.undo(earliest.mark);
        if self.watch.is_some() {
            self.report_domains(self.domains.changed(earliest.mark..self.reported).rev());
            self.reported = earliest.mark;
        }
        Some(earliest)
    }

    /// The variant of a cell whose domain has exactly one.
    fn only_variant(&self, cell: usize) -> Option<VariantId> {
        bits::only_member(self.domains.of(cell)).map(|only| only as VariantId)
    }

    /// Tells the watcher, if there is one, of an event in a cell.
    #[inline(always)]
    fn report(&self, cell: usize, event: Event) {
        if let Some(watch) = self.watch {
            watch(self.board.slab.cell(cell), event);
        }
    }

    /// Tells the watcher what each of `cells` now holds. An empty cell is left out, since it is
    /// reported as a conflict.
    #[cold]
    fn report_domains(&self, cells: impl Iterator<Item = usize>) {
        for cell in cells {
            if !bits::is_empty(self.domains.of(cell)) {
                self.report(cell, Event::Holds(self.only_variant(cell)));
            }
        }
    }

    /// Tells the watcher of the cells that have changed since it last heard.
    #[cold]
    fn report_progress(&mut self) {
        self.report_domains(self.domains.changed(self.reported..self.domains.mark()));
        self.reported = self.domains.mark();
    }
}
