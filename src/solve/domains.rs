//! The variants that are still open in each cell, kept arc consistent unless in haste, with a trail to undo.

mod setup;

use super::{
    Board, CellChoice, Kit, Style,
    agenda::Agenda,
    rank,
    sets::{Facts, Sets, UNDECIDED},
};
use crate::{
    grid::Side,
    random::Stream,
    rules::{VariantId, WeightMap, bits},
};

/// The most cells that one visit changes: one on each side, and a twin.
const MOST_CHANGES: usize = 7;

/// The cell that has no variant left.
pub(super) struct Emptied(pub usize);

pub(super) struct Domains<'a, S: Sets> {
    kit: &'a Kit,
    board: &'a Board,
    sets: &'a mut S,
    links: &'a [u32],
    /// A cell that is not to be solved is empty, so that nothing can change it.
    open: Vec<S::Set>,
    /// As of each cell's last visit.
    variants: Vec<VariantId>,
    /// Each change, as its cell and the set from before. It is longer than `changes`, so that one
    /// can be written before it is known to be one.
    trail: Vec<(u32, S::Set)>,
    changes: usize,
    /// The trail is also the queue: the cells of the changes past this are yet to be visited.
    visited: usize,
    /// A cell that had no variant from the start.
    stillborn: Option<usize>,
    /// A cell with more variants than this narrows no neighbour yet.
    most_visited: Option<usize>,
    order: Order<'a>,
    /// Work done, in at most about one operation on a word each.
    pub steps: u64,
}

struct Order<'a> {
    choice: CellChoice,
    /// A cell goes last if these give each of its open variants weight 0.
    postponing: Option<&'a WeightMap>,
    agenda: Agenda,
    /// All cells before this one are decided.
    cursor: usize,
}

impl<S: Sets> Domains<'_, S> {
    pub fn of(&self, cell: usize) -> &[u64] {
        self.sets.bits(&self.open[cell])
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
        self.variants
            .iter_mut()
            .for_each(|variant| *variant *= VariantId::from(*variant != UNDECIDED));
        self.variants
    }

    pub fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> {
        let sides = self.kit.rules.sides();
        let links = sides.iter().zip(&self.links[cell * sides.len()..]);
        links
            .map(|(&side, &link)| (side, link as usize))
            .filter(|&(_, other)| other < self.board.cells.len())
    }

    /// The best cell to decide, or `None` if all are decided.
    #[inline(always)]
    pub fn next(&mut self) -> Option<usize> {
        if self.order.choice != CellChoice::Scanline {
            return self.order.agenda.first();
        }
        self.order.cursor =
            (self.order.cursor..self.board.cells.len()).find(|&cell| self.is_open(cell))?;
        Some(self.order.cursor)
    }

    /// By the kit's weights, which must not clump.
    #[inline(always)]
    pub fn draw(&mut self, cell: usize, stream: &mut Stream) -> Option<VariantId> {
        self.sets.draw(self.kit, self.open[cell], stream)
    }

    #[inline(always)]
    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        self.change(cell, self.sets.only(variant));
    }

    /// The cell must have another variant.
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        let mut left = self.of(cell).to_vec();
        bits::remove(&mut left, variant.into());
        let left = self.sets.set_of(&left);
        self.change(cell, left);
    }

    /// A point to which [`undo`](Self::undo) can return. All changes must be propagated.
    pub fn mark(&self) -> usize {
        self.changes
    }

    pub fn undo(&mut self, mark: usize) {
        for change in (mark..self.changes).rev() {
            let (cell, set) = (self.trail[change].0 as usize, self.trail[change].1);
            self.open[cell] = set;
            self.order.cursor = self.order.cursor.min(cell);
            self.rank(cell);
        }
        (self.changes, self.visited) = (mark, mark);
    }

    /// Removes every variant that a neighbour leaves no room for. It stops early, with work left,
    /// once `steps` passes `max_steps`.
    #[inline(always)]
    pub fn propagate(&mut self, max_steps: u64) -> Result<(), Emptied> {
        if let Some(cell) = self.stillborn {
            return Err(Emptied(cell));
        }
        let trail = self.trail[..self.changes].iter_mut().map(|(_, set)| set);
        self.sets.tidy(self.open.iter_mut().chain(trail));
        match self.kit.rules.sides().len() {
            4 => self.propagate_on::<4>(max_steps),
            _ => self.propagate_on::<6>(max_steps),
        }
    }

    #[inline(always)]
    fn propagate_on<const SIDES: usize>(&mut self, max_steps: u64) -> Result<(), Emptied> {
        let links = self.links.as_chunks::<SIDES>().0;
        while self.visited < self.changes && self.steps <= max_steps {
            let cell = self.trail[self.visited].0 as usize;
            self.visited += 1;
            if self.skip(cell) {
                continue;
            }
            self.make_room();
            let Facts { allowed, steps, .. } = self.look_at(cell);
            self.steps += u64::from(steps);
            // Whether a neighbour changes cannot be predicted, so this has no branch on it.
            let (open, trail, mut changes) =
                (&mut self.open[..], &mut self.trail[..], self.changes);
            let mut emptied = None;
            let mut narrow = |other: u32, allowed| {
                let before = open[other as usize];
                let after = self.sets.intersection(before, allowed);
                (open[other as usize], trail[changes]) = (after, (other, before));
                changes += usize::from(after != before);
                if (after != before) & (after == S::EMPTY) {
                    emptied = Some(other);
                }
            };
            for (other, allowed) in links[cell].into_iter().zip(allowed) {
                narrow(other, allowed);
            }
            self.changes = changes;
            if let Some(&twin) = self.board.twins.get(cell).filter(|_| emptied.is_none()) {
                emptied = (!self.narrow(twin as usize, self.open[cell])).then_some(twin);
            }
            if let Some(other) = emptied {
                return Err(Emptied(other as usize));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn rank(&mut self, cell: usize) {
        if !self.skip(cell) {
            self.look_at(cell);
        }
    }

    /// Ranks a cell by its number of variants alone, if it has too many to be visited.
    #[inline(always)]
    fn skip(&mut self, cell: usize) -> bool {
        let Some(most) = self.most_visited else {
            return false;
        };
        let count = self.sets.count(self.open[cell]);
        if count > most {
            self.variants[cell] = UNDECIDED;
            self.set_rank(cell, self.kit.ranks.of_count(count));
        }
        count > most
    }

    /// Notes a cell's variant and rank. It must not be empty.
    #[inline(always)]
    fn look_at(&mut self, cell: usize) -> Facts<S::Set> {
        let facts = *self.sets.facts(self.kit, self.open[cell]);
        self.variants[cell] = facts.variant;
        self.set_rank(cell, facts.ranks);
        facts
    }

    #[inline(always)]
    fn set_rank(&mut self, cell: usize, ranks: [u8; 2]) {
        let mut rank = ranks[usize::from(self.order.choice == CellChoice::FewestOptions)];
        if let Some(map) = self.order.postponing
            && bits::is_subset(self.of(cell), map.at(cell).zeros())
        {
            rank = rank.max(rank::POSTPONED);
        }
        self.order.agenda.set_rank(cell, rank);
    }

    /// Returns `false` if that empties the cell.
    fn narrow(&mut self, cell: usize, allowed: S::Set) -> bool {
        let after = self.sets.intersection(self.open[cell], allowed);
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
