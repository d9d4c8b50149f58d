//! The store for sets of up to 512 variants.
//!
//! Such a set is a few words, so it is held by value, and an intersection is a few instructions.
//! What is known about each set lies in a hash table with linear probing, whose key is the set. The
//! empty set marks a free slot.

use super::{AliasTables, DomainInfo, DomainStore, TableSpan, hash};
use crate::generate::{
    grid::Axes,
    math::random::Rng,
    rules::{VariantId, bits},
    solve::Model,
};

/// The size of a new table. Every size is a power of two.
const FIRST_SLOTS: usize = 1 << 9;
/// The size of the largest table for sets of one word. Larger sets get fewer slots in proportion.
const MOST_SLOTS: usize = 1 << 16;
/// The table grows when one slot in this many is taken, so that a look-up seldom probes twice.
const SLOTS_PER_SET: usize = 4;

/// A store whose sets are arrays of `WORDS` words.
pub(in crate::generate::solve) struct InlineStore<const WORDS: usize> {
    slots: Vec<SetSlot<WORDS>>,
    /// The number of slots that hold a set.
    taken: usize,
    /// The number of words that the rules need, at most `WORDS`. The rest of each set is 0.
    words: usize,
    tables: AliasTables,
}

/// A bit set of variants, held by value.
#[derive(Clone, Copy)]
pub(in crate::generate::solve) struct InlineSet<const WORDS: usize>([u64; WORDS]);

/// The derived comparison of a large array is a call to `memcmp`, which is too slow here.
impl<const WORDS: usize> PartialEq for InlineSet<WORDS> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .fold(0, |differences, (a, b)| differences | (a ^ b))
            == 0
    }
}

/// A set, and what is remembered about it.
#[derive(Clone, Copy)]
struct SetSlot<const WORDS: usize> {
    set: InlineSet<WORDS>,
    info: DomainInfo<InlineSet<WORDS>>,
    table: TableSpan,
}

impl<const WORDS: usize> InlineStore<WORDS> {
    pub fn new(words: usize) -> Self {
        Self::with_slots(words, FIRST_SLOTS)
    }

    fn with_slots(words: usize, count: usize) -> Self {
        let free = SetSlot {
            set: Self::EMPTY,
            info: DomainInfo::blank(Self::EMPTY),
            table: TableSpan::NONE,
        };
        Self {
            slots: vec![free; count],
            taken: 0,
            words,
            tables: AliasTables::default(),
        }
    }

    /// The index of the slot for a set that is not empty. A new set is worked out and added.
    #[inline(always)]
    fn slot(&mut self, model: &Model, set: InlineSet<WORDS>) -> usize {
        let first = self.first_slot(set);
        if self.slots[first].set == set {
            first
        } else {
            self.probe(model, set, first)
        }
    }

    /// Moves to a table four times as large, or forgets everything if the table is at its largest.
    #[cold]
    fn make_room(&mut self) {
        let count = (4 * self.slots.len()).min(MOST_SLOTS / WORDS);
        let old = std::mem::replace(self, Self::with_slots(self.words, count));
        if old.slots.len() == count {
            return;
        }
        self.taken = old.taken;
        self.tables = old.tables;
        for moved in old.slots.iter().filter(|slot| slot.set != Self::EMPTY) {
            let mut slot = self.first_slot(moved.set);
            while self.slots[slot].set != Self::EMPTY {
                slot = (slot + 1) & (count - 1);
            }
            self.slots[slot] = *moved;
        }
    }

    /// The slot at which the look-up of a set begins.
    #[inline(always)]
    fn first_slot(&self, set: InlineSet<WORDS>) -> usize {
        (hash(&set.0) >> 48) as usize & (self.slots.len() - 1)
    }

    /// The slow path of [`slot`](Self::slot): looks on from `slot`, and adds the set at the first
    /// free slot if it is not found.
    #[inline(never)]
    fn probe(&mut self, model: &Model, set: InlineSet<WORDS>, mut slot: usize) -> usize {
        while self.slots[slot].set != Self::EMPTY {
            if self.slots[slot].set == set {
                return slot;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        if self.taken * SLOTS_PER_SET >= self.slots.len() {
            self.make_room();
            return self.slot(model, set);
        }
        self.taken += 1;
        let new = &mut self.slots[slot];
        new.set = set;
        let mut buffer = [[0; WORDS]; Axes::MAX_SIDES];
        let allowed = &mut buffer.as_flattened_mut()[..model.rules.sides().len() * self.words];
        new.info.work_out(model, &set.0[..self.words], allowed);
        for (stored, on_side) in new.info.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            stored.0[..self.words].copy_from_slice(on_side);
        }
        slot
    }
}

impl<const WORDS: usize> DomainStore for InlineStore<WORDS> {
    type Set = InlineSet<WORDS>;
    const EMPTY: Self::Set = InlineSet([0; WORDS]);

    fn set_of(&mut self, bits: &[u64]) -> Self::Set {
        InlineSet(std::array::from_fn(|word| {
            bits.get(word).copied().unwrap_or(0)
        }))
    }

    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64] {
        &set.0[..self.words]
    }

    #[inline(always)]
    fn only(&self, variant: VariantId) -> Self::Set {
        InlineSet(std::array::from_fn(|word| {
            u64::from(usize::from(variant) / 64 == word) << (variant % 64)
        }))
    }

    #[inline(always)]
    fn count(&self, set: Self::Set) -> usize {
        bits::count(&set.0)
    }

    #[inline(always)]
    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set {
        InlineSet(std::array::from_fn(|word| a.0[word] & b.0[word]))
    }

    #[inline(always)]
    fn info(&mut self, model: &Model, set: Self::Set) -> &DomainInfo<Self::Set> {
        let slot = self.slot(model, set);
        &self.slots[slot].info
    }

    #[inline(always)]
    fn draw(&mut self, model: &Model, set: Self::Set, rng: &mut Rng) -> Option<VariantId> {
        let slot = self.slot(model, set);
        self.tables
            .draw(&mut self.slots[slot].table, model, &set.0, rng)
    }
}
