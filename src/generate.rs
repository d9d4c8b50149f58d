//! From a proof and a seed to the tiles of chunks.

mod chunk;
pub(crate) mod wavefront;
mod waves;

pub use chunk::Chunk;
pub use waves::{BorderStarts, NeighborCase, Waves};
