//! Domains for rules in which most variants have only a few neighbours, as the rules of a painted
//! map do.
//!
//! Under such rules hardly any set of variants is met twice, so remembering facts about sets, as
//! [`Domains`](super::Domains) does, would gain nothing. This propagation works on the variants
//! themselves, and saves work in two ways:
//!
//! - A cell that has lost only a few variants passes on just the loss. Its neighbours then check
//!   only the variants that a lost one supported.
//! - The cells with the fewest variants are visited first, which finds a conflict soonest.
//!
//! There is no trail. Changes are made in *batches*: [`SparseDomains::settle`] propagates a batch,
//! and keeps or undoes it whole.
//!
//! Every way to arc consistency ends in the same domains, so the order of visits moves no tile by
//! itself. But it decides the count of steps, which is frozen.

use std::collections::VecDeque;

use super::{Board, Cell, propagator::nonzero_words};
use crate::generate::{
    grid::Side,
    rules::{MAX_VARIANTS, Rules, VariantId, bits},
};

/// The number of sides. A side is known here by its index in [`Side::COMPASS`].
const SIDES: usize = Side::COMPASS.len();
/// In place of a neighbour where a cell has none.
const NO_NEIGHBOR: u32 = u32::MAX;
/// There is a queue for each doubling of the size of a domain.
const QUEUES: usize = MAX_VARIANTS.ilog2() as usize + 1;
const NOT_QUEUED: u8 = u8::MAX;
const STEPS_PER_VISIT: u64 = 100;
/// The steps for each variant that a visit passes on.
const STEPS_PER_VARIANT: u64 = 16;

/// Planar rules, with each allowed set as a list of only its words that are not 0.
pub(crate) struct SparseRules {
    /// For each side of each variant, where its list starts in `words`. One more entry ends the
    /// last list.
    starts: Vec<u32>,
    /// Each word, after its index in the set.
    words: Vec<(u32, u64)>,
    /// The set of all usable variants.
    everything: Vec<u64>,
    /// `everything` without the reserved variants.
    drawable: Vec<u64>,
}

impl SparseRules {
    pub(super) fn new(rules: &Rules) -> Self {
        let mut starts = vec![0];
        let mut words = Vec::new();
        for variant in 0..rules.variants() {
            for side in Side::COMPASS {
                words.extend(nonzero_words(rules.allowed(variant, side)));
                starts.push(words.len() as u32);
            }
        }
        Self {
            starts,
            words,
            everything: rules.everything(),
            drawable: rules.drawable(0).into(),
        }
    }

