use std::{collections::HashMap, sync::atomic::Ordering::Relaxed};

use super::{BlockCounts, Chunk, Environment, Waves, layered::Layered, wavefront::Wavefront};
use crate::generate::{
    grid::{CellPos, ChunkPos, Side, Window},
    rules::Patch,
    solve::Event,
};

/// Generates the chunks of one world, on any thread.
pub(crate) struct ChunkGenerator {
    pub environment: Environment,
    state: State,
}

enum State {
    Wavefront(Wavefront),
    Layered(Box<Layered>),
}

impl ChunkGenerator {
    pub fn new(environment: Environment) -> Self {
        let state = match &environment.spec.passes {
            Some(passes) => State::Layered(Box::new(Layered::new(&environment, passes))),
            None => State::Wavefront(Wavefront::new(&environment.spec)),
        };
        Self { environment, state }
    }

    /// Waves and neighbours, clockwise from the north, are for the Wavefront generator.
    pub fn chunk(
        &self,
        at: ChunkPos,
        waves: Option<Waves>,
        neighbors: [Option<&Chunk>; 4],
    ) -> Chunk {
        let environment = &self.environment;
        match &self.state {
            State::Layered(layered) => layered.chunk(environment, at),
            State::Wavefront(wavefront) => waves
                .and_then(|waves| wavefront.fill(environment, at, waves, neighbors))
                .expect("the proof says that some variant fits, whatever surrounds a cell"),
        }
    }

    /// Any window of a Layered world. Of a Wavefront world, it is one that begins in the south-west.
    pub fn window(&self, window: Window) -> Patch {
        let (environment, size) = (&self.environment, self.environment.spec.chunk_size);
        if let State::Layered(layered) = &self.state {
            return layered.window(environment, &environment.conditions(window));
        }
        let mut patch = Patch::blank(window, environment.spec.model.rules.level_count());
        let mut chunks = HashMap::new();
        for at in window.chunks(size) {
            let neighbors: [Option<&Chunk>; 4] =
                Side::COMPASS.map(|side| chunks.get(&at.neighbor(side)));
            let waves = Waves::plan(size, neighbors.map(|neighbor| neighbor?.waves()));
            let chunk = self.chunk(at, Some(waves), neighbors);
            let place = at.window(size).seen_from(window);
            patch.paste(&chunk.patch(), place.x, place.y);
            chunks.insert(at, chunk);
        }
        patch
    }

    pub fn watch_block(&self, cell: CellPos, watch: &dyn Fn(CellPos, Event)) {
        if let State::Layered(layered) = &self.state
            && cell.can_be_placed()
        {
            layered.watch_block(&self.environment, cell, watch);
        }
    }

    /// Limits the steps that the solver may still take, for a trial. Blocks fall back once they are spent.
    pub fn limit_steps(&self, steps: u64) {
        if let State::Layered(layered) = &self.state {
            layered.steps.store(steps, Relaxed);
        }
    }

    pub fn steps_left(&self) -> u64 {
        match &self.state {
            State::Layered(layered) => layered.steps.load(Relaxed),
            State::Wavefront(_) => u64::MAX,
        }
    }

    pub fn block_counts(&self) -> BlockCounts {
        match &self.state {
            State::Layered(layered) => *layered.counts(),
            State::Wavefront(_) => BlockCounts::default(),
        }
    }
}
