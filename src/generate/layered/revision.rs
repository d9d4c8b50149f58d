//! The generator revision: which release's way of generating a world follows.
//!
//! A world keeps the revision that it began with, in its spec and in its save. To change what land
//! comes out, add a revision whose fields select the new way, and leave the earlier ones as they are.
//!
//! What has no field here is the same in every revision, and so is frozen: the places and seeds of
//! blocks, the order of attempts in `refill`, the draws of `wavefront`, the biome and height maps,
//! all of `math`, and what `solve` lists. The saves in `tests/guards` watch them.

use crate::generate::solve::Heuristics;

/// A set with more variants than this is *large*.
const MOST_IN_A_SMALL_SET: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LazyAttempt {
    pub most_propagated: usize,
    pub cells_per_backtrack: usize,
}

const USUAL: &[LazyAttempt] = &[LazyAttempt {
    most_propagated: Heuristics::LAZY,
    cells_per_backtrack: 4,
}];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    /// What a save stores.
    pub number: u32,
    /// One attempt at a square may backtrack this often, and once more for every so many cells.
    pub(super) least_backtracks: usize,
    pub(super) cells_per_backtrack: usize,
    lazy_attempts_if_large: &'static [LazyAttempt],
    /// A collage of a square may be repaired this often.
    pub(super) repairs: u64,
    /// A failed square that is no wider than this is not split again.
    pub(super) smallest_split: usize,
    /// Two layers leave a cell of the ground wherever their lines cross, which would show in a biome.
    pub(super) least_passes_with_biomes: usize,
    pub(super) zero_weight_rounds: usize,
}

impl Revision {
    const FIRST: Self = Self {
        number: 1,
        least_backtracks: 16,
        cells_per_backtrack: 6,
        lazy_attempts_if_large: USUAL,
        repairs: 30,
        smallest_split: 8,
        least_passes_with_biomes: 3,
        zero_weight_rounds: 16,
    };

    /// In a large set, a backtrack costs far less than narrowing from many variants, and a thorough attempt as much as twenty lazy ones.
    const SECOND: Self = Self {
        number: 2,
        lazy_attempts_if_large: &[
            LazyAttempt {
                most_propagated: 8,
                cells_per_backtrack: 2,
            },
            LazyAttempt {
                most_propagated: 32,
                cells_per_backtrack: 4,
            },
        ],
        ..Self::FIRST
    };

    /// That of new worlds.
    pub const LATEST: Self = Self::SECOND;

    /// Those that come before a thorough attempt at a square.
    pub(super) fn lazy_attempts(&self, variants: usize) -> &'static [LazyAttempt] {
        if variants > MOST_IN_A_SMALL_SET {
            self.lazy_attempts_if_large
        } else {
            USUAL
        }
    }

    /// `None` if it comes from a later release.
    pub fn numbered(number: u32) -> Option<Self> {
        match number {
            // No release wrote 0, but all have opened it.
            0 | 1 => Some(Self {
                number,
                ..Self::FIRST
            }),
            2 => Some(Self::SECOND),
            _ => None,
        }
    }
}
