//! The domain of each cell: the variants that are still open in it.
//!
//! Propagation keeps the domains arc consistent, or nearly so if it is lazy. Every change goes on
//! a trail, so that it can be undone.

use super::{
    Board, Cell, CellChoice, Heuristics, Model,
    adjacency::Adjacency,
    priority,
    queue::CellQueue,
    store::{DomainInfo, DomainStore, UNDECIDED},
};
use crate::generate::{
    grid::Side,
    math::random::Rng,
    rules::{VariantId, WeightMap, bits},
};

/// The most cells that one visit changes: one on each side, and a twin.
const MOST_CHANGES: usize = 7;
/// Room on the trail from the start.
const CHANGES_PER_CELL: usize = 2;
const STEPS_PER_CELL: u64 = 100;

/// The cell that has no variant left.
pub(crate) struct Conflict(pub usize);

pub(crate) struct Domains<'a, S: DomainStore> {
    model: &'a Model,
    board: &'a Board,
    store: &'a mut S,
    adjacency: &'a [u32],
    /// A cell that is not to be solved is empty, so that nothing can change it. So is one more
    /// entry at the end, which stands for any cell beyond the board.
    open: Vec<S::Set>,
    /// As of each cell's last visit. It has that further entry too.
    variants: Vec<VariantId>,
    /// Each change, as its cell and the set from before. It is longer than `changes`, so that one
    /// can be written before it is known to be one.
    trail: Vec<(u32, S::Set)>,
    changes: usize,
    /// The trail is also the queue: the cells of the changes past this are yet to be visited.
    visited: usize,
    /// A cell that had no variant from the start.
    initial_conflict: Option<usize>,
    /// A cell with more variants than this narrows no neighbour yet.
    most_propagated: Option<usize>,
    order: Order<'a>,
    /// Work done, in at most about one operation on a word each.
    pub steps: u64,
}

struct Order<'a> {
    choice: CellChoice,
    /// A cell goes last if these give each of its open variants weight 0.
    postponing: Option<&'a WeightMap>,
    /// So does a cell if this guide is indifferent to its open variants. Otherwise the air could be drawn
    /// first, and force a wrong terrain on its column.
    guiding_columns: Option<&'a WeightMap>,
    queue: CellQueue,
    /// All cells before this one are decided.
    cursor: usize,
}

