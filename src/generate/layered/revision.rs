//! The generator revision: which release's way of generating a world follows.
//!
//! A world keeps the revision that it began with, in its spec and in its save. To change what land
//! comes out, add a revision whose fields select the new way, and leave the earlier ones as they are.
//!
//! What has no field here is the same in every revision, and so is frozen: the places and seeds of
//! blocks, the order of attempts in `refill`, the draws of `wavefront`, the biome and height maps,
//! all of `math`, and what `solve` lists. The saves in `tests/guards` watch them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    /// What a save stores.
    pub number: u32,
    /// One attempt at a square may backtrack this often, and once more for every so many cells.
    pub(super) least_backtracks: usize,
    pub(super) cells_per_backtrack: usize,
    pub(super) cells_per_lazy_backtrack: usize,
    /// A collage of a square may be repaired this often.
    pub(super) repairs: u64,
    /// A failed square that is no wider than this is not split again.
    pub(super) smallest_split: usize,
    /// Two layers leave a cell of the ground wherever their lines cross, which would show in a biome.
    pub(super) least_layers_with_biomes: usize,
    pub(super) zero_weight_passes: usize,
}

impl Revision {
    const FIRST: Self = Self {
        number: 1,
        least_backtracks: 16,
        cells_per_backtrack: 6,
        cells_per_lazy_backtrack: 4,
        repairs: 30,
        smallest_split: 8,
        least_layers_with_biomes: 3,
        zero_weight_passes: 16,
    };

    /// That of new worlds.
    pub const LATEST: Self = Self::FIRST;

    /// `None` if it comes from a later release.
    pub fn numbered(number: u32) -> Option<Self> {
        match number {
            // No release wrote 0, but all have opened it.
            0 | 1 => Some(Self {
                number,
                ..Self::FIRST
            }),
            _ => None,
        }
    }
}
