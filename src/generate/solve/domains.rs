//! The domain of each cell, which is the set of variants that it may still take, and the
//! propagation that keeps domains in step.
//!
//! Propagation is the AC-3 algorithm over cells. When a cell's domain has changed, the cell is
//! *visited*: each neighbour loses the variants that nothing in the cell allows beside it, and a
//! neighbour that changed is visited in its turn. In a *lazy* search a visit is skipped while the
//! cell's domain is large, so the domains are only nearly arc consistent.
//!
//! Every change is logged on a *trail*, with the domain from before. The trail has two uses. Read
//! backwards, it undoes decisions. Read forwards, it is the queue of cells to visit:
//!
//! ```text
//! trail:  | visited already | waiting for a visit | spare room |
//!         0              visited               changes
//! ```
//!
//! A visit also gives the cell its priority for being decided, and puts it last among the cells of
//! that priority. So the order of visits decides which cell is drawn next, and is frozen, even
//! though any order would reach the same domains. Even a second visit that seems needless moves a
//! cell in the queue.

mod setup;

use std::ops::Range;

use super::{
    Board, CellChoice, Model,
    priority::{self, PriorityPair},
    queue::CellQueue,
    store::{DomainInfo, DomainStore, UNDECIDED},
};
use crate::generate::{
    grid::{Axes, Side},
    math::random::Rng,
    rules::{VariantId, WeightMap, bits},
};

/// The most changes that one visit makes: one on each side, and one to a twin.
const MOST_CHANGES_IN_A_VISIT: usize = Axes::MAX_SIDES + 1;

/// Propagation failed: the cell with this index has no variant left.
pub(crate) struct Conflict(pub(super) usize);

/// The state of a search on one board. Cells are named by their index in the board.
pub(crate) struct Domains<'a, S: DomainStore> {
    model: &'a Model,
    board: &'a Board,
    store: &'a mut S,
    /// For each cell, the cell across each of its sides.
    adjacency: &'a [u32],
    /// The domain of each cell, and one more that stands for every cell off the board.
    ///
    /// That last domain is empty, and so is the domain of a cell that is fixed or absent. Narrowing
    /// cannot change an empty set, so propagation needs no test for such cells.
    open: Vec<S::Set>,
    /// The variant of each cell as of its last visit, or [`UNDECIDED`]. It is as long as `open`.
    variants: Vec<VariantId>,
    /// Each change, as its cell and the domain from before. Entries from `changes` on are spare
    /// room, so that an entry can be written before it is known whether anything changed.
    trail: Vec<(u32, S::Set)>,
    /// The number of changes on the trail.
    changes: usize,
    /// The number of changes whose cells have been visited.
    visited: usize,
    /// A cell to which the board itself left no variant.
    initial_conflict: Option<usize>,
    /// In a lazy search, a cell with more variants than this does not narrow its neighbours yet.
    most_propagated: Option<usize>,
    order: CellOrder<'a>,
    /// The work done so far. A step is at most about one operation on a word. A caller may add work
    /// of its own.
    pub steps: u64,
}

/// What decides which cell is drawn next.
struct CellOrder<'a> {
    choice: CellChoice,
    /// If present, a cell goes last while these weights give 0 to every variant in its domain.
    postponing_zeros: Option<&'a WeightMap>,
    /// If present, a cell goes last while this guide is indifferent to the variants in its domain.
    /// It is for boards with levels, where the air could otherwise be drawn first and force a wrong
    /// terrain on its column.
    postponing_unguided: Option<&'a WeightMap>,
    queue: CellQueue,
    /// For [`CellChoice::Scanline`]: all cells before this index are decided.
    cursor: usize,
}

