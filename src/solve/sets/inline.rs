use super::{Facts, Kit, Sets, Span, Tables, hash};
use crate::{
    random::Stream,
    rules::{VariantId, bits},
};

const FIRST_SLOTS: usize = 1 << 9;
const MOST_SLOTS: usize = 1 << 16;
/// With few slots taken, a search rarely looks at two.
const SLOTS_PER_SET: usize = 4;

/// Sets of a few words, which stand for themselves. Their facts lie in an open hash table.
pub(in crate::solve) struct Inline<const WORDS: usize> {
    slots: Vec<Slot<WORDS>>,
    taken: usize,
    /// Those that the rules need. The rest are 0.
    words: usize,
    tables: Tables,
}

#[derive(Clone, Copy)]
struct Slot<const WORDS: usize> {
    set: [u64; WORDS],
    facts: Facts<[u64; WORDS]>,
    table: Span,
}

impl<const WORDS: usize> Inline<WORDS> {
    pub fn new(words: usize) -> Self {
        Self::with_slots(words, FIRST_SLOTS)
    }

    fn with_slots(words: usize, count: usize) -> Self {
        let free = Slot {
            set: Self::EMPTY,
            facts: Facts::blank(Self::EMPTY),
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
    fn slot(&mut self, kit: &Kit, set: [u64; WORDS]) -> usize {
        let first = (hash(&set) >> 48) as usize & (self.slots.len() - 1);
        if self.slots[first].set == set {
            first
        } else {
            self.search(kit, set, first)
        }
    }

    #[inline(never)]
    fn search(&mut self, kit: &Kit, set: [u64; WORDS], mut slot: usize) -> usize {
        while self.slots[slot].set != Self::EMPTY {
            if self.slots[slot].set == set {
                return slot;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        if self.taken * SLOTS_PER_SET >= self.slots.len() {
            *self = Self::with_slots(self.words, (4 * self.slots.len()).min(MOST_SLOTS / WORDS));
            return self.slot(kit, set);
        }
        self.taken += 1;
        let (own, mut allowed) = (&mut self.slots[slot], [Self::EMPTY; 6]);
        let allowed = &mut allowed.as_flattened_mut()[..kit.rules.sides().len() * self.words];
        own.facts.work_out(kit, &set[..self.words], allowed);
        own.set = set;
        for (own, allowed) in own.facts.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            own[..self.words].copy_from_slice(allowed);
        }
        slot
    }
}

impl<const WORDS: usize> Sets for Inline<WORDS> {
    type Set = [u64; WORDS];
    const EMPTY: Self::Set = [0; WORDS];

    fn set_of(&mut self, bits: &[u64]) -> Self::Set {
        std::array::from_fn(|word| bits.get(word).copied().unwrap_or(0))
    }

    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64] {
        &set[..self.words]
    }

    #[inline(always)]
    fn only(&self, variant: VariantId) -> Self::Set {
        std::array::from_fn(|word| u64::from(usize::from(variant) / 64 == word) << (variant % 64))
    }

    #[inline(always)]
    fn count(&self, set: Self::Set) -> usize {
        bits::count(&set)
    }

    #[inline(always)]
    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set {
        std::array::from_fn(|word| a[word] & b[word])
    }

    #[inline(always)]
    fn facts(&mut self, kit: &Kit, set: Self::Set) -> &Facts<Self::Set> {
        let slot = self.slot(kit, set);
        &self.slots[slot].facts
    }

    #[inline(always)]
    fn draw(&mut self, kit: &Kit, set: Self::Set, stream: &mut Stream) -> Option<VariantId> {
        let slot = self.slot(kit, set);
        self.tables
            .draw(&mut self.slots[slot].table, kit, &set, stream)
    }
}
