//! Searches that are built on the solver, and on which no saved tile depends.
//!
//! - [`sweep`](mod@sweep) fills a board of any size, for finite maps and large grounds.
//! - [`repair`] puts tiles into a valid patch and changes those around them, for edits and pins.
//! - [`fewest`] makes such a repair change as few cells as it can.
//! - [`blame`] finds the requirements that make a board fail, for messages.
//!
//! A save holds what these searches found, so a change here breaks no save. It does change the map
//! or the new world that a file and a seed give, which users notice too.

mod blame;
mod fewest;
mod repair;
mod sweep;

pub(crate) use blame::{causes, minimal_conflict};
pub(crate) use repair::Repair;
pub(crate) use sweep::sweep;
