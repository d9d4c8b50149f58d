//! All the code that decides where a saved tile lies: from a spec, a seed and a position to tiles.
//!
//! A save does not hold the land of a Layered world, nor the chunks that a player has yet to reach.
//! Both are generated when they are needed, perhaps by a later release, and must fit what the
//! player has seen and built. So everything that has a say in a tile lives in this module, and the
//! module imports nothing from the rest of the crate. Reading, planning and wording may then change
//! freely, because a save holds their result.
//!
//! # What may change here
//!
//! Only what changes no tile: names, comments, caches, tables and the layout of data. Every random
//! draw and its order, every tie-break, every count of backtracks or steps, and the order of
//! floating-point operations are *frozen*. A way that gives other tiles is a new [`Revision`],
//! which new worlds take while old saves keep theirs. The saves in `tests/guards` watch over this.
//!
//! # From a spec to a chunk
//!
//! A [`WorldSpec`] is what validation proved about a tileset. With a seed it becomes an
//! [`Environment`], which knows the biome, wish, height, pin and landmark of any cell before a tile
//! is chosen. A [`ChunkGenerator`] fills chunks in that environment by one of two methods,
//! [`wavefront`] or [`layered`], and cannot fail.

// The building blocks. Each uses only those above it.
mod cache;

pub(crate) mod grid;

pub(crate) mod math;

mod scratch;

mod versions;

pub(crate) mod rules;

pub(crate) mod solve;

pub(crate) mod reopen;

pub(crate) mod biome;

pub(crate) mod height;

pub(crate) mod guide;

pub(crate) mod crossing;

pub(crate) mod structure;

pub(crate) mod plot;

mod revision;

pub(crate) mod fill;

pub(crate) mod bridging;

pub(crate) mod objects;

// The world and its two generators.
mod chunk;
mod environment;
mod generator;
mod layered;
mod sites;
mod spec;
mod wavefront;

pub(crate) use chunk::Chunk;
pub(crate) use environment::{Environment, GameFunctions};
pub(crate) use fill::Filling;
pub(crate) use generator::ChunkGenerator;
pub use layered::BlockCounts;
pub(crate) use layered::{Ground, MOST_IN_ONE_BLOCK, Passes};
pub(crate) use revision::Revision;
pub(crate) use spec::WorldSpec;
pub use wavefront::{BorderStarts, NeighborCase, Waves};
