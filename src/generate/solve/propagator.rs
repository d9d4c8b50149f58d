//! What a domain allows on each side of its cell: the union of what its variants allow.
//!
//! A union variant by variant is too slow, so there are two quicker ways. With few variants, a
//! table has the union for every value of every byte of a domain (the method of Four Russians).
//! With many, the allowed sets are stored without their empty words, and equal sets once.
//!
//! Both ways give the same sets, but each reports its own count of steps, and those counts are
//! frozen.

use std::collections::HashMap;

use crate::generate::rules::{Rules, bits};

/// With more variants than this, the table of bytes is too large for a processor's cache.
const MAX_VARIANTS_BY_BYTE: usize = 512;

pub(super) enum Propagator {
    /// For each byte of a domain and each of its 256 values, the sets that those variants allow on
    /// all sides, end to end.
    ByByte(Vec<u64>),
    ByVariant(PackedSets),
}

/// The set that each variant allows on each side, as a list of only its words that are not 0.
pub(super) struct PackedSets {
    /// For each side of each variant, where its list starts and ends in `words`. Equal sets share a
    /// list.
    spans: Vec<(u32, u32)>,
    /// Each word, after its index in the set.
    words: Vec<(u32, u64)>,
}

impl Propagator {
    pub fn new(rules: &Rules) -> Self {
        if rules.variants() <= MAX_VARIANTS_BY_BYTE {
            Self::ByByte(table_of_bytes(rules))
        } else {
            Self::ByVariant(PackedSets::new(rules))
        }
    }

    /// Writes the set that `domain` allows on each side into `allowed`, end to end, and returns the
    /// steps that this took.
    #[inline(always)]
    pub fn allowed_by(&self, domain: &[u64], allowed: &mut [u64]) -> u64 {
        allowed.fill(0);
        let table = match self {
            Self::ByByte(table) => table,
            Self::ByVariant(sets) => return sets.unite(domain, allowed),
        };
        let mut lookups = 0;
        for (index, &word) in domain.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                // The lowest byte that is not 0 begins at this bit.
                let shift = rest.trailing_zeros() as usize & !7;
                let byte = index * 8 + shift / 8;
                let entry = byte * 256 + (rest >> shift & 0xff) as usize;
                bits::unite(allowed, &table[entry * allowed.len()..][..allowed.len()]);
                rest &= !(0xff << shift);
                lookups += 1;
            }
        }
        lookups * (allowed.len() as u64 / 2 + 2)
    }
}

/// Builds the table of [`Propagator::ByByte`].
fn table_of_bytes(rules: &Rules) -> Vec<u64> {
    let entry_words = rules.sides().len() * bits::words_for(rules.variants());
    let mut table = vec![0; rules.variants().div_ceil(8) * 256 * entry_words];
    for (byte, entries) in table.chunks_mut(256 * entry_words).enumerate() {
        // The entry for a value is the entry for that value without its lowest bit, plus what the
        // variant of that bit allows.
        for value in 1..256usize {
            let from = (value & (value - 1)) * entry_words;
            let to = value * entry_words;
            entries.copy_within(from..from + entry_words, to);
            let variant = byte * 8 + value.trailing_zeros() as usize;
            if variant < rules.variants() {
                bits::unite(
                    &mut entries[to..][..entry_words],
                    rules.allowed_all_round(variant),
                );
            }
        }
    }
    table
}

/// The words of a set that are not 0, each after its index.
pub(super) fn nonzero_words(set: &[u64]) -> impl Iterator<Item = (u32, u64)> {
    (0..)
        .zip(set.iter().copied())
        .filter(|&(_, word)| word != 0)
}

impl PackedSets {
    fn new(rules: &Rules) -> Self {
        let mut span_of_set = HashMap::new();
        let mut words = Vec::new();
        let mut spans = Vec::new();
        for variant in 0..rules.variants() {
            for &side in rules.sides() {
                let set = rules.allowed(variant, side);
                let span = *span_of_set.entry(set).or_insert_with(|| {
                    let start = words.len() as u32;
                    words.extend(nonzero_words(set));
                    (start, words.len() as u32)
                });
                spans.push(span);
            }
        }
        Self { spans, words }
    }

    /// Adds to `allowed` what each variant of `domain` allows on each side, and returns the steps
    /// that this took.
    fn unite(&self, domain: &[u64], allowed: &mut [u64]) -> u64 {
        let sides = allowed.len() / domain.len();
        let mut steps = allowed.len() as u64;
        for (side, allowed) in allowed.chunks_mut(domain.len()).enumerate() {
            // Variants that share a list often have numbers close together. A small hash table of
            // the long lists that were added lately skips most repeats.
            let mut recent = [(0, 0); 64];
            for variant in bits::members(domain) {
                let span @ (start, end) = self.spans[variant * sides + side];
                steps += 6;
                if end - start > 4 {
                    let slot = (start.wrapping_mul(0x9e37_79b9) >> 26) as usize;
                    if std::mem::replace(&mut recent[slot], span) == span {
                        continue;
                    }
                }
                for &(index, word) in &self.words[start as usize..end as usize] {
                    allowed[index as usize] |= word;
                }
                steps += u64::from(end - start) * 2;
            }
        }
        steps
    }
}
