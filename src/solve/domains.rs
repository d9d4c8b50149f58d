//! The variants that are still open in each cell, kept arc consistent, with a trail to undo.

use std::collections::VecDeque;

use super::{Board, Cell, Kit};
use crate::{
    grid::{Found, Side},
    rules::{VariantId, bits},
};

const NO_LINK: u32 = u32::MAX;
/// The cost of visiting a cell, beside that of its words.
const STEPS_PER_VISIT: u64 = 30;

/// The cell that has no variant left.
pub(super) struct Emptied(pub usize);

pub(super) struct Domains<'a> {
    kit: &'a Kit,
    words: usize,
    sets: Vec<u64>,
    /// The cell across each side of each cell.
    links: Vec<u32>,
    twins: &'a [u32],
    /// A cell that had no variant from the start.
    stillborn: Option<usize>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// Cells as they were before a change, their sets in `trail_sets`.
    trail: Vec<u32>,
    trail_sets: Vec<u64>,
    /// A cell goes on the trail once an epoch. A new one begins at every mark and undo.
    saved_in: Vec<u64>,
    epoch: u64,
    /// The cells that changed since this was last cleared.
    pub changed: Vec<u32>,
    /// Work done, in about one operation on a word each.
    pub steps: u64,
    scratch: Vec<u64>,
}

impl<'a> Domains<'a> {
    /// Every open cell may hold any variant of its level. Nothing is propagated yet.
    pub fn new(kit: &'a Kit, board: &'a Board) -> Self {
        let (rules, slab) = (&kit.rules, &board.slab);
        let (sides, count, words) = (rules.sides(), board.cells.len(), rules.on_level(0).len());
        let mut domains = Self {
            kit,
            words,
            sets: rules.levels().sets.concat().repeat(slab.window.area()),
            links: Vec::with_capacity(count * sides.len()),
            twins: &board.twins,
            stillborn: None,
            queue: VecDeque::new(),
            is_queued: vec![false; count],
            trail: Vec::new(),
            trail_sets: Vec::new(),
            saved_in: vec![0; count],
            epoch: 0,
            changed: Vec::new(),
            steps: count as u64 * (2 * STEPS_PER_VISIT + words as u64),
            scratch: vec![0; sides.len() * words],
        };
        let columns =
            (0..slab.window.height).flat_map(|y| (0..slab.window.width).map(move |x| (x, y)));
        let places = columns.flat_map(|(x, y)| (0..slab.levels).map(move |level| (x, y, level)));
        for (cell, place) in places.enumerate() {
            match board.cells[cell] {
                Cell::Outside(variant) => domains.keep_only(cell, variant),
                Cell::Absent => domains.keep_only(cell, 0),
                Cell::Given(variant) => domains.keep_some(cell, &[variant]),
                Cell::Among(choices) => domains.keep_some(cell, &board.choices[choices as usize]),
                Cell::Open if kit.has_dead_ends || !rules.is_flat() => domains.enqueue(cell),
                Cell::Open => {}
            }
            for &side in sides {
                let found = board.link(place, side);
                domains.links.push(if let Found::Cell(other) = found {
                    other as u32
                } else {
                    NO_LINK
                });
                if let Some(fill) = rules.fill(found).filter(|_| side.rise() == 0) {
                    domains.narrow(cell, rules.allowed(fill.into(), side.opposite()));
                }
            }
        }
        domains
    }

    fn keep_some(&mut self, cell: usize, variants: &[VariantId]) {
        let mut set = vec![0; self.words];
        variants
            .iter()
            .for_each(|&variant| bits::insert(&mut set, variant.into()));
        self.narrow(cell, &set);
    }

    fn narrow(&mut self, cell: usize, allowed: &[u64]) {
        if !bits::intersect(self.change(cell, self.words), allowed) {
            self.stillborn = self.stillborn.or(Some(cell));
        }
    }

    pub fn len(&self) -> usize {
        self.is_queued.len()
    }

    pub fn of(&self, cell: usize) -> &[u64] {
        &self.sets[cell * self.words..][..self.words]
    }

    /// The cell's variant, if only one is left.
    pub fn decided(&self, cell: usize) -> Option<VariantId> {
        bits::only_member(self.of(cell)).map(|variant| variant as VariantId)
    }

