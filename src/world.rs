//! What exists so far of an endless world: its chunks, its edits and its save.
//!
//! [`Land`] is defined in `land`, and its methods lie in the file of their topic. On the way to a
//! tile, `requests` queues a chunk, `worker` has it generated, and `reading` lays edits over it and
//! gives each variant its name and look. `solid` says where a player can stand, and `route` how
//! one crosses a side view. `editing` changes tiles, and `save` keeps them.
//!
//! All of this may change freely, with two exceptions: the records of a `save` are stored formats,
//! and the order of `growth` decides which land a path gives under Wavefront.

mod editing;
mod edits;
mod growth;
mod land;
mod moments;
mod objects;
mod reading;
mod replay;
mod requests;
mod route;
mod save;
mod solid;
mod worker;

pub use editing::{Edit, EditError, EditOptions};
#[cfg(feature = "plugin")]
pub(crate) use edits::Edits;
pub use land::Land;
pub use save::{SaveError, Snapshot};
pub use worker::Worker;
