//! Positions, sides and poses. X grows east and y grows north.

mod pose;
mod position;
mod side;

pub use pose::Pose;
pub use position::{CellPos, ChunkPos};
pub use side::Side;