    pub fn neighbors(&self, cell: usize) -> impl Iterator<Item = (Side, usize)> {
        let sides = self.kit.rules.sides();
        let links = sides.iter().zip(&self.links[cell * sides.len()..]);
        links
            .filter(|(_, link)| **link != NO_LINK)
            .map(|(&side, &link)| (side, link as usize))
    }

    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        let set = self.change(cell, self.words);
        set.fill(0);
        bits::insert(set, variant.into());
    }

    /// The cell must have another variant.
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        bits::remove(self.change(cell, self.words), variant.into());
    }

    /// A point to which [`undo`](Self::undo) can return.
    pub fn mark(&mut self) -> usize {
        self.epoch += 1;
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.epoch += 1;
        let saved = self.trail[mark..]
            .iter()
            .zip(self.trail_sets[mark * self.words..].chunks(self.words));
        for (&cell, set) in saved.rev() {
            self.sets[cell as usize * self.words..][..self.words].copy_from_slice(set);
            self.changed.push(cell);
        }
        self.trail.truncate(mark);
        self.trail_sets.truncate(mark * self.words);
    }

    /// Removes every variant that a neighbour leaves no room for. It stops early, with work left,
    /// once `steps` passes `max_steps`.
    pub fn propagate(&mut self, max_steps: u64) -> Result<(), Emptied> {
        if let Some(cell) = self.stillborn {
            return Err(Emptied(cell));
        }
        // With sizes known at compile time, the sets stay in registers.
        let result = match (self.words, self.scratch.len()) {
            (1, 4) => self.propagate_with(1, &mut [0; 4], max_steps),
            (2, 8) => self.propagate_with(2, &mut [0; 8], max_steps),
            (3, 12) => self.propagate_with(3, &mut [0; 12], max_steps),
            (1, 6) => self.propagate_with(1, &mut [0; 6], max_steps),
            (2, 12) => self.propagate_with(2, &mut [0; 12], max_steps),
            (words, _) => {
                let mut scratch = std::mem::take(&mut self.scratch);
                let result = self.propagate_with(words, &mut scratch, max_steps);
                self.scratch = scratch;
                result
            }
        };
        for cell in self.queue.drain(..) {
            self.is_queued[cell as usize] = false;
        }
        result
    }

    #[inline(always)]
    fn propagate_with(
        &mut self,
        words: usize,
        allowed: &mut [u64],
        max_steps: u64,
    ) -> Result<(), Emptied> {
        let sides = allowed.len() / words;
        while self.steps <= max_steps
            && let Some(cell) = self.queue.pop_front()
        {
            let cell = cell as usize;
            self.is_queued[cell] = false;
            self.steps += STEPS_PER_VISIT + allowed.len() as u64;
            self.steps += self
                .kit
                .support
                .of(&self.sets[cell * words..][..words], allowed);
            for (side, allowed) in allowed.chunks_exact(words).enumerate() {
                let link = self.links[cell * sides + side];
                if link == NO_LINK {
                    continue;
                }
                let other = link as usize;
                if !bits::is_subset(&self.sets[other * words..][..words], allowed)
                    && !bits::intersect(self.change(other, words), allowed)
                {
                    return Err(Emptied(other));
                }
            }
            if let Some(twin) = self.twins.get(cell).map(|&twin| twin as usize) {
                let own = &mut allowed[..words];
                own.copy_from_slice(self.of(cell));
                if !bits::is_subset(self.of(twin), own)
                    && !bits::intersect(self.change(twin, words), own)
                {
                    return Err(Emptied(twin));
                }
            }
        }
        Ok(())
    }

    /// A cell's set, saved and queued because it is about to shrink.
    #[inline(always)]
    fn change(&mut self, cell: usize, words: usize) -> &mut [u64] {
        if self.saved_in[cell] != self.epoch {
            self.saved_in[cell] = self.epoch;
            self.trail.push(cell as u32);
            self.trail_sets
                .extend_from_slice(&self.sets[cell * words..][..words]);
            self.changed.push(cell as u32);
        }
        self.enqueue(cell);
        &mut self.sets[cell * words..][..words]
    }

    #[inline(always)]
    fn enqueue(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_queued[cell], true) {
            self.queue.push_back(cell as u32);
        }
    }
}
