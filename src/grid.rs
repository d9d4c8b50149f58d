//! Positions, sides and poses. X grows east, y north, and levels up.

mod pose;
mod position;
mod scatter;
mod side;
mod slab;
mod window;

pub use pose::Pose;
pub use position::{CellPos, ChunkPos};
pub(crate) use scatter::Scatter;
pub use side::Side;
pub(crate) use slab::{Found, Slab};
pub(crate) use window::Window;
