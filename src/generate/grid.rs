//! Positions, sides and poses. X grows east, y north, and levels up.

mod arithmetic;
mod pose;
mod position;
mod side;
mod slab;
mod sparse;
mod window;

pub use pose::Pose;
pub use position::{CellPos, ChunkPos};
pub use side::Side;
pub(crate) use slab::{Location, Slab};
pub(crate) use sparse::SparseGrid;
pub(crate) use window::Window;
