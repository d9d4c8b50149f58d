use super::{BlockCounts, Chunk, Environment, Waves, layered::Layered, wavefront::Wavefront};
use crate::grid::ChunkPos;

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
        let state = match &environment.spec.layers {
            Some(layers) => State::Layered(Box::new(Layered::new(&environment, layers))),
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

    pub fn block_counts(&self) -> BlockCounts {
        match &self.state {
            State::Layered(layered) => layered.counts(),
            State::Wavefront(_) => BlockCounts::default(),
        }
    }
}
