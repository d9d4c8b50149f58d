//! Whether one wave can never jam (Suszek's equation 3.3, with the sides told apart).
//!
//! In one wave, a cell's two decided neighbours have themselves a neighbour in common: the fourth
//! cell of their 2x2 square. So any three cells of such a square must leave a tile for the last.
//!
//! The verdict is only reported. It accepts no tileset, since in a game several waves can meet.

use std::collections::HashMap;

use crate::generate::{
    grid::Side,
    rules::{Rules, bits},
};

/// Whether flat rules pass the single-wave check.
pub(crate) fn holds(rules: &Rules) -> bool {
    let sides = rules.sides();
    for variant in 0..rules.variants() {
        let is_dead_end = |&side: &Side| bits::is_empty(rules.allowed(variant, side));
        if sides.iter().any(is_dead_end) {
            return false;
        }
    }
    for &first in sides {
        for &second in sides {
            let is_corner = first < second && first != second.opposite();
            if is_corner && !corner_holds(rules, first, second) {
                return false;
            }
        }
    }
    true
}

/// Checks a wave that spreads towards `first` and `second`, such as north and east:
///
/// ```text
/// variant  open
/// common   other
/// ```
///
/// Two ways lead from `variant` to `other`: back through the common cell, and on through the open
/// cell. Whatever the first way reaches, the second must reach too.
fn corner_holds(rules: &Rules, first: Side, second: Side) -> bool {
    let mut through_common = NeighborSets::new(rules, second);
    let mut through_open = NeighborSets::new(rules, first.opposite());
    (0..rules.variants()).all(|variant| {
        let common = rules.allowed(variant, first.opposite());
        let open = rules.allowed(variant, second);
        bits::is_subset(
            through_common.beside_any(common),
            through_open.beside_any(open),
        )
    })
}

/// Remembers what may stand on one side of a set of variants, since the same sets recur.
struct NeighborSets<'a> {
    rules: &'a Rules,
    side: Side,
    known: HashMap<&'a [u64], Vec<u64>>,
}

impl<'a> NeighborSets<'a> {
    fn new(rules: &'a Rules, side: Side) -> Self {
        let known = HashMap::new();
        Self { rules, side, known }
    }

    /// The set of variants that may stand beside at least one member of `set`.
    fn beside_any(&mut self, set: &'a [u64]) -> &[u64] {
        self.known.entry(set).or_insert_with(|| {
            let everything = self.rules.everything();
            let mut neighbors = vec![0; set.len()];
            for variant in bits::members(set) {
                bits::unite(&mut neighbors, self.rules.allowed(variant, self.side));
                if neighbors == everything {
                    break;
                }
            }
            neighbors
        })
    }
}