    /// The list of words of the set that may stand on `side` of `variant`.
    #[inline]
    fn allowed(&self, variant: usize, side: usize) -> &[(u32, u64)] {
        let list = SIDES * variant + side;
        &self.words[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    /// Whether `domain` has a variant that may stand on `side` of `variant`.
    #[inline]
    fn is_supported(&self, variant: usize, side: usize, domain: &[u64]) -> bool {
        let mut words = self.allowed(variant, side).iter();
        words.any(|&(index, word)| domain[index as usize] & word != 0)
    }

    /// Of the variants in `suspects`, which is the word at `index` of a set, those that `domain`
    /// does not support on their `side`.
    #[inline(always)]
    fn unsupported(&self, index: usize, mut suspects: u64, side: usize, domain: &[u64]) -> u64 {
        let mut unsupported = 0;
        while suspects != 0 {
            let bit = suspects.trailing_zeros() as usize;
            unsupported |= u64::from(!self.is_supported(64 * index + bit, side, domain)) << bit;
            suspects &= suspects - 1;
        }
        unsupported
    }
}

/// The domains of a planar board, whose rules must have no dead ends. Cells are named by their
/// index in the board.
pub(crate) struct SparseDomains<'a> {
    rules: &'a SparseRules,
    /// The number of words in a domain.
    words: usize,
    /// For each cell, its neighbours clockwise from the north, with `u32::MAX` where it has none.
    /// An absent cell is nobody's neighbour.
    pub neighbors: Vec<[u32; SIDES]>,
    /// The domain of each cell, end to end. None is ever empty.
    open: Vec<u64>,
    /// The size of each domain.
    counts: Vec<u16>,
    /// The variant of each cell whose domain has only one. For other cells it is stale.
    variants: Vec<VariantId>,
    /// The domain that each cell had at its last visit, which is what its neighbours know of it.
    at_last_visit: Vec<u64>,
    /// The cells that wait for a visit. Queue `n` is for domains of `2^n` variants or more, up to
    /// the next queue's.
    queues: [VecDeque<u32>; QUEUES],
    /// For each cell, the queue that it waits in, or [`NOT_QUEUED`].
    queued_in: Vec<u8>,
    /// The cells that the present batch has changed.
    changed: Vec<u32>,
    /// For each cell, whether it is in `changed`.
    is_changed: Vec<bool>,
    /// The domain that each of `changed` had before the batch, end to end.
    before_batch: Vec<u64>,
    /// The variants that the present visit passes on.
    passed_on: Vec<VariantId>,
    /// Room in which a cell's next domain is built.
    next_domain: Vec<u64>,
    /// The work done so far, in steps. A caller may add work of its own.
    pub steps: u64,
}

/// Which variants a visited cell passes on to its neighbours.
#[derive(Clone, Copy, PartialEq)]
enum PassedOn {
    /// The variants that it has left. A neighbour keeps only what one of these allows.
    Remaining,
    /// The variants that it has lost since its last visit. A neighbour checks only what one of
    /// these allowed.
    Lost,
}

impl<'a> SparseDomains<'a> {
    /// Makes room for the domains of a board. Call [`reset`](Self::reset) before anything else.
    pub fn new(rules: &'a SparseRules, board: &Board) -> Self {
        let count = board.cells.len();
        let words = rules.everything.len();
        let is_present = |cell: usize| board.cells[cell] != Cell::Absent;
        let neighbor = |cell: usize, side: Side| {
            let (x, y) = side.offset();
            match board.shifted(cell, x, y) {
                Some(other) if is_present(cell) && is_present(other) => other as u32,
                _ => NO_NEIGHBOR,
            }
        };
        let neighbors_of = |cell: usize| Side::COMPASS.map(|side| neighbor(cell, side));
        Self {
            rules,
            words,
            neighbors: (0..count).map(neighbors_of).collect(),
            open: vec![0; count * words],
            counts: vec![0; count],
            variants: vec![0; count],
            at_last_visit: vec![0; count * words],
            queues: Default::default(),
            queued_in: vec![NOT_QUEUED; count],
            changed: Vec::new(),
            is_changed: vec![false; count],
            before_batch: Vec::new(),
            passed_on: Vec::new(),
            next_domain: vec![0; words],
            steps: 0,
        }
    }

    /// Starts afresh, and propagates. A cell that the board neither fixes nor gives takes the
    /// variant that `decided` has for it, or else is as open as the board allows. Returns `false`
    /// if that leaves some cell no variant.
    pub fn reset(&mut self, board: &Board, decided: impl Fn(usize) -> Option<VariantId>) -> bool {
        let SparseRules {
            everything,
            drawable,
            ..
        } = self.rules;
        for domains in [&mut self.open, &mut self.at_last_visit] {
            for domain in domains.chunks_mut(self.words) {
                domain.copy_from_slice(everything);
            }
        }
        self.counts.fill(bits::count(everything) as u16);
        self.variants.fill(first_variant(everything));

        let has_reserved = drawable != everything;
        let mut all_have_variants = !bits::is_empty(everything);
        for (cell, &content) in board.cells.iter().enumerate() {
            match (content, decided(cell)) {
                (Cell::Fixed(variant) | Cell::Given(variant), _) | (_, Some(variant)) => {
                    self.keep_only(cell, variant);
                }
                (Cell::Absent, _) => self.keep_only(cell, 0),
                (Cell::Among(choices), _) => {
                    all_have_variants &= self.keep_among(cell, board.set(choices));
                }
                (Cell::Open, _) if has_reserved => {
                    all_have_variants &= self.keep_among(cell, drawable);
                }
                (Cell::Open, _) => {}
            }
        }
        self.settle() && all_have_variants
    }

