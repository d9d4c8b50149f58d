//! How domains are stored: as sets of variants, with what the solver needs to know of each worked out once.
//!
//! A search meets the same few sets again and again. What is remembered depends on the set alone, so
//! it changes no result, and it is kept from one search to the next.

mod inline;
mod numbered;

pub(crate) use inline::Inline;
pub(crate) use numbered::Numbered;

use super::{Model, priority};
use crate::generate::{
    math::random::Rng,
    rules::{
        VariantId,
        alias::{self, Bucket},
        bits,
    },
};

/// In place of the variant of a cell that has several, or none.
pub(crate) const UNDECIDED: VariantId = VariantId::MAX;
/// The cost of visiting a cell, beside that of its words.
const STEPS_PER_VISIT: u64 = 60;

pub(crate) trait DomainStore {
    type Set: Copy + PartialEq;
    const EMPTY: Self::Set;

    fn set_of(&mut self, bits: &[u64]) -> Self::Set;

    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64];

    fn only(&self, variant: VariantId) -> Self::Set;

    fn count(&self, set: Self::Set) -> usize;

    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set;

    /// The set must not be empty.
    fn info(&mut self, model: &Model, set: Self::Set) -> &DomainInfo<Self::Set>;

    /// Draws by the model's weights, which must not clump.
    fn draw(&mut self, model: &Model, set: Self::Set, rng: &mut Rng) -> Option<VariantId>;

    /// If too much is remembered, forgets all but the sets that are in use.
    fn tidy<'a>(&mut self, _in_use: impl Iterator<Item = &'a mut Self::Set>)
    where
        Self::Set: 'a,
    {
    }
}

#[derive(Clone, Copy)]
pub(crate) struct DomainInfo<Set> {
    /// What the set's variants allow on each side.
    pub allowed: [Set; 6],
    /// What it takes to work these out. Budgets count that every time, so memory has no part in them.
    pub steps: u32,
    pub variant: VariantId,
    /// By entropy, and by the number of variants.
    pub priorities: [u8; 2],
}

impl<Set: Copy> DomainInfo<Set> {
    fn blank(empty: Set) -> Self {
        Self {
            allowed: [empty; 6],
            steps: 0,
            variant: UNDECIDED,
            priorities: [0; 2],
        }
    }

    /// `allowed` has room for a set on each side.
    fn work_out(&mut self, model: &Model, set: &[u64], allowed: &mut [u64]) {
        self.steps =
            (STEPS_PER_VISIT + 4 * allowed.len() as u64 + model.propagator.of(set, allowed)) as u32;
        self.variant = bits::only_member(set).map_or(UNDECIDED, |variant| variant as VariantId);
        self.priorities = model.priorities.of(set);
        if self.variant != UNDECIDED {
            self.priorities = [priority::DECIDED; 2];
        }
    }
}

/// The alias tables of the sets that have been drawn from.
#[derive(Default)]
struct Tables(Vec<Bucket>);

/// Where a set's table starts and ends. It has none yet if the end is 0.
type Span = (u32, u32);

impl Tables {
    #[inline]
    fn draw(
        &mut self,
        span: &mut Span,
        model: &Model,
        set: &[u64],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        if span.1 == 0 {
            *span = self.add(model, set);
        }
        alias::draw(&self.0[span.0 as usize..span.1 as usize], rng)
    }

    #[cold]
    fn add(&mut self, model: &Model, set: &[u64]) -> Span {
        let (start, weights) = (self.0.len(), model.weights.plain());
        alias::build(
            bits::members(set).map(|variant| (variant as VariantId, weights[variant])),
            &mut self.0,
        );
        (start as u32, self.0.len() as u32)
    }
}

/// Its high bits are the best.
#[inline]
fn hash(bits: &[u64]) -> u64 {
    (bits.iter()).fold(0, |hash: u64, word| {
        (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
