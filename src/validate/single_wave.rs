//! Whether one wave can never jam (Suszek's equation 3.3, with the sides told apart).
//!
//! In one wave, a cell's two decided neighbours have themselves a neighbour in common: the fourth
//! cell of their 2x2 square. So any three cells of such a square must leave a tile for the last.

use std::collections::HashMap;

use crate::generate::{
    grid::Side,
    rules::{Rules, bits},
};

pub(super) fn holds(rules: &Rules) -> bool {
    let sides = rules.sides();
    let has_neighbors =
        |variant| (sides.iter()).all(|&side| !bits::is_empty(rules.allowed(variant, side)));
    let mut corners = (sides.iter())
        .flat_map(|&first| sides.iter().map(move |&second| (first, second)))
        .filter(|&(first, second)| first < second && first != second.opposite());
    (0..rules.variants()).all(has_neighbors)
        && corners.all(|(first, second)| corner_holds(rules, first, second))
}

/// For a wave that spreads towards `first` and `second`. From the neighbour on the `first` side of
/// the common cell, two ways lead to the neighbour on its `second` side: back through the common
/// cell, and on through the open one. Whatever the first way reaches, the other must reach too.
fn corner_holds(rules: &Rules, first: Side, second: Side) -> bool {
    let mut through_common = Reach::new(rules, second);
    let mut through_open = Reach::new(rules, first.opposite());
    (0..rules.variants()).all(|variant| {
        bits::is_subset(
            through_common.from(rules.allowed(variant, first.opposite())),
            through_open.from(rules.allowed(variant, second)),
        )
    })
}

/// What may stand on one side of any of a set of variants, remembered by set.
struct Reach<'a> {
    rules: &'a Rules,
    side: Side,
    known: HashMap<&'a [u64], Vec<u64>>,
}

impl<'a> Reach<'a> {
    fn new(rules: &'a Rules, side: Side) -> Self {
        let known = HashMap::new();
        Self { rules, side, known }
    }

    fn from(&mut self, set: &'a [u64]) -> &[u64] {
        self.known.entry(set).or_insert_with(|| {
            let everything = self.rules.everything();
            let mut reach = vec![0; set.len()];
            for variant in bits::members(set) {
                bits::unite(&mut reach, self.rules.allowed(variant, self.side));
                if reach == everything {
                    break;
                }
            }
            reach
        })
    }
}
