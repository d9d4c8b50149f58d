//! How often a tile may appear in a finite map, and the changes that bring that about.

use serde::{Deserialize, Serialize};

use super::{Mender, Network, SubBoard};
use crate::generate::{
    math::random::Rng,
    rules::{Patch, VariantId, Weights, bits},
    solve::{Board, Cell, radii},
};

/// A map that has too few or too many is brought up to this far inside the range, so that maps differ.
const SPREAD: u32 = 8;
/// Failed changes in a row, after which a count is given up. The first half only swap one tile for another.
const PATIENCE: usize = 400;
const MOST_RADIUS: usize = 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Count {
    /// The set of the variants that count. Of a big tile, those are its anchors.
    pub variants: Vec<u64>,
    pub least: u32,
    pub most: u32,
}

/// Such as `from 3 to 8 times`.
impl std::fmt::Display for Count {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.least, self.most) {
            (1, 1) => f.write_str("once"),
            (least, most) if least == most => write!(f, "{least} times"),
            (least, most) => write!(f, "from {least} to {most} times"),
        }
    }
}

impl Count {
    pub fn in_cells(&self, cells: &[VariantId]) -> u32 {
        cells.iter().filter(|&&variant| self.has(variant)).count() as u32
    }

    pub fn allows(&self, number: u32) -> bool {
        (self.least..=self.most).contains(&number)
    }

    fn has(&self, variant: VariantId) -> bool {
        bits::contains(&self.variants, variant.into())
    }

    /// How far a number lies outside the range.
    fn miss(&self, number: u32) -> u32 {
        self.least.saturating_sub(number) + number.saturating_sub(self.most)
    }

    /// The number to aim at in a map that came with so many.
    fn target(&self, found: u32, weights: &Weights, rng: &mut Rng) -> u32 {
        let inside =
            rng.below(u64::from(self.most.saturating_sub(self.least).min(SPREAD)) + 1) as u32;
        if found > self.most {
            self.most - inside
        } else if found < self.least || bits::is_subset(&self.variants, weights.zeros()) {
            (self.least + inside).max(found)
        } else {
            found
        }
    }
}

/// Adds and removes counted tiles in a whole map, as far as that can be done without harm to its networks.
pub(super) fn meet(
    counts: &[Count],
    networks: &[Network],
    mender: &mut Mender,
    board: &Board,
    map: &mut Patch,
) {
    let numbers = Vec::from_iter(counts.iter().map(|count| count.in_cells(&map.cells)));
    let mut tally = Tally {
        counts,
        networks,
        board,
        numbers,
    };
    mender.patience = 4;
    for (which, count) in counts.iter().enumerate() {
        let target = count.target(tally.numbers[which], &mender.model.weights, mender.rng);
        let (mut failures, mut cells) = (0, Vec::new());
        while tally.numbers[which] != target && failures < PATIENCE && *mender.steps > 0 {
            let adds = tally.numbers[which] < target;
            let is_candidate = |&cell: &usize| {
                count.has(map.cells[cell]) != adds
                    && matches!(board.cells[cell], Cell::Open | Cell::Among(_))
            };
            if cells.is_empty() {
                cells.extend((0..map.cells.len()).filter(is_candidate));
            }
            if cells.is_empty() {
                break;
            }
            let cell = cells.swap_remove(mender.rng.index(cells.len()));
            if !is_candidate(&cell) {
                continue;
            }
            // To remove a tile there is no other place to try, so the radius grows at once.
            let late = if adds {
                failures.saturating_sub(PATIENCE / 2)
            } else {
                PATIENCE
            };
            let mut radii = radii(if late == 0 {
                0
            } else {
                (2 + late / 8).min(MOST_RADIUS)
            });
            if radii.any(|radius| tally.change(which, target, cell, radius, mender, map)) {
                failures = 0;
            } else {
                failures += 1;
            }
        }
    }
}

struct Tally<'a> {
    counts: &'a [Count],
    networks: &'a [Network],
    board: &'a Board,
    numbers: Vec<u32>,
}

impl Tally<'_> {
    /// Adds a tile in a cell or removes the one there, if that brings its count nearer to the target and harms no other.
    fn change(
        &mut self,
        which: usize,
        target: u32,
        cell: usize,
        radius: usize,
        mender: &mut Mender,
        map: &mut Patch,
    ) -> bool {
        let (rules, count) = (&mender.model.rules, &self.counts[which]);
        let mut part = SubBoard::around(self.board, map, &[cell], radius, 1);
        let others = |count: &Count| {
            bits::those(rules.variants(), |variant| !count.has(variant as VariantId))
        };
        let Some(own) = part.find(cell) else {
            return false;
        };
        part.board.restrict(
            own,
            &if count.has(map.cells[cell]) {
                others(count)
            } else {
                count.variants.clone()
            },
            rules,
        );
        for (each, &number) in self.counts.iter().zip(&self.numbers) {
            if number >= each.most || each == count && number > target {
                let others = others(each);
                for cell in part.open_cells() {
                    if !each.has(part.board.preferred[cell]) {
                        part.board.restrict(cell, &others, rules);
                    }
                }
            }
        }
        let Some(mut after) = part.solve(mender.model, mender.rng, mender.steps) else {
            return false;
        };
        let before = part.before();
        let has_vanished = |network: &Network, after: &Patch| {
            network.size_in(&after.cells) == 0 && network.size_in(&before.cells) > 0
        };
        if !mender.within_frame(self.networks, &part.board, &before, &mut after)
            || self
                .networks
                .iter()
                .any(|network| has_vanished(network, &after))
        {
            return false;
        }
        let recount = |(each, number): (&Count, &u32)| {
            number + each.in_cells(&after.cells) - each.in_cells(&before.cells)
        };
        let numbers = Vec::from_iter(self.counts.iter().zip(&self.numbers).map(recount));
        // Counts that come later will have their turn.
        let is_no_worse = (0..=which).all(|each| {
            self.counts[each].miss(numbers[each]) <= self.counts[each].miss(self.numbers[each])
        });
        let is_better =
            is_no_worse && numbers[which].abs_diff(target) < self.numbers[which].abs_diff(target);
        if is_better {
            part.put_back(&after, map);
            self.numbers = numbers;
        }
        is_better
    }
}