    /// Gives a cell the usable variants of `choices` as its domain. If there are none, this changes
    /// nothing and returns `false`.
    fn keep_among(&mut self, cell: usize, choices: &[u64]) -> bool {
        self.next_domain.fill(0);
        bits::unite(&mut self.next_domain, choices);
        let has_variants = bits::intersect(&mut self.next_domain, &self.rules.everything);
        if has_variants {
            self.take_next_domain(cell);
        }
        has_variants
    }

    /// The domain of a cell.
    #[inline]
    pub fn of(&self, cell: usize) -> &[u64] {
        &self.open[cell * self.words..][..self.words]
    }

    /// Whether a cell has several variants left.
    #[inline]
    pub fn is_open(&self, cell: usize) -> bool {
        self.counts[cell] > 1
    }

    /// Whether a cell's domain has `variant`, which may be any number, even one that is no variant.
    #[inline]
    pub fn has(&self, cell: usize, variant: VariantId) -> bool {
        let word = usize::from(variant) / 64;
        word < self.words && self.open[cell * self.words + word] >> (variant % 64) & 1 == 1
    }

    /// The variant of each cell. It is right only once no cell is open.
    pub fn into_variants(self) -> Vec<VariantId> {
        self.variants
    }

    /// Decides a cell, as part of the present batch.
    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        self.next_domain.fill(0);
        bits::insert(&mut self.next_domain, variant.into());
        self.take_next_domain(cell);
    }

