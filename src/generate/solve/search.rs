//! Depth-first search with backtracking and restarts.

use super::{
    Board, Cell, Event, Heuristics, Model, Watch,
    adjacency::Adjacency,
    domains::{Conflict, Domains},
    model::Work,
    restarts::Restarts,
    store::DomainStore,
};
use crate::generate::{
    grid::Side,
    math::random::Rng,
    rules::{Patch, VariantId, bits},
};

/// What a search may still spend. It stops when either runs out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The number of backtracks does not depend on how domains are stored or propagated, unlike that of steps,
    /// so saved land is bounded by these alone. It does depend on every choice that the search
    /// makes: see "What is frozen" in the module above.
    pub backtracks: u64,
    /// About one operation on a word each. These bound the time.
    pub steps: u64,
}

/// Why a board was not filled.
#[derive(Clone, Debug)]
pub(crate) struct Unsolved {
    /// Whether every possibility was ruled out. If not, the budget ran out.
    pub is_impossible: bool,
    /// The last cell that had no variant left, or else the first open one.
    pub cell: usize,
    pub neighbors: Vec<(Side, VariantId)>,
    /// The limited cells that together make the board impossible. Only `sweep` looks for them.
    pub blamed: Vec<usize>,
}

/// Fills a board. Absent cells get variant 0.
pub(crate) fn search(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Patch, Unsolved> {
    watched_search(model, board, heuristics, rng, budget, None)
}

pub(crate) fn watched_search(
    model: &Model,
    board: &Board,
    heuristics: Heuristics,
    rng: &mut Rng,
    budget: &mut Budget,
    watch: Watch,
) -> Result<Patch, Unsolved> {
    model.run(
        board,
        Task {
            model,
            board,
            heuristics,
            rng,
            budget,
            watch,
        },
    )
}

struct Task<'a> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    rng: &'a mut Rng,
    budget: &'a mut Budget,
    watch: Watch<'a>,
}

