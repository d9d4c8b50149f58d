//! Sets of variants, with what the solver needs to know of each worked out once.
//!
//! A search meets the same few sets again and again. What is remembered depends on the set alone, so
//! it changes no result, and it is kept from one search to the next.

mod inline;
mod numbered;

pub(super) use inline::Inline;
pub(super) use numbered::Numbered;

use super::{Kit, rank};
use crate::{
    random::Stream,
    rules::{
        VariantId,
        alias::{self, Part},
        bits,
    },
};

/// In place of the variant of a cell that has several, or none.
pub(super) const UNDECIDED: VariantId = VariantId::MAX;
/// The cost of visiting a cell, beside that of its words.
const STEPS_PER_VISIT: u64 = 60;

pub(super) trait Sets {
    type Set: Copy + PartialEq;
    const EMPTY: Self::Set;

    fn set_of(&mut self, bits: &[u64]) -> Self::Set;

    fn bits<'a>(&'a self, set: &'a Self::Set) -> &'a [u64];

    fn only(&self, variant: VariantId) -> Self::Set;

    fn count(&self, set: Self::Set) -> usize {
        bits::count(self.bits(&set))
    }

    fn intersection(&mut self, a: Self::Set, b: Self::Set) -> Self::Set;

    /// The set must not be empty.
    fn facts(&mut self, kit: &Kit, set: Self::Set) -> &Facts<Self::Set>;

    /// Draws by the kit's weights, which must not clump.
    fn draw(&mut self, kit: &Kit, set: Self::Set, stream: &mut Stream) -> Option<VariantId>;

    /// If too much is remembered, forgets all but the sets that are in use.
    fn tidy<'a>(&mut self, _in_use: impl Iterator<Item = &'a mut Self::Set>)
    where
        Self::Set: 'a,
    {
    }
}

#[derive(Clone, Copy)]
pub(super) struct Facts<Set> {
    /// What the set's variants allow on each side.
    pub allowed: [Set; 6],
    /// What it takes to work these out. Budgets count that every time, so memory has no part in them.
    pub steps: u32,
    pub variant: VariantId,
    /// By entropy, and by the number of variants.
    pub ranks: [u8; 2],
}

impl<Set: Copy> Facts<Set> {
    fn blank(empty: Set) -> Self {
        Self {
            allowed: [empty; 6],
            steps: 0,
            variant: UNDECIDED,
            ranks: [0; 2],
        }
    }

    /// `allowed` has room for a set on each side.
    fn work_out(&mut self, kit: &Kit, set: &[u64], allowed: &mut [u64]) {
        self.steps =
            (STEPS_PER_VISIT + 4 * allowed.len() as u64 + kit.support.of(set, allowed)) as u32;
        self.variant = bits::only_member(set).map_or(UNDECIDED, |variant| variant as VariantId);
        self.ranks = kit.ranks.of(set);
        if self.variant != UNDECIDED {
            self.ranks = [rank::DECIDED; 2];
        }
    }
}

/// The alias tables of the sets that have been drawn from.
#[derive(Default)]
struct Tables(Vec<Part>);

/// Where a set's table starts and ends. It has none yet if the end is 0.
type Span = (u32, u32);

impl Tables {
    #[inline]
    fn draw(
        &mut self,
        span: &mut Span,
        kit: &Kit,
        set: &[u64],
        stream: &mut Stream,
    ) -> Option<VariantId> {
        if span.1 == 0 {
            *span = self.add(kit, set);
        }
        alias::draw(&self.0[span.0 as usize..span.1 as usize], stream)
    }

    #[cold]
    fn add(&mut self, kit: &Kit, set: &[u64]) -> Span {
        let (start, weights) = (self.0.len(), kit.weights.plain());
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
