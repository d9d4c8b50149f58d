use super::{
    Board,
    links::Links,
    rank::Ranks,
    sets::{Inline, Numbered, Sets},
    support::Support,
};
use crate::{
    pool::Pool,
    rules::{Rules, Weights, bits},
};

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
    memories: Pool<(AnySets, Links)>,
}

enum AnySets {
    OneWord(Inline<1>),
    TwoWords(Inline<2>),
    FourWords(Inline<4>),
    EightWords(Inline<8>),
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
            is_consistent: rules.is_flat()
                && bits::members(&rules.everything())
                    .all(|variant| rules.dead_end(variant).is_none()),
            rules,
            weights,
            memories: Pool::default(),
        }
    }

    /// Whether a hasty search differs from a careful one. With few variants it would save nothing.
    pub(super) fn gains_by_haste(&self) -> bool {
        self.rules.variants() > 20
    }

    pub(super) fn run<W: Work>(&self, board: &Board, work: W) -> W::Result {
        let new = || (self.new_sets(), Links::default());
        self.memories.lend(new, |(sets, links)| {
            links.fit(board, self.rules.sides());
            let result = match sets {
                AnySets::OneWord(sets) => work.run(sets, links),
                AnySets::TwoWords(sets) => work.run(sets, links),
                AnySets::FourWords(sets) => work.run(sets, links),
                AnySets::EightWords(sets) => work.run(sets, links),
                AnySets::Large(sets) => work.run(&mut **sets, links),
            };
            if links.cells.len() > MOST_KEPT_LINKS {
                *links = Links::default();
            }
            result
        })
    }

    fn new_sets(&self) -> AnySets {
        match bits::words_for(self.rules.variants()) {
            1 => AnySets::OneWord(Inline::new(1)),
            2 => AnySets::TwoWords(Inline::new(2)),
            words @ 3..=4 => AnySets::FourWords(Inline::new(words)),
            words @ 5..=8 => AnySets::EightWords(Inline::new(words)),
            _ => AnySets::Large(Box::new(Numbered::new(self.rules.variants()))),
        }
    }
}
