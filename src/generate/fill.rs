//! The ways to fill a block.

mod chain;
mod collage;
mod example;

pub(crate) use chain::Chain;
pub(crate) use collage::collage;
pub(crate) use example::{CollageSource, Example, MapCell, OFF_THE_MAP};
