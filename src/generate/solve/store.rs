//! How domains are stored, and what is remembered about each.
//!
//! A search meets the same few sets of variants again and again. So what it needs to know about a
//! set is worked out once (memoised): what the set allows on each side, its priority, and its alias
//! table for drawing. [`InlineStore`] is for up to 512 variants, and [`NumberedStore`] for more.
//!
//! What is remembered depends on the set alone. So it changes no result, is kept from one search to
//! the next, and may be forgotten at any time. Everything here may change but the count of steps.

mod inline;
mod numbered;

pub(super) use inline::InlineStore;
pub(super) use numbered::NumberedStore;

use super::{Model, priority::PriorityPair};
use crate::generate::{
    grid::Axes,
    math::random::Rng,
    rules::{
        VariantId,
        alias::{self, Bucket},
        bits,
    },
};

/// In place of the variant of a cell that has several, or none.
pub(super) const UNDECIDED: VariantId = VariantId::MAX;
/// The fixed part of the steps that a visit to a cell counts.
const STEPS_PER_VISIT: u64 = 60;
/// The steps that a visit counts for each word of each neighbour's domain.
const STEPS_PER_WORD: u64 = 4;

/// A way to hold sets of variants. Code outside the solver only names this trait, to be generic
/// over it. A store must always be used with the same model.
pub(crate) trait DomainStore {
    /// A set of variants in the store's own form. Two are equal exactly if they have the same
    /// variants.
    type Set: Copy + PartialEq;
    const EMPTY: Self::Set;

    /// The store's form of a bit set, which must have exactly as many words as the rules need.
    fn set_of(&mut self, bits: &[u64]) -> Self::Set;

    /// A set as a plain bit set.
    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64];

    /// The set of one variant.
    fn only(&self, variant: VariantId) -> Self::Set;

    /// The number of variants in a set.
    fn count(&self, set: Self::Set) -> usize;

    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set;

    /// What the solver needs to know about a set, which must not be empty.
    fn info(&mut self, model: &Model, set: Self::Set) -> &DomainInfo<Self::Set>;

    /// Draws from a set by the model's weights, which must not clump.
    fn draw(&mut self, model: &Model, set: Self::Set, rng: &mut Rng) -> Option<VariantId>;

    /// Lets the store forget sets if it holds too many. The sets that are in use may be rewritten,
    /// and any other set that the caller holds is void afterwards.
    fn tidy<'a>(&mut self, _in_use: impl Iterator<Item = &'a mut Self::Set>)
    where
        Self::Set: 'a,
    {
    }
}

/// What a visit to a cell needs to know about its domain.
#[derive(Clone, Copy)]
pub(crate) struct DomainInfo<Set> {
    /// The set that the domain allows on each side. Entries past the model's sides are empty.
    pub(super) allowed: [Set; Axes::MAX_SIDES],
    /// The steps that it takes to work this out. Every visit counts them in full, so that no budget
    /// depends on what is remembered.
    pub(super) steps: u32,
    /// The domain's only variant, or [`UNDECIDED`].
    pub(super) variant: VariantId,
    pub(super) priorities: PriorityPair,
}

impl<Set: Copy> DomainInfo<Set> {
    /// A placeholder for a set that is not worked out yet. Only a placeholder has 0 steps.
    fn blank(empty: Set) -> Self {
        Self {
            allowed: [empty; Axes::MAX_SIDES],
            steps: 0,
            variant: UNDECIDED,
            priorities: PriorityPair::DECIDED,
        }
    }

    /// Fills in every field for `set` but `allowed`. Those sets are written end to end into the
    /// argument `allowed`, for the store to turn into its own form.
    fn work_out(&mut self, model: &Model, set: &[u64], allowed: &mut [u64]) {
        let union_steps = model.propagator.allowed_by(set, allowed);
        self.steps = (STEPS_PER_VISIT + STEPS_PER_WORD * allowed.len() as u64 + union_steps) as u32;
        let only = bits::only_member(set);
        self.variant = only.map_or(UNDECIDED, |variant| variant as VariantId);
        self.priorities = match only {
            Some(_) => PriorityPair::DECIDED,
            None => model.priorities.of(set),
        };
    }
}

/// The alias tables of the sets that have been drawn from, end to end.
#[derive(Default)]
struct AliasTables(Vec<Bucket>);

/// Where a set's table lies among the [`AliasTables`].
#[derive(Clone, Copy)]
struct TableSpan {
    start: u32,
    end: u32,
}

impl TableSpan {
    /// For a set that has no table yet.
    const NONE: Self = Self { start: 0, end: 0 };
}

impl AliasTables {
    /// Draws from `set`, whose table is at `span`. If it has no table yet, this builds one and sets
    /// `span`.
    #[inline]
    fn draw(
        &mut self,
        span: &mut TableSpan,
        model: &Model,
        set: &[u64],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        if span.end == 0 {
            *span = self.add(model, set);
        }
        alias::draw(&self.0[span.start as usize..span.end as usize], rng)
    }

    #[cold]
    fn add(&mut self, model: &Model, set: &[u64]) -> TableSpan {
        let start = self.0.len() as u32;
        let weights = model.weights.plain();
        let weighted = bits::members(set).map(|variant| (variant as VariantId, weights[variant]));
        alias::build(weighted, &mut self.0);
        TableSpan {
            start,
            end: self.0.len() as u32,
        }
    }
}

/// A quick multiplicative hash of some words. Its high bits are the best mixed.
#[inline]
fn hash(words: &[u64]) -> u64 {
    words.iter().fold(0, |hash: u64, word| {
        (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
