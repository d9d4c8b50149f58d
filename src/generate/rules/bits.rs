//! Bit sets as plain slices of words, so that many sets can share one allocation.
//!
//! Member `n` is bit `n % 64` of word `n / 64`. A function of one member panics if the set has no
//! word for it. A function of two sets looks only at the words that both have.

/// A list of sets of equal capacity, laid end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BitRows {
    words: Vec<u64>,
    /// The number of words in each set.
    width: usize,
}

impl BitRows {
    /// `rows` empty sets, each with room for the members `0..capacity`.
    pub fn new(rows: usize, capacity: usize) -> Self {
        let width = words_for(capacity);
        Self {
            words: vec![0; rows * width],
            width,
        }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    /// `count` sets from row `first` on, end to end.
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

/// The number of words in a set with room for the members `0..capacity`.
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

/// Removes every member that lies in `range`.
pub(crate) fn remove_range(set: &mut [u64], range: std::ops::Range<usize>) {
    // The bits of the word at `index` that stand for members below `limit`.
    let below = |limit: usize, index: usize| match limit.saturating_sub(index * 64) {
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

/// The member of a set that has exactly one. `None` if it has none or several.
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

/// Whether two sets have a member in common.
#[inline]
pub(crate) fn overlap(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).any(|(word, other)| word & other != 0)
}

/// Keeps in `set` only what is also in `other`, and returns whether any member is left.
#[inline]
pub(crate) fn intersect(set: &mut [u64], other: &[u64]) -> bool {
    let mut left = 0;
    for (word, other) in set.iter_mut().zip(other) {
        *word &= other;
        left |= *word;
    }
    left != 0
}

/// Adds the members of `other` to `set`.
#[inline]
pub(crate) fn unite(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word |= other;
    }
}

/// Removes the members of `other` from `set`.
pub(crate) fn subtract(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= !other;
    }
}

/// The set of the numbers in `0..count` for which `belongs` holds.
pub(crate) fn those(count: usize, belongs: impl Fn(usize) -> bool) -> Vec<u64> {
    let mut set = vec![0; words_for(count)];
    for member in (0..count).filter(|&member| belongs(member)) {
        insert(&mut set, member);
    }
    set
}

/// The members of a set, lowest first.
pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let mut next_word = 0;
    // The bits of the present word that have not been given out yet.
    let mut rest = 0u64;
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
