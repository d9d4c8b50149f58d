//! What exists so far of an endless world: chunks, edits and saves.

mod editing;
mod edits;
mod growth;
mod land;
mod reading;
mod requests;
mod save;
mod worker;

pub use editing::{Edit, EditError, EditOptions};
#[cfg(feature = "plugin")]
pub(crate) use edits::Edits;
pub use land::Land;
pub use save::{SaveError, Snapshot};
pub use worker::Worker;
