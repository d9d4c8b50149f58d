//! What is wrong with a tileset, where it is, and what to do about it.
//!
//! Reading and validation do not stop at the first mistake. They push each [`Finding`] into a
//! [`Findings`] collector, which folds repeats together, and the collector becomes the [`Report`]
//! that a user gets. A finding points at a [`Place`] in a file, and `layout` shows it as rustc
//! would.
//!
//! A finding's [`Code`] is promised to tools, and keeps its spelling. Its wording may change
//! freely.

mod code;
mod escape;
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
