//! What a cell's open variants allow on each of its sides: the inner loop of propagation.

use std::collections::HashMap;

use crate::generate::rules::{Rules, bits};

/// Above this, the table of bytes is too large for a processor's cache.
const MAX_VARIANTS_BY_BYTE: usize = 512;

pub(crate) enum Propagator {
    /// For each byte of a domain and each value of it, what its variants allow on all sides.
    ByByte(Vec<u64>),
    ByEdge(Edges),
}

/// Variants that allow the same on a side share one edge, which lists only its words that are not 0.
pub(crate) struct Edges {
    /// For each side of each variant, where its edge is in `words`.
    spans: Vec<(u32, u32)>,
    words: Vec<(u32, u64)>,
}

impl Propagator {
    pub fn new(rules: &Rules) -> Self {
        if rules.variants() <= MAX_VARIANTS_BY_BYTE {
            Self::ByByte(table_of_bytes(rules))
        } else {
            Self::ByEdge(Edges::new(rules))
        }
    }

    /// Writes one set a side into `allowed`, and returns the steps that it took.
    #[inline(always)]
    pub fn of(&self, domain: &[u64], allowed: &mut [u64]) -> u64 {
        allowed.fill(0);
        let table = match self {
            Self::ByByte(table) => table,
            Self::ByEdge(edges) => return edges.support_of(domain, allowed),
        };
        let mut lookups = 0;
        for (index, &word) in domain.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                let shift = rest.trailing_zeros() as usize & !7;
                let entry = (index * 8 + shift / 8) * 256 + (rest >> shift & 0xff) as usize;
                bits::unite(allowed, &table[entry * allowed.len()..][..allowed.len()]);
                rest &= !(0xff << shift);
                lookups += 1;
            }
        }
        lookups * (allowed.len() as u64 / 2 + 2)
    }
}

fn table_of_bytes(rules: &Rules) -> Vec<u64> {
    let entry = rules.sides().len() * bits::words_for(rules.variants());
    let mut table = vec![0; rules.variants().div_ceil(8) * 256 * entry];
    for (byte, entries) in table.chunks_mut(256 * entry).enumerate() {
        for value in 1..256usize {
            entries.copy_within(
                (value & (value - 1)) * entry..((value & (value - 1)) + 1) * entry,
                value * entry,
            );
            let lowest = byte * 8 + value.trailing_zeros() as usize;
            if lowest < rules.variants() {
                bits::unite(
                    &mut entries[value * entry..][..entry],
                    rules.allowed_all_round(lowest),
                );
            }
        }
    }
    table
}

impl Edges {
    fn new(rules: &Rules) -> Self {
        let (mut known, mut words, mut spans) = (HashMap::new(), Vec::new(), Vec::new());
        for variant in 0..rules.variants() {
            for &side in rules.sides() {
                let set = rules.allowed(variant, side);
                spans.push(*known.entry(set).or_insert_with(|| {
                    let start = words.len() as u32;
                    words.extend(
                        (0..)
                            .zip(set.iter().copied())
                            .filter(|&(_, word)| word != 0),
                    );
                    (start, words.len() as u32)
                }));
            }
        }
        Self { spans, words }
    }

    fn support_of(&self, domain: &[u64], allowed: &mut [u64]) -> u64 {
        let sides = allowed.len() / domain.len();
        let mut steps = allowed.len() as u64;
        for (side, allowed) in allowed.chunks_mut(domain.len()).enumerate() {
            // Variants with one edge often follow each other, or nearly so.
            let mut recent = [(0, 0); 64];
            for variant in bits::members(domain) {
                let span @ (start, end) = self.spans[variant * sides + side];
                steps += 6;
                if end - start > 4
                    && std::mem::replace(
                        &mut recent[(start.wrapping_mul(0x9e37_79b9) >> 26) as usize],
                        span,
                    ) == span
                {
                    continue;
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
