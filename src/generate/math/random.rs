//! Random numbers that are seeded by a position, so that a place comes out the same whatever was
//! generated before it.
//!
//! The world that a seed gives must never move, so only the raw output of xoshiro256++ is used: the
//! `rand` crate may change how it maps that output to a range.

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::generate::grid::CellPos;

/// What a stream of random numbers decides. Streams of different purposes are unrelated, even for
/// one seed and position.
///
/// The numbers go into the seeds, so they may not change. A new purpose takes a new number.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    WavefrontChunk = 1,
    Looks = 2,
    Solve = 3,
    Ground = 4,
    Pass = 5,
    Biome = 6,
    Rim = 7,
    ZeroWeights = 8,
    Repair = 9,
    Height = 10,
    Areas = 11,
    Lines = 12,
    Wobble = 13,
    Boxes = 14,
    Landmarks = 15,
    WholeMap = 16,
    Shores = 17,
    Quilt = 18,
    Compounds = 19,
    Objects = 20,
    Crossing = 21,
}

/// One random word for a point, where setting up an [`Rng`] would cost too much.
#[inline]
pub(crate) fn hash(key: u64, x: i64, y: i64) -> u64 {
    scramble(
        key ^ (x as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
            ^ (y as u64).wrapping_mul(0xca5a_8263_9512_1157),
    )
}

/// One step of SplitMix64. The version in `rand_xoshiro` is not inlined, and this runs for every
/// cell.
#[inline]
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// A random number generator for one purpose at one position.
pub(crate) struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The stream for a world's seed and a purpose at `x`, `y`, which may count cells, blocks or
    /// anything else that the purpose needs.
    pub fn new(seed: u64, purpose: Purpose, x: i64, y: i64) -> Self {
        let key = [purpose as u64, x as u64, y as u64]
            .into_iter()
            .fold(seed, |key, part| scramble(key) ^ part);
        Self(Xoshiro256PlusPlus::seed_from_u64(scramble(key)))
    }

    /// The stream for a cell, which differs from level to level. On level 0 it is the stream that
    /// [`new`](Self::new) gives.
    pub fn at(seed: u64, purpose: Purpose, cell: CellPos) -> Self {
        let seed_of_level = seed.wrapping_add_signed(i64::from(cell.level) << 32);
        Self::new(seed_of_level, purpose, cell.x, cell.y)
    }

    /// The next 64 random bits.
    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, or 0 if the bound is 0. It always uses exactly one word of the
    /// stream.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// An index into a list of `len` items, or 0 if the list is empty.
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }
}