impl<S: DomainStore> Domains<'_, S> {
    /// The domain of a cell. It is empty for a cell that is fixed or absent.
    pub fn of(&self, cell: usize) -> &[u64] {
        self.store.bits(&self.open[cell])
    }

    /// Whether a cell is to be solved, and had several variants left at its last visit.
    pub fn is_open(&self, cell: usize) -> bool {
        self.variants[cell] == UNDECIDED && self.open[cell] != S::EMPTY
    }

    /// The variant of a cell that is fixed, or that had only one left at its last visit.
    pub(super) fn decided(&self, cell: usize) -> Option<VariantId> {
        Some(self.variants[cell]).filter(|&variant| variant != UNDECIDED)
    }

    /// The variant of every cell, with 0 for a cell that is absent or undecided.
    pub(super) fn into_variants(mut self) -> Vec<VariantId> {
        // The last entry stands for the cells off the board.
        self.variants.pop();
        for variant in &mut self.variants {
            *variant = if *variant == UNDECIDED { 0 } else { *variant };
        }
        self.variants
    }

    /// The cells of the board that touch a cell, each with the side that it lies on.
    pub fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> {
        let sides = self.model.rules.sides();
        let across = sides.iter().zip(&self.adjacency[cell * sides.len()..]);
        across
            .map(|(&side, &other)| (side, other as usize))
            .filter(|&(_, other)| other < self.board.cells.len())
    }

    /// The cell to decide next, or `None` if all are decided.
    #[inline(always)]
    pub(super) fn next_cell(&mut self) -> Option<usize> {
        if self.order.choice != CellChoice::Scanline {
            return self.order.queue.first();
        }
        let mut rest = self.order.cursor..self.board.cells.len();
        self.order.cursor = rest.find(|&cell| self.is_open(cell))?;
        Some(self.order.cursor)
    }

    /// Draws a variant from a cell's domain by the model's weights, which must not clump. The
    /// domain stays as it is.
    #[inline(always)]
    pub(super) fn draw(&mut self, cell: usize, rng: &mut Rng) -> Option<VariantId> {
        self.store.draw(self.model, self.open[cell], rng)
    }

    /// Decides a cell. Its neighbours learn of that in the next [`propagate`](Self::propagate).
    #[inline(always)]
    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        self.change(cell, self.store.only(variant));
    }

    /// Removes a variant from a cell, which must have another variant. Its neighbours learn of that
    /// in the next [`propagate`](Self::propagate).
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        let mut left = self.of(cell).to_vec();
        bits::remove(&mut left, variant.into());
        let left = self.store.set_of(&left);
        self.change(cell, left);
    }

    /// The present length of the trail. [`undo`](Self::undo) can return to it, if all changes had
    /// been propagated when it was taken.
    pub fn mark(&self) -> usize {
        self.changes
    }

    /// The cell of each change between two marks. Changes that were undone can still be listed
    /// until the next change overwrites them.
    pub(super) fn changed(&self, marks: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        self.trail[marks].iter().map(|&(cell, _)| cell as usize)
    }

    /// Takes back every change since a [`mark`](Self::mark), latest first.
    pub fn undo(&mut self, mark: usize) {
        for change in (mark..self.changes).rev() {
            let (cell, before) = self.trail[change];
            let cell = cell as usize;
            self.open[cell] = before;
            self.order.cursor = self.order.cursor.min(cell);
            self.reprioritize(cell);
        }
        self.changes = mark;
        self.visited = mark;
    }

    /// Visits changed cells until none is left, or until a domain is empty. After a conflict, the
    /// domains are of use only once they are [undone](Self::undo).
    ///
    /// Once `steps` passes `max_steps` this returns `Ok` with work left, so a caller with a limit
    /// must look at `steps`.
    #[inline(always)]
    pub fn propagate(&mut self, max_steps: u64) -> Result<(), Conflict> {
        if let Some(cell) = self.initial_conflict {
            return Err(Conflict(cell));
        }
        let sets_on_trail = self.trail[..self.changes].iter_mut().map(|(_, set)| set);
        self.store.tidy(self.open.iter_mut().chain(sets_on_trail));
        // With the number of sides as a constant, the loop over them is unrolled.
        match self.model.rules.sides().len() {
            4 => self.propagate_on::<4>(max_steps),
            _ => self.propagate_on::<{ Axes::MAX_SIDES }>(max_steps),
        }
    }

    #[inline(always)]
    fn propagate_on<const SIDES: usize>(&mut self, max_steps: u64) -> Result<(), Conflict> {
        let (adjacency, _) = self.adjacency.as_chunks::<SIDES>();
        while self.visited < self.changes && self.steps <= max_steps {
            let cell = self.trail[self.visited].0 as usize;
            self.visited += 1;
            if self.defer_if_large(cell) {
                continue;
            }
            self.make_room();
            let DomainInfo { allowed, steps, .. } = self.refresh(cell);
            self.steps += u64::from(steps);
            self.narrow_neighbors(adjacency[cell], allowed)?;
            // Twins must hold the same variant, so each passes its domain on to the next.
            if let Some(&twin) = self.board.twins.get(cell) {
                self.narrow(twin as usize, self.open[cell])?;
            }
        }
        Ok(())
    }

    /// Narrows the neighbour on each side to the set that is `allowed` there. All sides are
    /// narrowed even if one runs empty, and the last such neighbour is the conflict. The trail must
    /// have room.
    ///
    /// This is the innermost loop of the solver. A processor cannot predict whether a neighbour
    /// changes, so there is no branch on that: a trail entry is always written, and is counted only
    /// if it is a change.
    #[inline(always)]
    fn narrow_neighbors<const SIDES: usize>(
        &mut self,
        neighbors: [u32; SIDES],
        allowed: [S::Set; Axes::MAX_SIDES],
    ) -> Result<(), Conflict> {
        let open = &mut self.open[..];
        let trail = &mut self.trail[..];
        let mut changes = self.changes;
        let mut emptied = None;
        for (neighbor, allowed) in neighbors.into_iter().zip(allowed) {
            let before = open[neighbor as usize];
            let after = self.store.intersection(before, allowed);
            open[neighbor as usize] = after;
            trail[changes] = (neighbor, before);
            changes += usize::from(after != before);
            if (after != before) & (after == S::EMPTY) {
                emptied = Some(neighbor);
            }
        }
        self.changes = changes;
        match emptied {
            Some(neighbor) => Err(Conflict(neighbor as usize)),
            None => Ok(()),
        }
    }

    /// Narrows one cell to the variants in `allowed`. A cell that was empty already, as a fixed
    /// cell is, gives no conflict.
    fn narrow(&mut self, cell: usize, allowed: S::Set) -> Result<(), Conflict> {
        let after = self.store.intersection(self.open[cell], allowed);
        if after == self.open[cell] {
            return Ok(());
        }
        self.change(cell, after);
        if after == S::EMPTY {
            Err(Conflict(cell))
        } else {
            Ok(())
        }
    }

    /// Brings a cell's variant and priority up to date with its domain, without narrowing any
    /// neighbour.
    #[inline(always)]
    fn reprioritize(&mut self, cell: usize) {
        if !self.defer_if_large(cell) {
            self.refresh(cell);
        }
    }

    /// Returns whether a lazy search should skip a cell because its domain is too large. Such a
    /// cell gets its priority here, from the size of its domain alone.
    #[inline(always)]
    fn defer_if_large(&mut self, cell: usize) -> bool {
        let Some(most) = self.most_propagated else {
            return false;
        };
        let count = self.store.count(self.open[cell]);
        let is_large = count > most;
        if is_large {
            self.variants[cell] = UNDECIDED;
            self.set_priority(cell, self.model.priorities.of_count(count));
        }
        is_large
    }

    /// Looks up what is known of a cell's domain, which must not be empty, and records the cell's
    /// variant and priority from that.
    #[inline(always)]
    fn refresh(&mut self, cell: usize) -> DomainInfo<S::Set> {
        let info = *self.store.info(self.model, self.open[cell]);
        self.variants[cell] = info.variant;
        self.set_priority(cell, info.priorities);
        info
    }

    /// Moves a cell to the back of the queue for its priority, or for a later priority if the cell
    /// is to be postponed.
    #[inline(always)]
    fn set_priority(&mut self, cell: usize, priorities: PriorityPair) {
        let mut priority = priorities.under(self.order.choice);
        if let Some(map) = self.order.postponing_zeros
            && bits::is_subset(self.of(cell), map.at(cell).zeros())
        {
            priority = priority.max(priority::POSTPONED);
        }
        if let Some(map) = self.order.postponing_unguided
            && map.is_indifferent(cell, self.of(cell))
        {
            priority = priority.max(priority::POSTPONED);
        }
        self.order.queue.set_priority(cell, priority);
    }

    /// Gives a cell a domain, and logs that on the trail, which also queues the cell for a visit.
    #[inline(always)]
    fn change(&mut self, cell: usize, domain: S::Set) {
        self.make_room();
        let before = std::mem::replace(&mut self.open[cell], domain);
        self.trail[self.changes] = (cell as u32, before);
        self.changes += 1;
    }

    /// Makes sure that the trail has spare room for all the changes of one visit.
    #[inline(always)]
    fn make_room(&mut self) {
        if self.trail.len() < self.changes + MOST_CHANGES_IN_A_VISIT {
            let length = 2 * self.changes + MOST_CHANGES_IN_A_VISIT;
            self.trail.resize(length, (0, S::EMPTY));
        }
    }
}
