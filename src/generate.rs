//! From a proof and a seed to the tiles of chunks.

mod chunk;
mod layered;
pub(crate) mod wavefront;
mod waves;

pub use chunk::Chunk;
pub use layered::BlockCounts;
pub(crate) use layered::Blocks;
pub use waves::{BorderStarts, NeighborCase, Waves};
