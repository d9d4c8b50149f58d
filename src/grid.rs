//! Positions, sides and poses. X grows east and y grows north.

mod pose;
mod position;
mod scatter;
mod side;
mod window;

pub use pose::Pose;
pub use position::{CellPos, ChunkPos};
pub(crate) use scatter::Scatter;
pub use side::Side;
pub(crate) use window::Window;
