//! Grounds: patches that tile the plane by repetition.

mod periods;
mod plan;
mod search;

pub(super) use plan::plan;
pub(super) use search::{Search, Verdict, variety};