impl Work for Task<'_> {
    type Result = Result<Patch, Unsolved>;

    fn run<S: DomainStore>(self, store: &mut S, adjacency: &Adjacency) -> Self::Result {
        let Self {
            model,
            board,
            heuristics,
            rng,
            budget,
            watch,
        } = self;
        let mut search = Search {
            model,
            board,
            heuristics,
            domains: Domains::new(model, board, store, adjacency, heuristics),
            decisions: Vec::with_capacity(board.cells.len()),
            watch,
            told: 0,
            unsolved: Unsolved {
                is_impossible: false,
                cell: board
                    .cells
                    .iter()
                    .position(|&cell| cell == Cell::Open)
                    .unwrap_or(0),
                neighbors: Vec::new(),
                blamed: Vec::new(),
            },
        };
        if watch.is_some() {
            search
                .tell_of((0..board.cells.len()).filter(|&cell| board.cells[cell].is_solved_for()));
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

struct Search<'a, S: DomainStore> {
    model: &'a Model,
    board: &'a Board,
    heuristics: Heuristics,
    domains: Domains<'a, S>,
    decisions: Vec<Decision>,
    unsolved: Unsolved,
    watch: Watch<'a>,
    /// The mark up to which the watcher knows the changes.
    told: usize,
}

struct Decision {
    cell: usize,
    variant: VariantId,
    mark: usize,
}

impl<S: DomainStore> Search<'_, S> {
    fn run(&mut self, rng: &mut Rng, budget: &mut Budget) -> bool {
        let is_plain = self.board.weights.is_none()
            && self.board.preferred.is_empty()
            && !self.model.weights.clumps()
            && !self.heuristics.least_conflicting;
        let mut restarts = Restarts::default();
        // The cell whose variant failed last. Trying it again first shows soonest whether the
        // cause lies further back.
        let mut last_conflict = None;
        let mut keepers = 0..if self.heuristics.preferred_first {
            self.board.preferred.len()
        } else {
            0
        };
        loop {
            let result = self.domains.propagate(budget.steps);
            if self.watch.is_some() {
                self.tell_of_progress();
            }
            if let Err(Conflict(cell)) = result {
                self.tell(cell, Event::Conflict);
                self.note_conflict(cell);
                self.unsolved.is_impossible = self.decisions.is_empty();
                if self.unsolved.is_impossible || budget.backtracks == 0 {
                    return false;
                }
                budget.backtracks -= 1;
                match restarts.retreat(self.decisions.len()) {
                    Some(count) => {
                        self.undo_decisions(count);
                        last_conflict = None;
                    }
                    None => {
                        let failed = self.backtrack();
                        last_conflict = last_conflict.or(failed);
                    }
                }
                continue;
            }
            if self.domains.steps > budget.steps {
                return false;
            }
            last_conflict = last_conflict.filter(|&cell| self.domains.is_open(cell));
            let keeper = || {
                keepers.find(|&cell| {
                    self.domains.is_open(cell) && self.open_preference(cell).is_some()
                })
            };
            let Some(cell) = last_conflict
                .or_else(keeper)
                .or_else(|| self.domains.next())
            else {
                return true;
            };
            let drawn = if is_plain {
                self.domains.draw(cell, rng)
            } else {
                self.choose(cell, last_conflict.is_some(), rng)
            };
            let Some(variant) = drawn else { return false };
            let mark = self.domains.mark();
            self.decisions.push(Decision {
                cell,
                variant,
                mark,
            });
            self.domains.keep_only(cell, variant);
            self.tell(cell, Event::Chosen(variant));
        }
    }

    #[inline(always)]
    fn tell(&self, cell: usize, event: Event) {
        if let Some(watch) = self.watch {
            watch(self.board.slab.cell(cell), event);
        }
    }

    #[cold]
    fn tell_of(&self, cells: impl Iterator<Item = usize>) {
        for cell in cells.filter(|&cell| !bits::is_empty(self.domains.of(cell))) {
            let only = bits::only_member(self.domains.of(cell));
            self.tell(cell, Event::Holds(only.map(|only| only as VariantId)));
        }
    }

    #[cold]
    fn tell_of_progress(&mut self) {
        self.tell_of(self.domains.changed(self.told..self.domains.mark()));
        self.told = self.domains.mark();
    }

    /// Undoes the latest decisions, and returns the earliest of them.
    fn undo_decisions(&mut self, count: usize) -> Option<Decision> {
        let depth = self.decisions.len().saturating_sub(count);
        let earliest = self.decisions.drain(depth..).next()?;
        self.domains.undo(earliest.mark);
        if self.watch.is_some() {
            self.tell_of(self.domains.changed(earliest.mark..self.told).rev());
            self.told = earliest.mark;
        }
        Some(earliest)
    }

    /// Undoes the last decision, rules out its variant, and returns its cell.
    fn backtrack(&mut self) -> Option<usize> {
        let Decision { cell, variant, .. } = self.undo_decisions(1)?;
        self.domains.forbid(cell, variant);
        Some(cell)
    }

    fn note_conflict(&mut self, cell: usize) {
        self.unsolved.cell = cell;
        self.unsolved.neighbors.clear();
        let neighbors = self.domains.neighbors(cell);
        let only = |other| {
            self.domains
                .decided(other)
                .or(bits::only_member(self.domains.of(other)).map(|only| only as VariantId))
        };
        self.unsolved
            .neighbors
            .extend(neighbors.filter_map(|(side, other)| Some((side, only(other)?))));
    }

    /// A cell's preferred variant, if it can still have that.
    fn open_preference(&self, cell: usize) -> Option<VariantId> {
        let is_open = |&variant: &VariantId| {
            usize::from(variant) < self.model.rules.variants()
                && bits::contains(self.domains.of(cell), variant.into())
        };
        self.board.preferred.get(cell).copied().filter(is_open)
    }

    /// Which variant a cell tries, where a plain draw by weight will not do.
    fn choose(&self, cell: usize, is_retry: bool, rng: &mut Rng) -> Option<VariantId> {
        if let Some(preferred) = self.open_preference(cell) {
            return Some(preferred);
        }
        let weights =
            (self.board.weights.as_ref()).map_or(&*self.model.weights, |map| map.at(cell));
        if is_retry && self.heuristics.least_conflicting {
            let best = self.least_conflicting(cell);
            return match &self.board.weights {
                Some(map) => map.draw_by_weight(cell, &best, &[], rng),
                None => weights.draw(&best, &[], rng),
            };
        }
        let (mut decided, mut count) = ([0; 6], 0);
        if weights.clumps() {
            for (_, variant) in self.decided_neighbors(cell) {
                decided[count] = variant;
                count += 1;
            }
        }
        let (open, decided) = (self.domains.of(cell), &decided[..count]);
        match &self.board.weights {
            Some(map) => map.draw(cell, open, decided, rng),
            None => weights.draw(open, decided, rng),
        }
    }

    /// The open variants that leave the cell's neighbours the most options. Weight 0 still goes last.
    fn least_conflicting(&self, cell: usize) -> Vec<u64> {
        let merit = |variant: usize| {
            let options = self.domains.neighbors(cell).map(|(side, other)| {
                let allowed = self.model.rules.allowed(variant, side);
                bits::members(self.domains.of(other))
                    .filter(|&each| bits::contains(allowed, each))
                    .count()
            });
            (
                self.model.weights.plain()[variant] > 0,
                options.sum::<usize>(),
            )
        };
        let merits = Vec::from_iter(
            bits::members(self.domains.of(cell)).map(|variant| (merit(variant), variant)),
        );
        let most = merits.iter().map(|&(merit, _)| merit).max();
        let mut best = vec![0; self.domains.of(cell).len()];
        for (_, variant) in merits.into_iter().filter(|&(merit, _)| Some(merit) == most) {
            bits::insert(&mut best, variant);
        }
        best
    }

    fn decided_neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, VariantId)> {
        let neighbors = self.domains.neighbors(cell);
        neighbors.filter_map(|(side, other)| Some((side, self.domains.decided(other)?)))
    }
}
