use crate::{
    grid::Side,
    rules::{Rules, bits},
};

/// A cell on one level: the variants that it may hold, and those that may lie on each side of it.
#[derive(PartialEq)]
pub(super) struct Surround<'a> {
    pub candidates: &'a [u64],
    pub neighbors: Vec<(Side, &'a [u64])>,
}

impl<'a> Surround<'a> {
    /// What lies beyond the levels is no neighbour, because every candidate fits it.
    pub fn new(rules: &'a Rules, level: usize) -> Self {
        let neighbors = rules.sides().iter().filter_map(|&side| {
            let theirs = level.checked_add_signed(side.rise() as isize)?;
            Some((side, &rules.levels().sets.get(theirs)?[..]))
        });
        Self {
            candidates: rules.on_level(level),
            neighbors: neighbors.collect(),
        }
    }

    /// The candidates that `neighbor` allows from `side`.
    pub fn demand(&self, rules: &Rules, side: Side, neighbor: usize) -> Vec<u64> {
        let mut allowed = self.candidates.to_vec();
        bits::intersect(&mut allowed, rules.allowed(neighbor, side.opposite()));
        allowed
    }
}
