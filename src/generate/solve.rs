//! The constraint solver: it fills one bounded [`Board`] so that all neighbours fit.
//!
//! Each cell has a *domain*, the variants that it may still take. [`search()`] takes the cell with
//! the least entropy, draws one of its variants by weight, and propagates: every variant that no
//! longer has a partner next door is removed. An empty domain is a *conflict*, and the search
//! backtracks. [`Repair`] and [`sweep()`] are built on that. Nothing here knows of tilesets or worlds.
//!
//! # What is frozen
//!
//! Saved Layered land is solved again when the save is opened, and the ground that a tileset gets
//! is searched for. So for given [`Heuristics`], all of these must stay as they are:
//!
//! - the order of propagation, the priority of a cell, and the order among equal priorities;
//! - how a variant is drawn, and how many random numbers that takes;
//! - what counts as a backtrack, and when the search restarts;
//! - every choice of [`collage()`] and of a [`Chain`];
//! - the count of steps, as far as it decides what validation finds within its budgets.
//!
//! A method that gives other tiles is a new field of `Heuristics`, which a new generator revision
//! turns on. Tables, caches and the way a domain is stored may change freely.

pub(crate) mod adjacency;
mod board;
pub(crate) mod domains;
mod heuristics;
pub(crate) mod model;
mod narrow;
mod priority;
mod propagator;
mod queue;
mod radii;
mod restarts;
mod search;
pub(crate) mod sparse;
pub(crate) mod store;
mod watch;

pub(crate) use board::{Board, Cell};
pub use heuristics::CellChoice;
pub(crate) use heuristics::Heuristics;
pub(crate) use model::Model;
pub(crate) use narrow::narrow;
pub(crate) use radii::radii;
pub(crate) use search::{Budget, Unsolved, search, watched_search};
pub(crate) use watch::{Event, Watch};
