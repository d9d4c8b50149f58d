use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{
    Board,
    links::Links,
    rank::Ranks,
    sets::{Inline, Numbered, Sets},
    support::Support,
};
use crate::rules::{Rules, Weights, bits};

/// The links of a larger board are not kept.
const MOST_KEPT_LINKS: usize = 1 << 20;

/// Rules and weights, with the tables that make solving quick.
pub(crate) struct Kit {
    pub rules: Rules,
    pub weights: Weights,
    pub(super) support: Support,
    pub(super) ranks: Ranks,
    /// Whether a cell that may hold anything leaves its neighbours the same freedom.
    pub(super) is_consistent: bool,
    /// One for each search that has run at the same time.
    idle: Mutex<Vec<(AnySets, Links)>>,
}

enum AnySets {
    OneWord(Inline<1>),
    TwoWords(Inline<2>),
    Large(Box<Numbered>),
}

/// Work on a board that is the same for any kind of sets.
pub(super) trait Work {
    type Result;

    fn run<S: Sets>(self, sets: &mut S, links: &Links) -> Self::Result;
}

impl Kit {
    pub fn new(rules: Rules, weights: Weights) -> Self {
        Self {
            support: Support::new(&rules),
            ranks: Ranks::new(&weights),
            is_consistent: rules.is_flat() && bits::members(&rules.everything()).all(|variant| rules.dead_end(variant).is_none()),
            rules,
            weights,
            idle: Mutex::default(),
        }
    }

    pub(super) fn run<W: Work>(&self, board: &Board, work: W) -> W::Result {
        let idle = self.idle().pop();
        let (mut sets, mut links) = idle.unwrap_or_else(|| (self.new_sets(), Links::default()));
        links.fit(board, self.rules.sides());
        let result = match &mut sets {
            AnySets::OneWord(sets) => work.run(sets, &links),
            AnySets::TwoWords(sets) => work.run(sets, &links),
            AnySets::Large(sets) => work.run(&mut **sets, &links),
        };
        let links = if links.cells.len() > MOST_KEPT_LINKS { Links::default() } else { links };
        self.idle().push((sets, links));
        result
    }

    fn new_sets(&self) -> AnySets {
        match bits::words_for(self.rules.variants()) {
            1 => AnySets::OneWord(Inline::new()),
            2 if std::env::var_os("NUM").is_none() => AnySets::TwoWords(Inline::new()),
            _ => AnySets::Large(Box::new(Numbered::new(self.rules.variants()))),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(AnySets, Links)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
