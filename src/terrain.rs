//! What artists call terrains, found in a tileset's rules, and guides built from them.
//!
//! `vocabulary` says what a name means and where each variant has which label. `tree` works out which
//! of a guide's terrains are lines, and which can meet. `calibrate` tunes the noise until it gives
//! the shares that were asked for, and `build` makes a [`Guide`](crate::generate::guide::Guide) of it all.
//! `strands` finds the ways that a network of some terrains takes through each tile.

mod build;
mod calibrate;
mod costs;
mod default;
mod lost;
mod strands;
mod tree;
mod unnamed;
mod vocabulary;
mod windows;

pub(crate) use build::{BuiltGuide, build_guide};
pub(crate) use default::{EMPTY, calm_unguided, guides_of};
pub(crate) use lost::lost_terrain;
pub(crate) use strands::{SideGroups, network_of};
pub(crate) use vocabulary::Vocabulary;
pub(crate) use windows::biomes_of;
