//! From a seed to the tiles of chunks.
//!
//! A [`WorldSpec`] is what validation proved. With a seed it becomes an [`Environment`], which knows
//! the biome, wish, height, pin and landmark of any cell. A [`ChunkGenerator`] fills chunks in that environment by
//! one of two methods, `wavefront` or `layered`, and cannot fail.

mod cache;

pub(crate) mod grid;

pub(crate) mod math;

mod scratch;

mod versions;

pub(crate) mod rules;

pub(crate) mod solve;

pub(crate) mod biome;

pub(crate) mod height;

pub(crate) mod guide;

pub(crate) mod structure;

pub(crate) mod fill;

mod chunk;
mod environment;
mod generator;
mod layered;
mod sites;
mod spec;
mod wavefront;

pub(crate) use chunk::Chunk;
pub(crate) use environment::{Environment, GameFunctions};
pub(crate) use generator::ChunkGenerator;
pub use layered::BlockCounts;
pub(crate) use layered::{Filling, Ground, MOST_IN_ONE_BLOCK, Passes, Revision, plain_square};
pub(crate) use spec::WorldSpec;
pub use wavefront::{BorderStarts, NeighborCase, Waves};
