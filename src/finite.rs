//! Finite maps: the public face of the solver. It needs no proof, and so a map can fail.

mod landmarks;
mod options;
mod region;
mod solution;
mod solver;

pub use options::SolveOptions;
pub use region::Region;
pub use solution::{Contradiction, Solution, SolveError};
pub use solver::Solver;
