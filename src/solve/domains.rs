//! The variants that are still open in each cell, kept arc consistent, with a trail to undo.

use std::collections::VecDeque;

use super::{Board, Cell, Kit};
use crate::{
    grid::Side,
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
    /// Every open cell may hold any variant. Nothing is propagated yet.
    pub fn new(kit: &'a Kit, board: &Board) -> Self {
        let (sides, everything) = (kit.rules.sides(), kit.rules.everything());
        let (count, words) = (board.cells.len(), everything.len());
        let mut links = Vec::with_capacity(count * sides.len());
        for (x, y) in (0..board.height).flat_map(|y| (0..board.width).map(move |x| (x, y))) {
            links.extend(
                sides
                    .iter()
                    .map(|&side| board.link(x, y, side).map_or(NO_LINK, |cell| cell as u32)),
            );
        }
        let mut domains = Self {
            kit,
            words,
            sets: everything.repeat(count),
            links,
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
        for (cell, content) in board.cells.iter().enumerate() {
            match *content {
                Cell::Given(variant) | Cell::Outside(variant) => domains.keep_only(cell, variant),
                Cell::Among(choices) => {
                    let set = domains.change(cell, words);
                    set.fill(0);
                    for &variant in &*board.choices[choices as usize] {
                        bits::insert(set, variant.into());
                    }
                }
                Cell::Absent => domains.keep_only(cell, 0),
                Cell::Open if kit.has_dead_ends => domains.enqueue(cell),
                Cell::Open => {}
            }
        }
        domains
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
        // With sizes known at compile time, the sets stay in registers.
        let result = match (self.words, self.scratch.len()) {
            (1, 4) => self.propagate_with(1, &mut [0; 4], max_steps),
            (2, 8) => self.propagate_with(2, &mut [0; 8], max_steps),
            (3, 12) => self.propagate_with(3, &mut [0; 12], max_steps),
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
