//! Domains for rules in which most variants have only a few neighbours, as those of a painted map do.
//!
//! There, hardly a set of variants is met twice, so remembering sets as `domains` does would gain nothing.
//! A cell passes on only what it has lost, and the cells with fewest variants go first, which finds a conflict
//! soonest. The outcome is the same as that of any other way to arc consistency.

use std::collections::VecDeque;

use super::{Board, Cell};
use crate::generate::{
    grid::Side,
    rules::{Rules, VariantId, bits},
};

/// One for each doubling of the number of variants.
const QUEUES: usize = 13;
const NOT_QUEUED: u8 = u8::MAX;
const STEPS_PER_VISIT: u64 = 100;
const STEPS_PER_VARIANT: u64 = 16;

/// For each side of each variant, the words of its allowed set that are not 0.
pub(crate) struct SparseRules {
    starts: Vec<u32>,
    words: Vec<(u32, u64)>,
    everything: Vec<u64>,
    drawable: Vec<u64>,
}

impl SparseRules {
    pub fn new(rules: &Rules) -> Self {
        let (mut starts, mut words) = (vec![0], Vec::new());
        for variant in 0..rules.variants() {
            for side in Side::COMPASS {
                words.extend(
                    (0..)
                        .zip(rules.allowed(variant, side).iter().copied())
                        .filter(|&(_, word)| word != 0),
                );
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

    #[inline]
    fn allowed(&self, variant: usize, side: usize) -> &[(u32, u64)] {
        &self.words
            [self.starts[4 * variant + side] as usize..self.starts[4 * variant + side + 1] as usize]
    }

    /// Whether a set has a variant that may stand on a side of this one.
    #[inline]
    fn is_supported(&self, variant: usize, side: usize, set: &[u64]) -> bool {
        self.allowed(variant, side)
            .iter()
            .any(|&(index, word)| set[index as usize] & word != 0)
    }
}

/// The domains of a flat board without dead ends. Changes are tried, and then all kept or all undone.
pub(crate) struct SparseDomains<'a> {
    rules: &'a SparseRules,
    words: usize,
    /// For each cell, those clockwise from the north, or `u32::MAX`.
    pub neighbors: Vec<[u32; 4]>,
    open: Vec<u64>,
    counts: Vec<u16>,
    /// The variant of each cell that has only one.
    variants: Vec<VariantId>,
    /// What each cell had when its neighbours last heard of it.
    told: Vec<u64>,
    queues: [VecDeque<u32>; QUEUES],
    queued_in: Vec<u8>,
    /// The cells that the present try has changed, and what each had before.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    before: Vec<u64>,
    members: Vec<VariantId>,
    scratch: Vec<u64>,
    pub steps: u64,
}

impl<'a> SparseDomains<'a> {
    /// They are of no use before [`reset`](Self::reset).
    pub fn new(rules: &'a SparseRules, board: &Board) -> Self {
        let (count, words) = (board.cells.len(), rules.everything.len());
        let beside = |cell, side: Side| {
            board
                .shifted(cell, side.offset().0, side.offset().1)
                .filter(|&other| ![board.cells[cell], board.cells[other]].contains(&Cell::Absent))
                .map_or(u32::MAX, |other| other as u32)
        };
        Self {
            rules,
            words,
            neighbors: (0..count)
                .map(|cell| Side::COMPASS.map(|side| beside(cell, side)))
                .collect(),
            open: vec![0; count * words],
            counts: vec![0; count],
            variants: vec![0; count],
            told: vec![0; count * words],
            queues: Default::default(),
            queued_in: vec![NOT_QUEUED; count],
            changed: Vec::new(),
            is_changed: vec![false; count],
            before: Vec::new(),
            members: Vec::new(),
            scratch: vec![0; words],
            steps: 0,
        }
    }

    /// Opens every cell as far as the board allows, but for these. Returns `false` if they leave some cell no variant.
    pub fn reset(&mut self, board: &Board, decided: impl Fn(usize) -> Option<VariantId>) -> bool {
        let everything = &self.rules.everything;
        for set in self
            .open
            .chunks_mut(self.words)
            .chain(self.told.chunks_mut(self.words))
        {
            set.copy_from_slice(everything);
        }
        self.counts.fill(bits::count(everything) as u16);
        self.variants
            .fill(bits::members(everything).next().unwrap_or(0) as VariantId);
        let has_reserved = self.rules.drawable != *everything;
        let mut has_room = !bits::is_empty(everything);
        for (cell, &content) in board.cells.iter().enumerate() {
            match (content, decided(cell)) {
                (Cell::Fixed(variant) | Cell::Given(variant), _) | (_, Some(variant)) => {
                    self.keep_only(cell, variant)
                }
                (Cell::Absent, _) => self.keep_only(cell, 0),
                (Cell::Among(choices), _) => {
                    has_room &= self.keep_among(cell, bits::members(board.set(choices)))
                }
                (Cell::Open, _) if has_reserved => {
                    has_room &= self.keep_among(cell, bits::members(&self.rules.drawable))
                }
                (Cell::Open, _) => {}
            }
        }
        self.settle() && has_room
    }

    /// Unless that leaves the cell a variant, it does nothing and returns `false`.
    fn keep_among(&mut self, cell: usize, variants: impl Iterator<Item = usize>) -> bool {
        self.scratch.fill(0);
        variants.for_each(|variant| bits::insert(&mut self.scratch, variant));
        let has_room = bits::intersect(&mut self.scratch, &self.rules.everything);
        if has_room {
            self.take_scratch(cell);
        }
        has_room
    }

    #[inline]
    pub fn of(&self, cell: usize) -> &[u64] {
        &self.open[cell * self.words..][..self.words]
    }

    #[inline]
    pub fn is_open(&self, cell: usize) -> bool {
        self.counts[cell] > 1
    }

    /// The variant may be any number at all.
    #[inline]
    pub fn has(&self, cell: usize, variant: VariantId) -> bool {
        let word = usize::from(variant) / 64;
        word < self.words && self.open[cell * self.words + word] >> (variant % 64) & 1 == 1
    }

    /// Once no cell is open.
    pub fn into_variants(self) -> Vec<VariantId> {
        self.variants
    }

    pub fn keep_only(&mut self, cell: usize, variant: VariantId) {
        self.scratch.fill(0);
        bits::insert(&mut self.scratch, variant.into());
        self.take_scratch(cell);
    }

    /// The cell must have another variant.
    pub fn forbid(&mut self, cell: usize, variant: VariantId) {
        self.scratch
            .copy_from_slice(&self.open[cell * self.words..][..self.words]);
        bits::remove(&mut self.scratch, variant.into());
        self.take_scratch(cell);
    }

    /// Propagates the changes since the last call. If that leaves some cell no variant, it undoes them and returns `false`.
    pub fn settle(&mut self) -> bool {
        let mut is_consistent = true;
        while is_consistent && let Some(cell) = self.next() {
            is_consistent = self.tell_neighbors(cell);
        }
        self.queues.iter_mut().for_each(VecDeque::clear);
        for (&cell, before) in self.changed.iter().zip(self.before.chunks(self.words)) {
            let (cell, start) = (cell as usize, cell as usize * self.words);
            (self.is_changed[cell], self.queued_in[cell]) = (false, NOT_QUEUED);
            if !is_consistent {
                self.open[start..][..self.words].copy_from_slice(before);
                self.told[start..][..self.words].copy_from_slice(before);
                self.counts[cell] = bits::count(before) as u16;
            }
        }
        self.changed.clear();
        self.before.clear();
        is_consistent
    }

    fn next(&mut self) -> Option<usize> {
        for (number, queue) in self.queues.iter_mut().enumerate() {
            while let Some(cell) = queue.pop_front() {
                // A cell that has moved on to an earlier queue is still in this one.
                if usize::from(self.queued_in[cell as usize]) == number {
                    self.queued_in[cell as usize] = NOT_QUEUED;
                    return Some(cell as usize);
                }
            }
        }
        None
    }

    /// Returns `false` if one is left with no variant.
    fn tell_neighbors(&mut self, cell: usize) -> bool {
        let (words, rules) = (self.words, self.rules);
        let (own, told) = (
            &self.open[cell * words..][..words],
            &mut self.told[cell * words..][..words],
        );
        // Either what is left says what may stay next door, or what is lost says what to check, whichever is less.
        told.iter_mut()
            .zip(own)
            .for_each(|(told, own)| *told &= !own);
        let by_what_is_left = usize::from(self.counts[cell]) <= 2 * bits::count(told);
        self.members.clear();
        self.members.extend(
            bits::members(if by_what_is_left { own } else { told })
                .map(|variant| variant as VariantId),
        );
        told.copy_from_slice(own);
        self.steps += STEPS_PER_VISIT + STEPS_PER_VARIANT * self.members.len() as u64;

        for (side, other) in self.neighbors[cell]
            .into_iter()
            .enumerate()
            .filter(|&(_, other)| other != u32::MAX)
        {
            let (other, back) = (other as usize, (side + 2) % 4);
            let (own, theirs) = (
                &self.open[cell * words..][..words],
                &self.open[other * words..][..words],
            );
            if self.counts[other] == 1 {
                if rules.is_supported(self.variants[other].into(), back, own) {
                    continue;
                }
                return false;
            }
            self.scratch.fill(0);
            for &variant in &self.members {
                for &(index, word) in rules.allowed(variant.into(), side) {
                    self.scratch[index as usize] |= word;
                }
            }
            let (mut lost, mut left) = (0, 0);
            for (index, (word, &had)) in self.scratch.iter_mut().zip(theirs).enumerate() {
                if !by_what_is_left {
                    let mut suspects = *word & had;
                    *word = had;
                    while suspects != 0 {
                        let bit = suspects.trailing_zeros() as usize;
                        *word &=
                            !(u64::from(!rules.is_supported(64 * index + bit, back, own)) << bit);
                        suspects &= suspects - 1;
                    }
                }
                *word &= had;
                (lost, left) = (lost | (had ^ *word), left | *word);
            }
            if left == 0 {
                return false;
            }
            if lost != 0 {
                self.take_scratch(other);
            }
        }
        true
    }

    /// Gives a cell the set in `scratch`, which is not empty.
    fn take_scratch(&mut self, cell: usize) {
        let own = &mut self.open[cell * self.words..][..self.words];
        if !std::mem::replace(&mut self.is_changed[cell], true) {
            self.changed.push(cell as u32);
            self.before.extend_from_slice(own);
        }
        own.copy_from_slice(&self.scratch);
        let count = bits::count(own);
        self.counts[cell] = count as u16;
        if count == 1 {
            self.variants[cell] = bits::members(own).next().unwrap_or(0) as VariantId;
        }
        let queue = count.ilog2() as u8;
        if queue < self.queued_in[cell] {
            self.queued_in[cell] = queue;
            self.queues[usize::from(queue)].push_back(cell as u32);
        }
    }
}
