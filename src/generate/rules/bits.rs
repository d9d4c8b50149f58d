//! Bit sets as plain slices of words, so that many can share one allocation.

/// Sets of equal capacity, laid end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BitRows {
    words: Vec<u64>,
    width: usize,
}

impl BitRows {
    pub fn new(rows: usize, capacity: usize) -> Self {
        let width = words_for(capacity);
        Self {
            words: vec![0; rows * width],
            width,
        }
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub fn rows(&self, first: usize, count: usize) -> &[u64] {
        &self.words[first * self.width..][..count * self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    pub fn insert(&mut self, row: usize, member: usize) {
        insert(self.row_mut(row), member);
    }
}

pub(crate) fn words_for(capacity: usize) -> usize {
    capacity.div_ceil(64)
}

/// The set of `0..count`.
pub(crate) fn full(count: usize) -> Vec<u64> {
    let word = |index: usize| u64::MAX >> (64 - (count - index * 64).min(64));
    (0..words_for(count)).map(word).collect()
}

pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

pub(crate) fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

pub(crate) fn remove_range(set: &mut [u64], range: std::ops::Range<usize>) {
    let below = |bit: usize, word: usize| match bit.saturating_sub(word * 64) {
        within @ 0..64 => (1 << within) - 1,
        _ => u64::MAX,
    };
    for (index, word) in set.iter_mut().enumerate() {
        *word &= below(range.start, index) | !below(range.end, index);
    }
}

pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
pub(crate) fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The member of a set that has exactly one.
#[inline]
pub(crate) fn only_member(set: &[u64]) -> Option<usize> {
    let index = set.iter().position(|&word| word != 0)?;
    let is_alone = set[index].is_power_of_two() && is_empty(&set[index + 1..]);
    is_alone.then(|| index * 64 + set[index].trailing_zeros() as usize)
}

#[inline]
pub(crate) fn is_subset(set: &[u64], of: &[u64]) -> bool {
    set.iter().zip(of).all(|(word, of)| word & !of == 0)
}

#[inline]
pub(crate) fn overlap(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(word, other)| word & other != 0)
}

/// Keeps in `set` what is also in `other`, and says whether anything is left.
#[inline]
pub(crate) fn intersect(set: &mut [u64], other: &[u64]) -> bool {
    let mut left = 0;
    for (word, other) in set.iter_mut().zip(other) {
        *word &= other;
        left |= *word;
    }
    left != 0
}

#[inline]
pub(crate) fn unite(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word |= other;
    }
}

/// Takes from `set` what is in `other`.
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= !other;
    }
}

/// The set of those of `0..count` that belong.
pub(crate) fn those(count: usize, belongs: impl Fn(usize) -> bool) -> Vec<u64> {
    let mut set = vec![0; words_for(count)];
    for member in (0..count).filter(|&member| belongs(member)) {
        insert(&mut set, member);
    }
    set
}

/// The members of a set, lowest first.
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let (mut next_word, mut rest) = (0, 0u64);
    std::iter::from_fn(move || {
        while rest == 0 {
            rest = *set.get(next_word)?;
            next_word += 1;
        }
        let bit = rest.trailing_zeros() as usize;
        rest &= rest - 1;
        Some((next_word - 1) * 64 + bit)
    })
}
