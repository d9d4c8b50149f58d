//! What is wrong with a tileset, where it is, and what to do about it.

mod code;
mod finding;
mod findings;
mod layout;
mod phrase;
mod place;
mod report;
mod share;
mod witness;

pub use code::{Code, Severity};
pub use finding::Finding;
pub(crate) use findings::Findings;
pub(crate) use phrase::{and_list, in_pose, nearest, quoted};
pub(crate) use place::{Place, SourceFile};
pub use report::Report;
pub use share::Share;
pub use witness::WitnessTile;
