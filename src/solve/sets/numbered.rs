use hashbrown::HashTable;

use super::{Facts, Kit, Sets, Span, Tables, hash};
use crate::{
    random::Stream,
    rules::{VariantId, bits},
};

const INTERSECTION_BITS: u32 = 17;
/// Past about this much, all that is not in use is forgotten.
const MOST_BYTES: usize = 24 << 20;

/// Large sets, each stored once and known by its number. An intersection is then one look-up,
/// however many variants there are.
///
/// Number 0 is the empty set, and the next are those of one variant.
pub(in crate::solve) struct Numbered {
    variants: usize,
    words: usize,
    sets: Vec<u64>,
    numbers: HashTable<u32>,
    /// Those with no steps are not worked out yet.
    facts: Vec<Facts<u32>>,
    spans: Vec<Span>,
    tables: Tables,
    /// Two sets and their intersection. A newer entry replaces an older one.
    intersections: Box<[[u32; 3]]>,
    scratch: Vec<u64>,
    most_bytes: usize,
}

impl Numbered {
    pub fn new(variants: usize) -> Self {
        let words = bits::words_for(variants);
        let mut numbered = Self {
            variants,
            words,
            sets: Vec::new(),
            numbers: HashTable::new(),
            facts: Vec::new(),
            spans: Vec::new(),
            tables: Tables::default(),
            intersections: vec![[0; 3]; 1 << INTERSECTION_BITS].into(),
            scratch: Vec::new(),
            most_bytes: MOST_BYTES,
        };
        let mut set = vec![0; words];
        numbered.set_of(&set);
        for variant in 0..variants {
            bits::insert(&mut set, variant);
            numbered.set_of(&set);
            bits::remove(&mut set, variant);
        }
        numbered
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.facts[..]) + size_of_val(&self.tables.0[..])
    }

    #[inline(never)]
    fn intersect(&mut self, a: u32, b: u32) -> u32 {
        if bits::is_subset(self.bits(&a), self.bits(&b)) {
            return a;
        }
        let mut both = std::mem::take(&mut self.scratch);
        both.clear();
        both.extend(self.bits(&a).iter().zip(self.bits(&b)).map(|(a, b)| a & b));
        let number = self.set_of(&both);
        self.scratch = both;
        number
    }

    #[inline(never)]
    fn work_out(&mut self, kit: &Kit, set: u32) {
        let (mut facts, mut allowed) = (Facts::blank(0), std::mem::take(&mut self.scratch));
        allowed.resize(self.words * kit.rules.sides().len(), 0);
        facts.work_out(kit, self.bits(&set), &mut allowed);
        for (number, bits) in facts.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            *number = self.set_of(bits);
        }
        (self.facts[set as usize], self.scratch) = (facts, allowed);
    }
}

impl Sets for Numbered {
    type Set = u32;
    const EMPTY: u32 = 0;

    fn set_of(&mut self, bits: &[u64]) -> u32 {
        let stored = |&number: &u32| &self.sets[number as usize * self.words..][..self.words];
        // The table wants good bits at both ends.
        let spread = |bits: &[u64]| hash(bits) ^ hash(bits) >> 32;
        let entry = (self.numbers).entry(
            spread(bits),
            |number| stored(number) == bits,
            |number| spread(stored(number)),
        );
        let next = self.facts.len() as u32;
        let number = *entry.or_insert(next).get();
        if number == next {
            self.sets.extend_from_slice(bits);
            self.facts.push(Facts::blank(0));
            self.spans.push((0, 0));
        }
        number
    }

    #[inline]
    fn bits<'a>(&'a self, &set: &'a u32) -> &'a [u64] {
        &self.sets[set as usize * self.words..][..self.words]
    }

    #[inline(always)]
    fn only(&self, variant: VariantId) -> u32 {
        u32::from(variant) + 1
    }

    #[inline(always)]
    fn intersection(&mut self, a: u32, b: u32) -> u32 {
        let entry =
            (hash(&[u64::from(a) << 32 | u64::from(b)]) >> (64 - INTERSECTION_BITS)) as usize;
        let [first, second, both] = self.intersections[entry];
        if (first, second) == (a, b) {
            return both;
        }
        let both = self.intersect(a, b);
        self.intersections[entry] = [a, b, both];
        both
    }

    #[inline(always)]
    fn facts(&mut self, kit: &Kit, set: u32) -> &Facts<u32> {
        if self.facts[set as usize].steps == 0 {
            self.work_out(kit, set);
        }
        &self.facts[set as usize]
    }

    #[inline]
    fn draw(&mut self, kit: &Kit, set: u32, stream: &mut Stream) -> Option<VariantId> {
        let bits = &self.sets[set as usize * self.words..][..self.words];
        self.tables
            .draw(&mut self.spans[set as usize], kit, bits, stream)
    }

    #[inline]
    fn tidy<'a>(&mut self, in_use: impl Iterator<Item = &'a mut u32>) {
        if self.bytes() > self.most_bytes {
            let old = std::mem::replace(self, Self::new(self.variants));
            in_use.for_each(|set| *set = self.set_of(old.bits(set)));
            self.most_bytes = MOST_BYTES.max(2 * self.bytes());
        }
    }
}
