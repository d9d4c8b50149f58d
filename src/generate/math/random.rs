//! Seeded random numbers.
//!
//! The world that a seed gives must never move, so only raw generator output is used: `rand` may
//! change how it maps that output to a range.

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::generate::grid::CellPos;

/// What a generator's numbers decide. Those of different purposes are unrelated.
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
}

/// One random word for a point, where an [`Rng`] would cost too much.
#[inline]
pub(crate) fn hash(key: u64, x: i64, y: i64) -> u64 {
    scramble(
        key ^ (x as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
            ^ (y as u64).wrapping_mul(0xca5a_8263_9512_1157),
    )
}

/// One step of SplitMix64. That of `rand_xoshiro` is not inlined, and this runs for every cell.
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
    pub fn new(seed: u64, purpose: Purpose, x: i64, y: i64) -> Self {
        let key = [purpose as u64, x as u64, y as u64]
            .into_iter()
            .fold(seed, |key, part| scramble(key) ^ part);
        Self(Xoshiro256PlusPlus::seed_from_u64(scramble(key)))
    }

    pub fn at(seed: u64, purpose: Purpose, cell: CellPos) -> Self {
        Self::new(
            seed.wrapping_add_signed(i64::from(cell.level) << 32),
            purpose,
            cell.x,
            cell.y,
        )
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`, or 0 if the bound is 0.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// An index into a list of `len` items.
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }
}