impl<S: DomainStore> Domains<'_, S> {
    pub fn of(&self, cell: usize) -> &[u64] {
        self.store.bits(&self.open[cell])
    }

    /// Whether the cell is one to solve, and has several variants left.
    pub fn is_open(&self, cell: usize) -> bool {
        self.variants[cell] == UNDECIDED && self.open[cell] != S::EMPTY
    }

    pub fn decided(&self, cell: usize) -> Option<VariantId> {
        Some(self.variants[cell]).filter(|&variant| variant != UNDECIDED)
    }

    /// The variant of every cell, or 0 where there is none.
    pub fn into_variants(mut self) -> Vec<VariantId> {
        self.variants.pop();
        for variant in &mut self.variants {
            *variant = if *variant == UNDECIDED { 0 } else { *variant };
        }
        self.variants
    }

    pub fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> {
        let sides = self.model.rules.sides();
        let adjacency = sides.iter().zip(&self.adjacency[cell * sides.len()..]);
        adjacency
            .map(|(&side, &link)| (side, link as usize))
            .filter(|&(_, other)| other < self.board.cells.len())
    }

    /// The best cell to decide, or `None` if all are decided.
    #[inline(always)]
    pub fn next(&mut self) -> Option<usize> {
        if self.order.choice != CellChoice::Scanline {
            return self.order.queue.first();
        }
        self.order.cursor =
            (self.order.cursor..self.board.cells.len()).find(|&cell| self.is_open(cell))?;
        Some(self.order.cursor)
    }

    /// By the model's weights, which must not clump.
    #[inline(always)]
    pub fn draw(&mut self, cell: usize, rng: &mut Rng) -> Option<VariantId> {
        self.store.draw(self.model, self.open[cell], rng)
    }

    #[inline(always)]
    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        self.change(cell, self.store.only(variant));
    }

    /// The cell must have another variant.
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        let mut left = self.of(cell).to_vec();
        bits::remove(&mut left, variant.into());
        let left = self.store.set_of(&left);
        self.change(cell, left);
    }

    /// A point to which [`undo`](Self::undo) can return. All changes must be propagated.
    pub fn mark(&self) -> usize {
        self.changes
    }

    /// The cells of the changes between two marks. Those that were undone are still known until the next change.
    pub fn changed(&self, marks: std::ops::Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        self.trail[marks].iter().map(|&(cell, _)| cell as usize)
    }

    pub fn undo(&mut self, mark: usize) {
        for change in (mark..self.changes).rev() {
            let (cell, set) = (self.trail[change].0 as usize, self.trail[change].1);
            self.open[cell] = set;
            self.order.cursor = self.order.cursor.min(cell);
            self.reprioritize(cell);
        }
        (self.changes, self.visited) = (mark, mark);
    }

    /// Removes every variant that a neighbour leaves no room for. It stops early, with work left,
    /// once `steps` passes `max_steps`.
    #[inline(always)]
    pub fn propagate(&mut self, max_steps: u64) -> Result<(), Conflict> {
        if let Some(cell) = self.initial_conflict {
            return Err(Conflict(cell));
        }
        let trail = self.trail[..self.changes].iter_mut().map(|(_, set)| set);
        self.store.tidy(self.open.iter_mut().chain(trail));
        match self.model.rules.sides().len() {
            4 => self.propagate_on::<4>(max_steps),
            _ => self.propagate_on::<6>(max_steps),
        }
    }

    #[inline(always)]
    fn propagate_on<const SIDES: usize>(&mut self, max_steps: u64) -> Result<(), Conflict> {
        let adjacency = self.adjacency.as_chunks::<SIDES>().0;
        while self.visited < self.changes && self.steps <= max_steps {
            let cell = self.trail[self.visited].0 as usize;
            self.visited += 1;
            if self.defer_if_large(cell) {
                continue;
            }
            self.make_room();
            let DomainInfo { allowed, steps, .. } = self.look_at(cell);
            self.steps += u64::from(steps);
            // Whether a neighbour changes cannot be predicted, so this has no branch on it.
            let (open, trail, mut changes) =
                (&mut self.open[..], &mut self.trail[..], self.changes);
            let mut conflict = None;
            let mut narrow = |other: u32, allowed| {
                let before = open[other as usize];
                let after = self.store.intersection(before, allowed);
                (open[other as usize], trail[changes]) = (after, (other, before));
                changes += usize::from(after != before);
                if (after != before) & (after == S::EMPTY) {
                    conflict = Some(other);
                }
            };
            for (other, allowed) in adjacency[cell].into_iter().zip(allowed) {
                narrow(other, allowed);
            }
            self.changes = changes;
            if let Some(other) = conflict {
                return Err(Conflict(other as usize));
            }
            if let Some(&twin) = self.board.twins.get(cell)
                && !self.narrow(twin as usize, self.open[cell])
            {
                return Err(Conflict(twin as usize));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn reprioritize(&mut self, cell: usize) {
        if !self.defer_if_large(cell) {
            self.look_at(cell);
        }
    }

    /// Whether a cell has too many variants to be propagated yet. If so, their number alone gives it
    /// its priority.
    #[inline(always)]
    fn defer_if_large(&mut self, cell: usize) -> bool {
        let Some(most) = self.most_propagated else {
            return false;
        };
        let count = self.store.count(self.open[cell]);
        if count > most {
            self.variants[cell] = UNDECIDED;
            self.set_priority(cell, self.model.priorities.of_count(count));
        }
        count > most
    }

    /// Notes a cell's variant and priority. It must not be empty.
    #[inline(always)]
    fn look_at(&mut self, cell: usize) -> DomainInfo<S::Set> {
        let info = *self.store.info(self.model, self.open[cell]);
        self.variants[cell] = info.variant;
        self.set_priority(cell, info.priorities);
        info
    }

    #[inline(always)]
    fn set_priority(&mut self, cell: usize, priorities: [u8; 2]) {
        let mut priority = priorities[usize::from(self.order.choice == CellChoice::FewestOptions)];
        if let Some(map) = self.order.postponing
            && bits::is_subset(self.of(cell), map.at(cell).zeros())
        {
            priority = priority.max(priority::POSTPONED);
        }
        if self
            .order
            .guiding_columns
            .is_some_and(|map| map.is_indifferent(cell, self.of(cell)))
        {
            priority = priority.max(priority::POSTPONED);
        }
        self.order.queue.set_priority(cell, priority);
    }

    /// Returns `false` if that empties the cell.
    fn narrow(&mut self, cell: usize, allowed: S::Set) -> bool {
        let after = self.store.intersection(self.open[cell], allowed);
        let is_change = after != self.open[cell];
        if is_change {
            self.change(cell, after);
        }
        !(is_change && after == S::EMPTY)
    }

    #[inline(always)]
    fn change(&mut self, cell: usize, set: S::Set) {
        self.make_room();
        self.trail[self.changes] = (cell as u32, std::mem::replace(&mut self.open[cell], set));
        self.changes += 1;
    }

    #[inline(always)]
    fn make_room(&mut self) {
        if self.trail.len() < self.changes + MOST_CHANGES {
            self.trail
                .resize(2 * self.changes + MOST_CHANGES, (0, S::EMPTY));
        }
    }
}

impl<'a, S: DomainStore> Domains<'a, S> {
    /// Every open cell may hold any variant of its level that fits the tiles outside. Nothing more is
    /// propagated yet.
    pub fn new(
        model: &'a Model,
        board: &'a Board,
        store: &'a mut S,
        adjacency: &'a Adjacency,
        heuristics: Heuristics,
    ) -> Self {
        let (rules, count) = (&model.rules, board.cells.len());
        let on_levels = Vec::from_iter(
            (0..rules.level_count()).map(|level| store.set_of(&rules.drawable(level))),
        );
        let most_propagated = heuristics
            .most_propagated
            .filter(|_| model.gains_by_laziness());
        let priorities = match store.count(on_levels[0]) {
            0 => [priority::DECIDED; 2],
            count if most_propagated.is_some_and(|most| count > most) => {
                model.priorities.of_count(count)
            }
            _ => store.info(model, on_levels[0]).priorities,
        };
        let first_priority =
            priorities[usize::from(heuristics.choice == CellChoice::FewestOptions)];
        let mut domains = Self {
            model,
            board,
            store,
            adjacency: &adjacency.cells,
            open: on_levels.repeat(board.slab.window.area()),
            variants: vec![UNDECIDED; count + 1],
            trail: vec![(0, S::EMPTY); CHANGES_PER_CELL * count],
            changes: 0,
            visited: 0,
            initial_conflict: on_levels.iter().position(|&set| set == S::EMPTY),
            most_propagated,
            order: Order {
                choice: heuristics.choice,
                postponing: board.weights.as_ref().filter(|_| heuristics.zeros_last),
                guiding_columns: board
                    .weights
                    .as_ref()
                    .filter(|_| board.is_guided() && !rules.is_flat()),
                queue: CellQueue::new(count, first_priority),
                cursor: 0,
            },
            steps: count as u64 * STEPS_PER_CELL,
        };
        domains.open.push(S::EMPTY);
        if rules.has_reserved() {
            domains.admit_reserved();
        }
        if domains.initial_conflict.is_none() {
            domains.take_cells();
            domains.take_limits(adjacency);
        }
        domains
    }

    /// A variant that is never drawn may still be among a cell's choices.
    fn admit_reserved(&mut self) {
        for (cell, content) in self.board.cells.iter().enumerate() {
            if let Cell::Given(_) | Cell::Among(_) = content {
                self.open[cell] = self
                    .store
                    .set_of(self.model.rules.on_level(cell % self.board.slab.levels));
            }
        }
    }

    /// Gives each cell its first priority, and takes out those that are not to be solved.
    fn take_cells(&mut self) {
        // The queue began with every cell at the priority of an untouched one. That is right for an
        // open cell if the rules narrow nothing by themselves, and all cells weigh alike.
        let open_cells_are_right = self.model.is_consistent
            && self.order.postponing.is_none()
            && self.store.count(self.open[0]) > 1;
        for (cell, &content) in self.board.cells.iter().enumerate() {
            match content {
                Cell::Open if open_cells_are_right => {}
                Cell::Absent => self.leave_out(cell, UNDECIDED),
                Cell::Fixed(variant) => self.leave_out(cell, variant),
                _ if self.model.is_consistent => self.reprioritize(cell),
                // A change to what it is gets the cell visited.
                _ => self.change(cell, self.open[cell]),
            }
        }
    }

    fn leave_out(&mut self, cell: usize, variant: VariantId) {
        (self.open[cell], self.variants[cell]) = (S::EMPTY, variant);
        self.order.queue.set_priority(cell, priority::DECIDED);
    }

    fn take_limits(&mut self, adjacency: &Adjacency) {
        let (rules, mut padded) = (&self.model.rules, Vec::new());
        for (cell, &content) in self
            .board
            .cells
            .iter()
            .enumerate()
            .filter(|(_, content)| **content != Cell::Open)
        {
            match content {
                Cell::Open | Cell::Absent => {}
                Cell::Given(variant) => self.limit(cell, self.store.only(variant)),
                Cell::Among(choices) => {
                    padded.clear();
                    padded.extend_from_slice(self.board.set(choices));
                    padded.resize(rules.on_level(0).len(), 0);
                    let set = self.store.set_of(&padded);
                    self.limit(cell, set);
                }
                Cell::Fixed(variant) => {
                    let allowed = self
                        .store
                        .info(self.model, self.store.only(variant))
                        .allowed;
                    let sides = rules.sides().len();
                    for (&other, allowed) in
                        adjacency.cells[cell * sides..][..sides].iter().zip(allowed)
                    {
                        self.limit(other as usize, allowed);
                    }
                }
            }
        }
        for &(cell, side, beyond) in &adjacency.at_steps {
            let slab = &self.board.slab;
            let beside = slab.window.cell(cell / slab.levels).neighbor(side);
            if let Some(column) = slab.window.index(beside)
                && self.board.cells[column * slab.levels] != Cell::Absent
                && let Some(fill) = rules.fill(beyond)
            {
                let allowed = self
                    .store
                    .set_of(rules.allowed(fill.into(), side.opposite()));
                self.limit(cell, allowed);
            }
        }
    }

    fn limit(&mut self, cell: usize, allowed: S::Set) {
        if !self.narrow(cell, allowed) {
            self.initial_conflict = self.initial_conflict.or(Some(cell));
        }
    }
}
