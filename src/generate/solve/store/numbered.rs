//! The store for sets of more than 512 variants.
//!
//! Each set is stored once and known by its number (interning), and recent intersections are cached
//! by the numbers of their sets. So narrowing a neighbour is mostly one look-up, however many
//! variants there are.

use hashbrown::HashTable;

use super::{AliasTables, DomainInfo, DomainStore, TableSpan, hash};
use crate::generate::{
    math::random::Rng,
    rules::{VariantId, bits},
    solve::Model,
};

/// The cache of intersections has two to this power of entries.
const INTERSECTION_BITS: u32 = 17;
/// When the store takes about this much memory, it forgets every set that is not in use.
const MOST_BYTES: usize = 24 << 20;

/// A store whose sets are numbers. Number 0 is the empty set, and number `v + 1` is the set of
/// variant `v` alone. These never change.
pub(in crate::generate::solve) struct NumberedStore {
    /// The number of variants.
    variants: usize,
    /// The number of words in a set.
    words: usize,
    /// The words of every set, end to end in the order of their numbers.
    sets: Vec<u64>,
    /// The [`fingerprint`] and the number of each set. With the fingerprint at hand, the table can
    /// grow without reading any set.
    numbers: HashTable<(u32, u32)>,
    /// What is known about each set. An entry with 0 steps is not worked out yet.
    info: Vec<DomainInfo<u32>>,
    /// Where each set's alias table is.
    spans: Vec<TableSpan>,
    /// The number of variants in each set.
    counts: Vec<u16>,
    tables: AliasTables,
    /// A direct-mapped cache: each entry is two sets and their intersection, and replaces any older
    /// entry with the same hash. An entry of zeros is true, so none needs to be marked as free.
    intersections: Box<[[u32; 3]]>,
    scratch: Vec<u64>,
    /// The memory at which the store next forgets. It is above [`MOST_BYTES`] if the sets in use
    /// need much.
    most_bytes: usize,
}

impl NumberedStore {
    pub fn new(variants: usize) -> Self {
        let words = bits::words_for(variants);
        let mut numbered = Self {
            variants,
            words,
            sets: Vec::new(),
            numbers: HashTable::new(),
            info: Vec::new(),
            spans: Vec::new(),
            counts: Vec::new(),
            tables: AliasTables::default(),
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

    /// About how much memory the sets take, with what is remembered about them.
    fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.info[..]) + size_of_val(&self.tables.0[..])
    }

    /// Forgets every set but the empty set, the sets of one variant and the sets in use, which get
    /// new numbers. The lists keep their capacity.
    #[cold]
    fn forget<'a>(&mut self, in_use: impl Iterator<Item = &'a mut u32>) {
        let lasting = self.variants + 1;
        let in_use = Vec::from_iter(in_use.filter(|set| **set as usize >= lasting));
        let kept = Vec::from_iter(in_use.iter().flat_map(|set| self.bits(set)).copied());
        self.sets.truncate(lasting * self.words);
        self.counts.truncate(lasting);
        self.numbers
            .retain(|&mut (_, number)| (number as usize) < lasting);
        self.info.clear();
        self.info.resize(lasting, DomainInfo::blank(0));
        self.spans.clear();
        self.spans.resize(lasting, TableSpan::NONE);
        self.tables.0.clear();
        self.intersections.fill([0; 3]);
        for (set, bits) in in_use.into_iter().zip(kept.chunks(self.words)) {
            *set = self.set_of(bits);
        }
        self.most_bytes = MOST_BYTES.max(2 * self.bytes());
    }

    /// The slow path of `intersection`, for a pair that is not in the cache.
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

    /// Fills in the `info` of a set.
    #[inline(never)]
    fn work_out(&mut self, model: &Model, set: u32) {
        let mut info = DomainInfo::blank(0);
        let mut allowed = std::mem::take(&mut self.scratch);
        allowed.resize(self.words * model.rules.sides().len(), 0);
        info.work_out(model, self.bits(&set), &mut allowed);
        for (number, bits) in info.allowed.iter_mut().zip(allowed.chunks(self.words)) {
            *number = self.set_of(bits);
        }
        self.info[set as usize] = info;
        self.scratch = allowed;
    }
}

impl DomainStore for NumberedStore {
    type Set = u32;
    const EMPTY: u32 = 0;

    fn set_of(&mut self, bits: &[u64]) -> u32 {
        let wanted = fingerprint(bits);
        let is_same = |&(print, number): &(u32, u32)| {
            print == wanted && self.sets[number as usize * self.words..][..self.words] == *bits
        };
        // The table uses both the highest and the lowest bits of a hash.
        let spread = |print: u32| u64::from(print) << 32 | u64::from(print);
        let entry = self
            .numbers
            .entry(spread(wanted), is_same, |&(print, _)| spread(print));
        let unused = self.info.len() as u32;
        let (_, number) = *entry.or_insert((wanted, unused)).get();
        if number == unused {
            self.sets.extend_from_slice(bits);
            self.info.push(DomainInfo::blank(0));
            self.spans.push(TableSpan::NONE);
            self.counts.push(bits::count(bits) as u16);
        }
        number
    }

    #[inline]
    fn bits<'a>(&'a self, &set: &'a u32) -> &'a [u64] {
        &self.sets[set as usize * self.words..][..self.words]
    }

    #[inline(always)]
    fn count(&self, set: u32) -> usize {
        self.counts[set as usize].into()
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
            self.forget(in_use);
        }
    }
}

/// A hash of a long set. It is quicker than [`hash`], because no multiplication waits for the
/// result of the one before.
#[inline]
fn fingerprint(bits: &[u64]) -> u32 {
    let sum = bits.iter().fold(0, |sum: u64, &word| {
        sum.rotate_left(23).wrapping_add(hash(&[word]))
    });
    (hash(&[sum ^ sum >> 32]) >> 32) as u32
}
