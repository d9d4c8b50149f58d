//! What exists so far of an endless world.

mod growth;
mod land;
mod worker;

pub use land::Land;
pub use worker::Worker;
