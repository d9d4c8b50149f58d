//! The search for a ground, or for a square that shows there is none.

use std::collections::HashMap;

use super::periods;
use crate::generate::{
    math::random::{Purpose, Rng},
    rules::{Patch, bits},
    solve::{Board, Budget, Heuristics, Model, search},
};

/// These take about two seconds.
const STEPS_TO_FIND: u64 = 3_000_000_000;
const STEPS_TO_ENRICH: u64 = 1_000_000_000;
const STEPS_FOR_LOOPS: u64 = 200_000_000;
const FIRST_BACKTRACKS: u64 = 64;
/// Many periods divide it, and it has room for most tilesets' features.
const ROOMY: usize = 24;
const SQUARES: [usize; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64];
const CANDIDATES: usize = 8;

pub(crate) enum Verdict {
    Found(Patch),
    /// A square with this side cannot be filled.
    Untileable(usize),
    Unproven,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    width: usize,
    height: usize,
    wraps: (bool, bool),
}

impl Shape {
    fn torus(width: usize, height: usize) -> Self {
        let wraps = (true, true);
        Self {
            width,
            height,
            wraps,
        }
    }

    fn square(side: usize) -> Self {
        Self {
            wraps: (false, false),
            ..Self::torus(side, side)
        }
    }
}

pub(crate) struct Search<'a> {
    model: &'a Model,
    /// The seed is fixed, so that the verdict depends on the tileset alone.
    rng: Rng,
    steps: u64,
    /// Whether a shape can be filled, or else the backtracks that did not suffice to tell.
    known: HashMap<Shape, Result<bool, u64>>,
}

