use std::sync::{Arc, OnceLock};

use super::{
    Board,
    adjacency::Adjacency,
    priority::Priorities,
    propagator::Propagator,
    sparse::SparseRules,
    store::{DomainStore, Inline, Numbered},
};
use crate::generate::{
    grid::Side,
    rules::{Rules, Weights, bits},
    scratch::Scratch,
};

/// The adjacency of a larger board is not kept.
const MOST_KEPT_ADJACENCY: usize = 1 << 20;

/// What the solver works from: rules and weights, with the tables that make solving quick.
pub(crate) struct Model {
    pub rules: Rules,
    pub weights: Arc<Weights>,
    pub(crate) propagator: Propagator,
    pub(crate) priorities: Priorities,
    /// Whether a cell that may hold anything leaves its neighbours the same freedom.
    pub is_consistent: bool,
    sparse_rules: OnceLock<SparseRules>,
    scratch: Scratch<(AnyStore, Adjacency)>,
}

enum AnyStore {
    OneWord(Inline<1>),
    TwoWords(Inline<2>),
    FourWords(Inline<4>),
    EightWords(Inline<8>),
    Large(Box<Numbered>),
}

/// Work on a board that is the same for any way to store domains.
pub(crate) trait Work {
    type Result;

    fn run<S: DomainStore>(self, store: &mut S, adjacency: &Adjacency) -> Self::Result;
}

impl Model {
    pub fn new(rules: Rules, weights: Weights) -> Self {
        Self {
            propagator: Propagator::new(&rules),
            priorities: Priorities::new(&weights),
            is_consistent: rules.is_flat() && {
                let drawable = rules.drawable(0);
                let goes_on = |variant| {
                    Side::COMPASS
                        .into_iter()
                        .all(|side| bits::overlap(rules.allowed(variant, side), &drawable))
                };
                bits::members(&rules.everything()).all(goes_on)
            },
            rules,
            weights: Arc::new(weights),
            sparse_rules: OnceLock::new(),
            scratch: Scratch::default(),
        }
    }

    /// Whether a lazy search differs from a thorough one. With few variants it would save nothing.
    pub fn gains_by_laziness(&self) -> bool {
        self.rules.variants() > 20
    }

    pub(crate) fn sparse_rules(&self) -> &SparseRules {
        self.sparse_rules
            .get_or_init(|| SparseRules::new(&self.rules))
    }

    pub(crate) fn run<W: Work>(&self, board: &Board, work: W) -> W::Result {
        let new = || (self.new_store(), Adjacency::default());
        self.scratch.lend(new, |(store, adjacency)| {
            adjacency.fit(board, &self.rules);
            let result = match store {
                AnyStore::OneWord(store) => work.run(store, adjacency),
                AnyStore::TwoWords(store) => work.run(store, adjacency),
                AnyStore::FourWords(store) => work.run(store, adjacency),
                AnyStore::EightWords(store) => work.run(store, adjacency),
                AnyStore::Large(store) => work.run(&mut **store, adjacency),
            };
            if adjacency.cells.len() > MOST_KEPT_ADJACENCY {
                *adjacency = Adjacency::default();
            }
            result
        })
    }

    fn new_store(&self) -> AnyStore {
        match bits::words_for(self.rules.variants()) {
            1 => AnyStore::OneWord(Inline::new(1)),
            2 => AnyStore::TwoWords(Inline::new(2)),
            words @ 3..=4 => AnyStore::FourWords(Inline::new(words)),
            words @ 5..=8 => AnyStore::EightWords(Inline::new(words)),
            _ => AnyStore::Large(Box::new(Numbered::new(self.rules.variants()))),
        }
    }
}
