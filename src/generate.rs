//! From a proof and a seed to the tiles of chunks.

mod chunk;
mod layered;
mod source;
mod wavefront;
mod waves;
mod weeding;

pub(crate) use chunk::Chunk;
pub use layered::BlockCounts;
pub(crate) use source::Source;
pub use waves::{BorderStarts, NeighborCase, Waves};