impl<'a> Search<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            rng: Rng::new(0, Purpose::Ground, 0, 0),
            steps: STEPS_TO_FIND,
            known: HashMap::new(),
        }
    }

    /// Tries every size and every square a little, then again with more patience, and so on.
    pub fn find(&mut self) -> Verdict {
        if bits::is_empty(&self.model.rules.everything()) {
            return Verdict::Untileable(1);
        }
        let sizes = periods::sizes(&self.model.rules, STEPS_FOR_LOOPS);
        let mut likely = Vec::from([1, 2, 4, 12, ROOMY].map(|side| (side, side)));
        likely.retain(|size| sizes.contains(size));
        if let Some(ground) = self.try_sizes(&likely, FIRST_BACKTRACKS) {
            return Verdict::Found(ground);
        }
        for backtracks in (1..12).map(|round| FIRST_BACKTRACKS << (2 * round)) {
            for side in SQUARES {
                match self.can_fill(Shape::square(side), backtracks) {
                    Some(true) => {}
                    Some(false) => return Verdict::Untileable(side),
                    None => break,
                }
            }
            if let Some(ground) = self.try_sizes(&sizes, backtracks) {
                return Verdict::Found(ground);
            }
        }
        Verdict::Unproven
    }

    fn try_sizes(&mut self, sizes: &[(usize, usize)], backtracks: u64) -> Option<Patch> {
        sizes.iter().find_map(|&(width, height)| {
            // A ground contains bands that go round one way, and one such band that cannot be
            // filled rules out every ground of its girth.
            let bands = [2, 6, 16].into_iter().flat_map(|length| {
                let across = Shape {
                    width,
                    height: length,
                    wraps: (true, false),
                };
                [
                    across,
                    Shape {
                        width: length,
                        height,
                        wraps: (false, true),
                    },
                ]
            });
            let is_small = width * height <= 16;
            if !is_small
                && bands
                    .into_iter()
                    .any(|band| self.can_fill(band, backtracks) == Some(false))
            {
                return None;
            }
            self.fill(Shape::torus(width, height), backtracks)
        })
    }

    /// The side of the smallest square that is found to be impossible, given one that is.
    pub fn smallest_untileable(&mut self, mut impossible: usize) -> usize {
        self.steps = STEPS_TO_FIND / 4;
        let mut possible = 0;
        while possible + 1 < impossible {
            let side = possible.midpoint(impossible).min(2 * possible + 1);
            if side > 4 * periods::MAX_PERIOD {
                break;
            }
            match self.can_fill(Shape::square(side), u64::MAX) {
                Some(true) => possible = side,
                Some(false) => impossible = side,
                None => break,
            }
        }
        impossible
    }

    /// Grounds to build on, the best first: the most varied of a few roomy ones, the plainest of
    /// those, and `found`.
    ///
    /// The smallest ground is a trap: it is often one plain tile, between which nothing else fits.
    pub fn enrich(&mut self, found: Patch) -> Vec<Patch> {
        // Afresh, so that the world does not depend on how long the search took.
        *self = Self {
            steps: STEPS_TO_ENRICH,
            ..Self::new(self.model)
        };
        let near = |side: usize, period: usize| side.div_ceil(period) * period;
        let sizes = [ROOMY, 16, 12, 8].into_iter().flat_map(|side| {
            [
                (side, side),
                (near(side, found.width), near(side, found.height())),
            ]
        });
        let mut candidates = Vec::new();
        for (width, height) in
            sizes.filter(|&(width, height)| width.max(height) <= periods::MAX_PERIOD)
        {
            for _ in 0..2 * CANDIDATES {
                let shape = Shape::torus(width, height);
                if candidates.len() < CANDIDATES && self.known.get(&shape) != Some(&Ok(false)) {
                    self.known.remove(&shape);
                    candidates.extend(self.fill(shape, (width * height) as u64));
                }
            }
        }
        candidates.sort_by_cached_key(|ground| std::cmp::Reverse(variety(ground)));
        if candidates.len() > 2 {
            candidates.drain(1..candidates.len() - 1);
        }
        candidates.push(found);
        candidates
    }

    /// `None` if the budget does not suffice to tell.
    fn can_fill(&mut self, shape: Shape, backtracks: u64) -> Option<bool> {
        self.fill(shape, backtracks);
        self.known.get(&shape)?.ok()
    }

    /// Tries a shape, unless that has been done with as much patience.
    fn fill(&mut self, shape: Shape, backtracks: u64) -> Option<Patch> {
        let is_new = self
            .known
            .get(&shape)
            .is_none_or(|known| known.is_err_and(|tried| tried < backtracks));
        if !is_new || self.steps == 0 {
            return None;
        }
        // No one shape may starve the others.
        let steps = self.steps.min(STEPS_TO_FIND / 6);
        let board = Board::open(
            (shape.width, shape.height),
            self.model.rules.level_count(),
            shape.wraps,
        );
        let mut budget = Budget { backtracks, steps };
        let result = search(
            self.model,
            &board,
            Heuristics::default(),
            &mut self.rng,
            &mut budget,
        );
        self.steps -= steps - budget.steps;
        let answer = match &result {
            Ok(_) => Ok(true),
            Err(unsolved) if unsolved.is_impossible => Ok(false),
            Err(_) => Err(backtracks),
        };
        self.known.insert(shape, answer);
        result.ok()
    }
}

/// Grows with the number of variants, and with how evenly they are used.
pub(crate) fn variety(patch: &Patch) -> u64 {
    let mut counts = HashMap::new();
    for variant in &patch.cells {
        *counts.entry(variant).or_insert(0u64) += 1;
    }
    counts
        .values()
        .map(|count| ((count << 24) / patch.cells.len() as u64).isqrt())
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{
        grid::Side,
        rules::{Rules, VariantWeight, Weights},
    };

    #[test]
    fn a_shape_is_impossible_only_once_there_was_patience_to_show_it() {
        // Halves of dominoes, each pointing at its other half. No odd area can be covered.
        let fits = |own: usize, side: Side, other: usize| {
            (own == side.index()) == (other == side.opposite().index())
        };
        let model = Model::new(
            Rules::from_fn(&Side::COMPASS, 4, fits),
            Weights::new(&[VariantWeight::plain(0, 1.0); 4], 4),
        );
        let (mut search, odd) = (Search::new(&model), Shape::torus(3, 3));
        assert_eq!(search.can_fill(odd, 1), None);
        assert_eq!(search.can_fill(odd, 100_000), Some(false));
        assert!(search.steps < STEPS_TO_FIND);
    }
}
