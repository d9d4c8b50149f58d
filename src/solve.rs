//! Filling one bounded region: propagation, choice and backtracking.

mod agenda;
mod board;
mod domains;
mod fewest;
mod kit;
mod layers;
mod links;
mod options;
mod rank;
mod refill;
mod region;
mod repair;
mod restarts;
mod search;
mod sets;
mod solution;
mod solver;
mod support;
mod sweep;

pub(crate) use board::{Board, Cell};
pub(crate) use kit::Kit;
pub(crate) use layers::{Base, BlockId, Layers};
pub use options::{CellChoice, SolveOptions};
pub(crate) use refill::{Refill, Terms, refill};
pub use region::Region;
pub(crate) use repair::Repair;
pub(crate) use search::{Budget, Stuck, Style, search};
pub use solution::{Contradiction, Solution, SolveError};
pub use solver::Solver;
