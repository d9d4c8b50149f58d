//! Searches that are built on the solver, and on which no saved tile depends.

mod blame;
mod fewest;
mod repair;
mod sweep;

pub(crate) use blame::{causes, minimal_conflict};
pub(crate) use repair::Repair;
pub(crate) use sweep::sweep;
