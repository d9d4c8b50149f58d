//! The height that the map aims for at each point, before it is made gentle enough to climb.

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

/// Noise seldom strays further than a third of its range from the middle.
const STRETCH: i64 = 3;

pub(super) struct Target {
    pub spec: HeightSpec,
    seed: u64,
    noise: Noise,
    function: Option<HeightFn>,
}

impl Target {
    pub fn new(spec: HeightSpec, seed: u64, function: Option<HeightFn>) -> Self {
        let noise = Noise::new(hash(seed, Purpose::Height as i64, 0), spec.scale);
        Self {
            spec,
            seed,
            noise,
            function,
        }
    }

    pub fn at(&self, x: i64, y: i64) -> i16 {
        let cell = self.cell(x, y);
        let Some(function) = &self.function else {
            return self.of_noise(self.noise.at(cell.x, cell.y));
        };
        // Other threads may be waiting for this chunk, and would do so for ever.
        let answer = catch_unwind(AssertUnwindSafe(|| (function.0.function)(cell, self.seed)));
        self.clamped(answer.map_or(0, i64::from))
    }

    /// Bounds on the target over a square of points, for the price of one point.
    pub fn bounds(&self, square: Window) -> RangeInclusive<i16> {
        if self.function.is_some() {
            return self.clamped(i64::MIN)..=self.clamped(i64::MAX);
        }
        let half = square.width as i64 / 2;
        let middle = self.cell(square.x + half, square.y + half);
        let value = self.noise.at(middle.x, middle.y);
        let change = self
            .noise
            .most_change(2 * half * i64::from(self.spec.spacing));
        self.of_noise(value - change)..=self.of_noise(value + change)
    }

    fn cell(&self, x: i64, y: i64) -> CellPos {
        let spacing = i64::from(self.spec.spacing);
        CellPos::new(x * spacing, y * spacing)
    }

    fn of_noise(&self, value: i64) -> i16 {
        let amplitude = i64::from(self.spec.amplitude);
        self.clamped((value - noise::ONE / 2) * STRETCH * amplitude / noise::ONE)
    }

    fn clamped(&self, height: i64) -> i16 {
        let amplitude = i64::from(self.spec.amplitude);
        height.clamp(-amplitude, amplitude) as i16
    }
}
