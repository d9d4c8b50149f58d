use hashbrown::HashTable;

use super::{DomainInfo, DomainStore, Span, Tables, hash};
use crate::{
    math::random::Rng,
    rules::{VariantId, bits},
    solve::Model,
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
    info: Vec<DomainInfo<u32>>,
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
            info: Vec::new(),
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
        size_of_val(&self.sets[..]) + size_of_val(&self.info[..]) + size_of_val(&self.tables.0[..])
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
    fn work_out(&mut self, model: &Model, set: u32) {
        let (mut info, mut allowed) = (DomainInfo::blank(0), std::mem::take(&mut self.scratch));
        allowed.resize(self.words * model.rules.sides().len(), 0);
        info.work_out(model, self.bits(&set), &mut allowed);
        for (number, bits) in info.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            *number = self.set_of(bits);
        }
        (self.info[set as usize], self.scratch) = (info, allowed);
    }
}

impl DomainStore for Numbered {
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
        let next = self.info.len() as u32;
        let number = *entry.or_insert(next).get();
        if number == next {
            self.sets.extend_from_slice(bits);
            self.info.push(DomainInfo::blank(0));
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
    fn info(&mut self, model: &Model, set: u32) -> &DomainInfo<u32> {
        if self.info[set as usize].steps == 0 {
            self.work_out(model, set);
        }
        &self.info[set as usize]
    }

    #[inline]
    fn draw(&mut self, model: &Model, set: u32, rng: &mut Rng) -> Option<VariantId> {
        let bits = &self.sets[set as usize * self.words..][..self.words];
        self.tables
            .draw(&mut self.spans[set as usize], model, bits, rng)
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
