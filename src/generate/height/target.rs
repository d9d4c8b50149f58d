//! The height that the map aims for at each point, before it is made gentle enough to climb.
//!
//! The targets decide saved land, and may not change. Their bounds only let `map` skip work, so any
//! true bounds give the same heights.

use std::{
    ops::RangeInclusive,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::{HeightFn, HeightSpec};
use crate::generate::{
    grid::{CellPos, Window},
    math::{
        noise::{self, Noise},
        random::{Purpose, hash},
    },
};

/// Noise seldom strays further than a third of its range from the middle, so it is stretched by
/// this factor to use the amplitude.
const STRETCH: i64 = 3;

/// The wanted heights of one world: the game's function if there is one, and otherwise noise.
pub(super) struct HeightTarget {
    pub spec: HeightSpec,
    seed: u64,
    noise: Noise,
    function: Option<HeightFn>,
}

impl HeightTarget {
    pub fn new(spec: HeightSpec, seed: u64, function: Option<HeightFn>) -> Self {
        let noise = Noise::new(hash(seed, Purpose::Height as i64, 0), spec.scale);
        Self {
            spec,
            seed,
            noise,
            function,
        }
    }

    /// The level that is wanted at a point of the lattice. It is within the amplitude.
    pub fn at(&self, x: i64, y: i64) -> i16 {
        let cell = self.cell(x, y);
        let Some(function) = &self.function else {
            return self.level_of_noise(self.noise.at(cell.x, cell.y));
        };
        // A panic counts as level 0. If it unwound, threads that wait for this chunk would wait for
        // ever.
        let answer = catch_unwind(AssertUnwindSafe(|| (function.0.function)(cell, self.seed)));
        self.within_amplitude(answer.map_or(0, i64::from))
    }

    /// A range that holds the target of every point of a square, for the price of one sample.
    ///
    /// Noise has a greatest slope, so it cannot stray far from its value in the middle. Of a game's
    /// function nothing is known but the amplitude.
    pub fn bounds(&self, square: Window) -> RangeInclusive<i16> {
        if self.function.is_some() {
            return self.within_amplitude(i64::MIN)..=self.within_amplitude(i64::MAX);
        }
        let half = square.width as i64 / 2;
        let middle = self.cell(square.x + half, square.y + half);
        let value = self.noise.at(middle.x, middle.y);
        let change = self
            .noise
            .most_change(2 * half * i64::from(self.spec.spacing));
        self.level_of_noise(value - change)..=self.level_of_noise(value + change)
    }

    /// The cell at which a point of the lattice lies.
    fn cell(&self, x: i64, y: i64) -> CellPos {
        let spacing = i64::from(self.spec.spacing);
        CellPos::new(x * spacing, y * spacing)
    }

    /// The level for a value of the noise. The middle of the noise's range is level 0.
    fn level_of_noise(&self, value: i64) -> i16 {
        let amplitude = i64::from(self.spec.amplitude);
        self.within_amplitude((value - noise::ONE / 2) * STRETCH * amplitude / noise::ONE)
    }

    fn within_amplitude(&self, height: i64) -> i16 {
        let amplitude = i64::from(self.spec.amplitude);
        height.clamp(-amplitude, amplitude) as i16
    }
}
