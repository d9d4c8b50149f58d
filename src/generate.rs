//! From a seed to the tiles of chunks.
//!
//! A [`WorldSpec`] is what validation proved. With a seed it becomes an [`Environment`], which knows
//! the biome, wish, height and pin of any cell. A [`ChunkGenerator`] fills chunks in that environment by
//! one of two methods, `wavefront` or `layered`, and cannot fail.

mod chunk;
mod environment;
mod generator;
mod layered;
mod spec;
mod wavefront;

pub(crate) use chunk::Chunk;
pub(crate) use environment::{Environment, GameFunctions};
pub(crate) use generator::ChunkGenerator;
pub use layered::BlockCounts;
pub(crate) use layered::{Filling, Ground, Layers, Revision, plain_square};
pub(crate) use spec::{Pin, WorldSpec};
pub use wavefront::{BorderStarts, NeighborCase, Waves};
