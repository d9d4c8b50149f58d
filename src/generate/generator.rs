use super::{BlockCounts, Chunk, Environment, Waves, layered::Layered, wavefront::Wavefront};
use crate::grid::ChunkPos;

/// Generates the chunks of one world, on any thread.
pub(crate) struct ChunkGenerator {
    pub environment: Environment,
    method: Method,
}

enum Method {
    Wavefront(Wavefront),
    Layered(Box<Layered>),
}

impl ChunkGenerator {
    pub fn new(environment: Environment) -> Self {
        let method = match &environment.spec.layers {
            Some(layers) => Method::Layered(Box::new(Layered::new(&environment, layers))),
            None => Method::Wavefront(Wavefront::new(&environment.spec)),
        };
        Self {
            environment,
            method,
        }
    }

    /// Waves and neighbours, clockwise from the north, are for the Wavefront generator.
    pub fn chunk(
        &self,
        at: ChunkPos,
        waves: Option<Waves>,
        neighbors: [Option<&Chunk>; 4],
    ) -> Chunk {
        let environment = &self.environment;
        match &self.method {
            Method::Layered(layered) => layered.chunk(environment, at),
            Method::Wavefront(wavefront) => waves
                .and_then(|waves| wavefront.fill(environment, at, waves, neighbors))
                .expect("the proof says that some variant fits, whatever surrounds a cell"),
        }
    }

    pub fn block_counts(&self) -> BlockCounts {
        match &self.method {
            Method::Layered(layered) => layered.counts(),
            Method::Wavefront(_) => BlockCounts::default(),
        }
    }
}
