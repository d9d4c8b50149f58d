//! The generator revision: which release's way of generating a world follows.
//!
//! A world keeps the revision that it began with, in its spec and in its save. To change what land
//! comes out, add a revision whose fields select the new way, and leave the earlier revisions as
//! they are.
//!
//! What has no field here is equal in every revision, and so is frozen: the places and seeds of
//! blocks, the order of attempts in `layered::refill` and `fill`, the draws of `wavefront`, the
//! biome and height maps, all of `math`, and what `solve` lists. The saves in `tests/guards` watch
//! them.

use super::solve::Heuristics;

/// A tileset with more variants than this is *large*.
const MOST_IN_A_SMALL_SET: usize = 1024;

/// A quick search that comes before a thorough one. It propagates less, and so sees conflicts late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LazyAttempt {
    /// A cell narrows its neighbours only once it has no more variants than this.
    pub most_propagated: usize,
    /// The attempt may backtrack once for every so many cells, beyond `least_backtracks`.
    pub cells_per_backtrack: usize,
}

const USUAL_LAZY_ATTEMPTS: &[LazyAttempt] = &[LazyAttempt {
    most_propagated: Heuristics::LAZY,
    cells_per_backtrack: 4,
}];

/// The settings in which releases may differ. Each of them decides where tiles lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    /// What a save stores. The other fields follow from it.
    pub number: u32,
    /// Any search of a block may backtrack this often, however small the block is.
    pub(super) least_backtracks: usize,
    /// A thorough search may backtrack once more for every so many cells.
    pub(super) cells_per_backtrack: usize,
    lazy_attempts_if_large: &'static [LazyAttempt],
    /// The collage of a block may be repaired this often.
    pub(super) repairs: u64,
    /// A failed rectangle whose longer side has no more cells than this is not split again.
    pub(super) smallest_split: usize,
    /// A world with biomes gets at least so many passes. Two passes leave a cell of the ground
    /// wherever their lines cross, which would show in a biome that lacks the ground's tiles.
    pub(super) least_passes_with_biomes: usize,
    /// The rounds in which tiles of weight 0 are replaced after the last pass.
    pub(super) zero_weight_rounds: usize,
}

impl Revision {
    const FIRST: Self = Self {
        number: 1,
        least_backtracks: 16,
        cells_per_backtrack: 6,
        lazy_attempts_if_large: USUAL_LAZY_ATTEMPTS,
        repairs: 30,
        smallest_split: 8,
        least_passes_with_biomes: 3,
        zero_weight_rounds: 16,
    };

    /// Gives large tilesets two lazy attempts. There a backtrack costs far less than narrowing from
    /// many variants, and a thorough attempt as much as twenty lazy ones.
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

    /// The revision of new worlds.
    pub const LATEST: Self = Self::SECOND;

    /// The lazy attempts at a block, in order, for a tileset of so many variants.
    pub(super) fn lazy_attempts(&self, variants: usize) -> &'static [LazyAttempt] {
        if variants > MOST_IN_A_SMALL_SET {
            self.lazy_attempts_if_large
        } else {
            USUAL_LAZY_ATTEMPTS
        }
    }

    /// The revision that a save names, or `None` if the save comes from a later release.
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