    /// Removes a variant from a cell, as part of the present batch. The cell must have another
    /// variant.
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        self.next_domain
            .copy_from_slice(&self.open[cell * self.words..][..self.words]);
        bits::remove(&mut self.next_domain, variant.into());
        self.take_next_domain(cell);
    }

    /// Propagates the batch of changes since the last call. If that would leave some cell no
    /// variant, this undoes the whole batch and returns `false`.
    pub fn settle(&mut self) -> bool {
        let mut is_consistent = true;
        while is_consistent && let Some(cell) = self.next_to_visit() {
            is_consistent = self.visit(cell);
        }
        self.queues.iter_mut().for_each(VecDeque::clear);
        let words = self.words;
        for (&cell, before) in self.changed.iter().zip(self.before_batch.chunks(words)) {
            let cell = cell as usize;
            self.is_changed[cell] = false;
            self.queued_in[cell] = NOT_QUEUED;
            if !is_consistent {
                self.open[cell * words..][..words].copy_from_slice(before);
                self.at_last_visit[cell * words..][..words].copy_from_slice(before);
                self.counts[cell] = bits::count(before) as u16;
            }
        }
        self.changed.clear();
        self.before_batch.clear();
        is_consistent
    }

    /// Takes the cell that has waited longest from the first queue that has any.
    fn next_to_visit(&mut self) -> Option<usize> {
        for (number, queue) in self.queues.iter_mut().enumerate() {
            while let Some(cell) = queue.pop_front() {
                // A cell that moved to an earlier queue left a stale entry here, which is skipped.
                if usize::from(self.queued_in[cell as usize]) == number {
                    self.queued_in[cell as usize] = NOT_QUEUED;
                    return Some(cell as usize);
                }
            }
        }
        None
    }

    /// Narrows the neighbours of a cell. Returns `false` as soon as one would have no variant left.
    fn visit(&mut self, cell: usize) -> bool {
        let passed_on = self.list_passed_on(cell);
        self.steps += STEPS_PER_VISIT + STEPS_PER_VARIANT * self.passed_on.len() as u64;
        for (side, neighbor) in self.neighbors[cell].into_iter().enumerate() {
            if neighbor != NO_NEIGHBOR
                && !self.narrow_neighbor(cell, side, neighbor as usize, passed_on)
            {
                return false;
            }
        }
        true
    }

    /// Fills `passed_on` with a cell's remaining variants or with its lost ones, whichever is less
    /// work, and says which. A lost variant counts double, since what it allowed must then be
    /// checked.
    #[inline(always)]
    fn list_passed_on(&mut self, cell: usize) -> PassedOn {
        let domain = &self.open[cell * self.words..][..self.words];
        let at_last_visit = &mut self.at_last_visit[cell * self.words..][..self.words];
        // For a moment, the record of the last visit holds just what was lost since.
        bits::subtract(at_last_visit, domain);
        let lost = &*at_last_visit;
        let which = if usize::from(self.counts[cell]) <= 2 * bits::count(lost) {
            PassedOn::Remaining
        } else {
            PassedOn::Lost
        };
        let variants = match which {
            PassedOn::Remaining => domain,
            PassedOn::Lost => lost,
        };
        self.passed_on.clear();
        self.passed_on
            .extend(bits::members(variants).map(|variant| variant as VariantId));
        at_last_visit.copy_from_slice(domain);
        which
    }

    /// Takes from the `neighbor` on `side` of `cell` the variants that the cell no longer supports.
    /// If none would be left, this changes nothing and returns `false`.
    #[inline(always)]
    fn narrow_neighbor(
        &mut self,
        cell: usize,
        side: usize,
        neighbor: usize,
        passed_on: PassedOn,
    ) -> bool {
        let rules = self.rules;
        let domain = &self.open[cell * self.words..][..self.words];
        let towards_cell = (side + SIDES / 2) % SIDES;
        if self.counts[neighbor] == 1 {
            return rules.is_supported(self.variants[neighbor].into(), towards_cell, domain);
        }

        // First collect what the variants that are passed on allow on this side.
        self.next_domain.fill(0);
        for &variant in &self.passed_on {
            for &(index, word) in rules.allowed(variant.into(), side) {
                self.next_domain[index as usize] |= word;
            }
        }
        // Then turn that, word by word, into what the neighbour keeps.
        let theirs = &self.open[neighbor * self.words..][..self.words];
        let mut any_lost = 0;
        let mut any_kept = 0;
        for (index, (word, &had)) in self.next_domain.iter_mut().zip(theirs).enumerate() {
            let allowed = *word & had;
            let kept = match passed_on {
                PassedOn::Remaining => allowed,
                PassedOn::Lost => had & !rules.unsupported(index, allowed, towards_cell, domain),
            };
            *word = kept;
            any_lost |= had ^ kept;
            any_kept |= kept;
        }
        if any_kept == 0 {
            return false;
        }
        if any_lost != 0 {
            self.take_next_domain(neighbor);
        }
        true
    }

    /// Gives a cell the set in `next_domain`, which must not be empty, and queues the cell for a
    /// visit.
    fn take_next_domain(&mut self, cell: usize) {
        let domain = &mut self.open[cell * self.words..][..self.words];
        let was_changed = std::mem::replace(&mut self.is_changed[cell], true);
        if !was_changed {
            self.changed.push(cell as u32);
            self.before_batch.extend_from_slice(domain);
        }
        domain.copy_from_slice(&self.next_domain);
        let count = bits::count(domain);
        self.counts[cell] = count as u16;
        if count == 1 {
            self.variants[cell] = first_variant(domain);
        }
        let queue = count.ilog2() as u8;
        if queue < self.queued_in[cell] {
            self.queued_in[cell] = queue;
            self.queues[usize::from(queue)].push_back(cell as u32);
        }
    }
}

/// The lowest variant of a set, or 0 if the set is empty.
#[inline]
fn first_variant(set: &[u64]) -> VariantId {
    bits::members(set).next().unwrap_or(0) as VariantId
}
