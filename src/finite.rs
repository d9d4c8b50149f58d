//! Finite maps: the public face of the solver. It needs no proof, and so a map can fail.
//!
//! A [`Solver`] lays a [`Region`] out as a board, fills the board by a sweep, sets landmarks into
//! the map, and mends it for its networks and counts. The result is a [`Solution`], or a
//! [`SolveError`] that says why there is none.
//!
//! No save holds a finite map. Games do keep seeds, though, so the same tileset, region and options
//! should go on giving the same map.

mod error;
mod landmarks;
mod options;
mod region;
mod solution;
mod solver;

pub use error::{Contradiction, SolveError};
pub use options::SolveOptions;
pub use region::Region;
pub use solution::Solution;
pub use solver::Solver;
