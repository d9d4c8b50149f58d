use super::{DomainInfo, DomainStore, Span, Tables, hash};
use crate::generate::{
    math::random::Rng,
    rules::{VariantId, bits},
    solve::Model,
};

const FIRST_SLOTS: usize = 1 << 9;
const MOST_SLOTS: usize = 1 << 16;
/// With few slots taken, a search rarely looks at two.
const SLOTS_PER_SET: usize = 4;

/// Sets of a few words, which stand for themselves. Their facts lie in an open hash table.
pub(crate) struct Inline<const WORDS: usize> {
    slots: Vec<Slot<WORDS>>,
    taken: usize,
    /// Those that the rules need. The rest are 0.
    words: usize,
    tables: Tables,
}

#[derive(Clone, Copy)]
pub(crate) struct Words<const WORDS: usize>([u64; WORDS]);

/// That of an array is a call to `memcmp` once it is large.
impl<const WORDS: usize> PartialEq for Words<WORDS> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .fold(0, |differences, (a, b)| differences | (a ^ b))
            == 0
    }
}

#[derive(Clone, Copy)]
struct Slot<const WORDS: usize> {
    set: Words<WORDS>,
    info: DomainInfo<Words<WORDS>>,
    table: Span,
}

impl<const WORDS: usize> Inline<WORDS> {
    pub fn new(words: usize) -> Self {
        Self::with_slots(words, FIRST_SLOTS)
    }

    fn with_slots(words: usize, count: usize) -> Self {
        let free = Slot {
            set: Self::EMPTY,
            info: DomainInfo::blank(Self::EMPTY),
            table: (0, 0),
        };
        Self {
            slots: vec![free; count],
            taken: 0,
            words,
            tables: Tables::default(),
        }
    }

    #[inline(always)]
    fn slot(&mut self, model: &Model, set: Words<WORDS>) -> usize {
        let first = self.first_slot(set);
        if self.slots[first].set == set {
            first
        } else {
            self.search(model, set, first)
        }
    }

    /// Moves to a larger table, or forgets everything if this is the largest.
    #[cold]
    fn make_room(&mut self) {
        let count = (4 * self.slots.len()).min(MOST_SLOTS / WORDS);
        let old = std::mem::replace(self, Self::with_slots(self.words, count));
        if old.slots.len() == count {
            return;
        }
        (self.taken, self.tables) = (old.taken, old.tables);
        for own in old.slots.iter().filter(|slot| slot.set != Self::EMPTY) {
            let mut slot = self.first_slot(own.set);
            while self.slots[slot].set != Self::EMPTY {
                slot = (slot + 1) & (count - 1);
            }
            self.slots[slot] = *own;
        }
    }

    #[inline(always)]
    fn first_slot(&self, set: Words<WORDS>) -> usize {
        (hash(&set.0) >> 48) as usize & (self.slots.len() - 1)
    }

    #[inline(never)]
    fn search(&mut self, model: &Model, set: Words<WORDS>, mut slot: usize) -> usize {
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
        let (own, mut allowed) = (&mut self.slots[slot], [[0; WORDS]; 6]);
        let allowed = &mut allowed.as_flattened_mut()[..model.rules.sides().len() * self.words];
        own.info.work_out(model, &set.0[..self.words], allowed);
        own.set = set;
        for (own, allowed) in own.info.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            own.0[..self.words].copy_from_slice(allowed);
        }
        slot
    }
}

impl<const WORDS: usize> DomainStore for Inline<WORDS> {
    type Set = Words<WORDS>;
    const EMPTY: Self::Set = Words([0; WORDS]);

    fn set_of(&mut self, bits: &[u64]) -> Self::Set {
        Words(std::array::from_fn(|word| {
            bits.get(word).copied().unwrap_or(0)
        }))
    }

    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64] {
        &set.0[..self.words]
    }

    #[inline(always)]
    fn only(&self, variant: VariantId) -> Self::Set {
        Words(std::array::from_fn(|word| {
            u64::from(usize::from(variant) / 64 == word) << (variant % 64)
        }))
    }

    #[inline(always)]
    fn count(&self, set: Self::Set) -> usize {
        bits::count(&set.0)
    }

    #[inline(always)]
    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set {
        Words(std::array::from_fn(|word| a.0[word] & b.0[word]))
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
