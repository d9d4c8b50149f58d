//! Whether some tile fits a cell whatever surrounds it (Suszek's equation 4.4).
//!
//! A neighbour makes a *demand*: the set of variants that it allows in the cell. A witness is one
//! demand for each of some sides, with no variant in all of them. To rule out every variant it must
//! rule out any given one, so the search takes the variant that the fewest demands exclude and
//! tries only those.

mod demands;

use std::ops::ControlFlow::{self, Break, Continue};

use demands::{Demands, Surround};

use crate::generate::{
    grid::Side,
    rules::{Rules, bits},
};

/// Neighbours that leave no variant for the cell between them, and of which none can be spared.
/// Each is a variant and the side of the cell on which it stands.
pub(super) type Witness = Vec<(Side, usize)>;

pub(super) enum Outcome {
    Holds,
    /// The witnesses of the lowest level that has any, smallest first.
    Fails {
        level: usize,
        witnesses: Vec<Witness>,
        is_all: bool,
    },
    OutOfSteps,
}

/// A step is about one operation on a word. These take a few seconds.
const MAX_STEPS: u64 = 3_000_000_000;
/// Once the verdict is known, further witnesses are only a courtesy.
const STEPS_AFTER_VERDICT: u64 = 50_000_000;
const STEPS_PER_SET: u64 = 8;
const MAX_WITNESSES: usize = 2000;

pub(super) fn find_all(rules: &Rules) -> Outcome {
    find(rules, MAX_WITNESSES, MAX_STEPS)
}

/// The verdict alone, if it is quickly had.
pub(super) fn decide(rules: &Rules) -> Option<bool> {
    match find(rules, 1, MAX_STEPS / 16) {
        Outcome::Holds => Some(true),
        Outcome::Fails { .. } => Some(false),
        Outcome::OutOfSteps => None,
    }
}

pub(super) fn holds(rules: &Rules) -> bool {
    matches!(find(rules, 1, MAX_STEPS), Outcome::Holds)
}

fn find(rules: &Rules, wanted: usize, mut steps: u64) -> Outcome {
    let mut proved = Vec::new();
    for level in 0..rules.level_count() {
        let surround = Surround::new(rules, level);
        if proved.contains(&surround) {
            continue;
        }
        let demands = Demands::new(rules, &surround);
        let mut search = Search {
            demands: &demands,
            chosen: Vec::new(),
            witnesses: Vec::new(),
            wanted,
            steps,
        };
        let is_all = search.run(rules, &surround).is_continue();
        match (search.witnesses, is_all) {
            (witnesses, _) if !witnesses.is_empty() => {
                return Outcome::Fails {
                    level,
                    witnesses,
                    is_all,
                };
            }
            (_, true) => steps = search.steps,
            (_, false) => return Outcome::OutOfSteps,
        }
        proved.push(surround);
    }
    Outcome::Holds
}

struct Search<'a> {
    demands: &'a Demands,
    chosen: Vec<usize>,
    witnesses: Vec<Witness>,
    wanted: usize,
    steps: u64,
}

/// The state of the search after some choices.
#[derive(Clone)]
struct Stage {
    /// The variants, by rank, that all chosen demands allow.
    fitting: Vec<u64>,
    /// The demands that may still be chosen.
    open: Vec<u64>,
}

impl Search<'_> {
    fn run(&mut self, rules: &Rules, surround: &Surround) -> ControlFlow<()> {
        for variant in 0..rules.variants() {
            for &(side, neighbors) in &surround.neighbors {
                if bits::contains(neighbors, variant)
                    && bits::is_empty(&surround.demand(rules, side, variant))
                {
                    self.record(vec![(side, variant)])?;
                }
            }
        }
        for size in 2..=surround.neighbors.len() {
            let start = Stage {
                fitting: bits::full(bits::count(&surround.candidates)),
                open: bits::full(self.demands.len()),
            };
            self.extend(&mut vec![start; size])?;
        }
        Continue(())
    }

    /// Finds the witnesses that add one demand for each of `stages`, from the state in the first.
    fn extend(&mut self, stages: &mut [Stage]) -> ControlFlow<()> {
        let demands = self.demands;
        let (stage, deeper) = match stages {
            [] => return Continue(()),
            [last] => return self.complete(last),
            [stage, deeper @ ..] => (stage, deeper),
        };
        let Some(rarest) = bits::members(&stage.fitting).next() else {
            // A part of these choices is a witness already.
            return Continue(());
        };
        for demand in bits::members(demands.excluding(rarest)) {
            if !bits::contains(&stage.open, demand) {
                continue;
            }
            self.spend(stage.fitting.len() + stage.open.len())?;
            // Closing it for the later branches too means that no witness is found twice.
            bits::remove(&mut stage.open, demand);
            self.chosen.push(demand);
            let next = &mut deeper[0];
            next.open.copy_from_slice(&stage.open);
            demands.close_taken_sides(&self.chosen, &mut next.open);
            next.fitting.copy_from_slice(&stage.fitting);
            if bits::intersect(&mut next.fitting, demands.allowed_by(demand)) {
                self.extend(deeper)?;
            }
            self.chosen.pop();
        }
        Continue(())
    }

    /// Finds each last demand that excludes all variants which still fit.
    fn complete(&mut self, Stage { fitting, open }: &mut Stage) -> ControlFlow<()> {
        for variant in bits::members(fitting) {
            self.spend(open.len())?;
            if !bits::intersect(open, self.demands.excluding(variant)) {
                return Continue(());
            }
        }
        for last in bits::members(open) {
            let all = [&self.chosen[..], &[last]].concat();
            self.spend(all.len() * all.len() * fitting.len())?;
            if self.demands.none_can_be_spared(&all) {
                self.record(self.demands.neighbors_for(&all))?;
            }
        }
        Continue(())
    }

    fn record(&mut self, witness: Witness) -> ControlFlow<()> {
        self.witnesses.push(witness);
        self.steps = self.steps.min(STEPS_AFTER_VERDICT);
        if self.witnesses.len() < self.wanted {
            Continue(())
        } else {
            Break(())
        }
    }

    fn spend(&mut self, words: usize) -> ControlFlow<()> {
        self.steps = self.steps.saturating_sub(words as u64 + STEPS_PER_SET);
        if self.steps > 0 {
            Continue(())
        } else {
            Break(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_out_of_steps_is_no_proof() {
        let all_but_itself = Rules::from_fn(&Side::COMPASS, 9, |a, _, b| a != b);
        assert!(matches!(find(&all_but_itself, 1, 30), Outcome::OutOfSteps));
        assert!(holds(&all_but_itself));
    }
}
