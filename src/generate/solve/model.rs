//! Rules and weights, prepared once for solving many boards on any thread.

use std::sync::{Arc, OnceLock};

use super::{
    Board, Domains, Heuristics,
    adjacency::Adjacency,
    priority::Priorities,
    propagator::Propagator,
    sparse::SparseRules,
    store::{DomainStore, InlineStore, NumberedStore},
};
use crate::generate::{
    rules::{Rules, Weights, bits},
    scratch::Scratch,
};

/// An adjacency table with more entries than this is freed after use, so that one large map does
/// not hold its memory for ever.
const MOST_KEPT_ADJACENCY: usize = 1 << 20;
/// With no more variants than this, a lazy search would save nothing.
const MOST_VARIANTS_NEVER_LAZY: usize = 20;

/// What the solver works from: rules and weights, with the tables that make solving quick.
pub(crate) struct Model {
    pub rules: Rules,
    /// The weights for a board that has none of its own. Entropy is always measured by these.
    pub weights: Arc<Weights>,
    /// Whether a board with every cell open needs no propagation: the rules are planar, and every
    /// variant has a drawable neighbour on every side.
    pub is_consistent: bool,
    pub(super) propagator: Propagator,
    pub(super) priorities: Priorities,
    /// Built on first use, since only a painted map needs them.
    sparse_rules: OnceLock<SparseRules>,
    /// What each thread keeps from one search to the next.
    scratch: Scratch<(AnyStore, Adjacency)>,
}

/// The store that suits the number of variants. Each case gets its own compiled copy of a search.
enum AnyStore {
    OneWord(InlineStore<1>),
    TwoWords(InlineStore<2>),
    FourWords(InlineStore<4>),
    EightWords(InlineStore<8>),
    Large(Box<NumberedStore>),
}

/// Something to do with the domains of a board, such as a search. It is a trait because a closure
/// cannot be generic over the way in which domains are stored.
pub(crate) trait DomainTask {
    type Output;

    /// Does the work. The domains have not been propagated yet.
    fn run<S: DomainStore>(self, domains: Domains<'_, S>) -> Self::Output;
}

impl Model {
    pub fn new(rules: Rules, weights: Weights) -> Self {
        Self {
            propagator: Propagator::new(&rules),
            priorities: Priorities::new(&weights),
            is_consistent: is_consistent(&rules),
            rules,
            weights: Arc::new(weights),
            sparse_rules: OnceLock::new(),
            scratch: Scratch::default(),
        }
    }

    /// Whether there are enough variants for a lazy search to be quicker. If not,
    /// [`Heuristics::most_propagated`] is ignored.
    pub fn gains_by_laziness(&self) -> bool {
        self.rules.variants() > MOST_VARIANTS_NEVER_LAZY
    }

    /// The rules in the form that [`SparseDomains`](super::SparseDomains) needs. They must be
    /// planar.
    pub fn sparse_rules(&self) -> &SparseRules {
        self.sparse_rules
            .get_or_init(|| SparseRules::new(&self.rules))
    }

    /// Sets up the domains of a board, and runs `task` on them.
    pub fn with_domains<T: DomainTask>(
        &self,
        board: &Board,
        heuristics: Heuristics,
        task: T,
    ) -> T::Output {
        let new = || (self.new_store(), Adjacency::default());
        self.scratch.lend(new, |(store, adjacency)| {
            adjacency.fit(board, self.rules.axes());
            let output = match store {
                AnyStore::OneWord(store) => {
                    task.run(Domains::new(self, board, store, adjacency, heuristics))
                }
                AnyStore::TwoWords(store) => {
                    task.run(Domains::new(self, board, store, adjacency, heuristics))
                }
                AnyStore::FourWords(store) => {
                    task.run(Domains::new(self, board, store, adjacency, heuristics))
                }
                AnyStore::EightWords(store) => {
                    task.run(Domains::new(self, board, store, adjacency, heuristics))
                }
                AnyStore::Large(store) => task.run(Domains::new(
                    self,
                    board,
                    &mut **store,
                    adjacency,
                    heuristics,
                )),
            };
            if adjacency.cells.len() > MOST_KEPT_ADJACENCY {
                *adjacency = Adjacency::default();
            }
            output
        })
    }

    fn new_store(&self) -> AnyStore {
        match bits::words_for(self.rules.variants()) {
            1 => AnyStore::OneWord(InlineStore::new(1)),
            2 => AnyStore::TwoWords(InlineStore::new(2)),
            words @ 3..=4 => AnyStore::FourWords(InlineStore::new(words)),
            words @ 5..=8 => AnyStore::EightWords(InlineStore::new(words)),
            _ => AnyStore::Large(Box::new(NumberedStore::new(self.rules.variants()))),
        }
    }
}

/// Works out [`Model::is_consistent`].
fn is_consistent(rules: &Rules) -> bool {
    if !rules.axes().is_planar() {
        return false;
    }
    let drawable = rules.drawable(0);
    let has_neighbors = |variant| {
        let mut sides = rules.sides().iter();
        sides.all(|&side| bits::overlap(rules.allowed(variant, side), &drawable))
    };
    bits::members(&rules.everything()).all(has_neighbors)
}
