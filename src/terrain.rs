//! Finds *terrains*, such as water or road, in a tileset that only has tiles and rules.
//!
//! Authors think in terrains, and name them by a socket label, a tag or a tile. The files here do
//! two jobs with such names.
//!
//! **Reading: what a name means.** These run while a file is read, and search for nothing.
//!
//! - `vocabulary` resolves a name to a label or to a set of variants, and knows which label lies on
//!   each edge and corner of a variant.
//! - `strands` turns the names in `connected` into the ways that a network takes through each tile.
//! - `windows` widens a name in a sample to all the overlapping windows that show the tile.
//!
//! **Planning: building and calibrating a guide.** `build` is the entry, and makes the
//! [`Guide`](crate::generate::guide::Guide) that a world follows.
//!
//! - `transitions` says which labels the tiles can join, `unnamed` what the tiles that no guide
//!   names are good for, and `background` which label is the ground of a set.
//! - `graph` gathers that into a graph of the terrains that can meet, and `tree` chooses from the
//!   graph which are lines and which area lies within which.
//! - `costs` measures how far each variant is from each terrain.
//! - `calibrate` tunes the noise until it gives the shares that were asked for.
//! - `default` makes up the guide that a Wang set gets unasked. Reading calls it too, to settle the
//!   weights of a set that can have no guide, and to write the guide down.
//! - `lost` words the warning for a terrain that will never appear.
//!
//! A save holds the results, so no change here moves saved land. But these files decide which world
//! a tileset gives for a seed, and a tileset that is written by hand must keep its world. So keep
//! every tie-break, constant and order of floating-point operations.

mod background;
mod build;
mod calibrate;
mod costs;
mod default;
mod graph;
mod lost;
mod roles;
mod strands;
mod transitions;
mod tree;
mod unnamed;
mod vocabulary;
mod windows;

pub(crate) use build::{BuiltGuide, build_guide};
pub(crate) use default::{EMPTY, calm_unguided, guides_of};
pub(crate) use lost::lost_terrain;
pub(crate) use roles::{ROLE_LISTS, entries_of, roles, suggested_lists, unseen_floors};
pub(crate) use strands::{SideGroups, network_of, walkable_network};
pub(crate) use vocabulary::{Vocabulary, WALKABLE, walkable};
pub(crate) use windows::{biomes_of, spread_zero_weights};
