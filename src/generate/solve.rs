//! The constraint solver: it fills one bounded [`Board`] so that all neighbours fit.
//!
//! The method is Wave Function Collapse, which is backtracking search with arc consistency. Each
//! cell has a *domain*, the set of variants that it may still take. [`search()`] takes the cell
//! with the least entropy, draws one of its variants by weight, and *propagates*: it removes from
//! every domain the variants that no longer have a partner next door. An empty domain is a
//! *conflict*, and the search then undoes decisions and tries again. Nothing here knows of tilesets
//! or worlds.
//!
//! # Using it
//!
//! Make a [`Model`] once from rules and weights, and a [`Board`] for each region. Then:
//!
//! - [`search()`] and [`watched_search`] fill the board.
//! - [`narrow()`] tells what each cell could hold.
//! - [`Model::with_domains`] hands the board's [`Domains`] to a [`DomainTask`], for a search of
//!   another kind. [`SparseDomains`] serve the same end under the rules of a painted map.
//!
//! # What is frozen
//!
//! A save does not store Layered land. The land is solved again from the seed when the save is
//! opened, so a change that gives another solution, however valid, repaints players' worlds. For a
//! given board, [`Heuristics`] and stream of random numbers, these may **not** change:
//!
//! - the order in which cells and sides are visited in setting up and in propagating, which is the
//!   order in which cells enter the queue (`domains`);
//! - the priority of a cell, and the order among cells of equal priority (`priority`, `queue`);
//! - how a variant is drawn, and how many random numbers that takes (`search`, and
//!   [`rules`](super::rules));
//! - what counts as a backtrack, and when the search restarts (`search`, `restarts`);
//! - when a search is lazy ([`Model::gains_by_laziness`]);
//! - the sequence of [`radii()`].
//!
//! The count of *steps* is frozen too, for another reason. No saved tile depends on it, because
//! saved land is bounded by backtracks alone. But searches at load time and finite maps stop when
//! their steps run out, so another count could give a file another ground, or refuse it. Every
//! constant named `STEPS_PER_…` and every formula that adds to a count of steps must stay, even if
//! the work that it stood for gets cheaper.
//!
//! These may change freely: how a domain is stored and what is remembered about it (`store`), the
//! layout of tables (`adjacency`, `propagator`), and the sizes of caches.
//! To search in a way that gives other tiles, add a field to `Heuristics` that is
//! off by default, and let a new generator revision turn it on. The saves in `tests/guards` fail if
//! a tile moves.

mod adjacency;
mod board;
mod domains;
mod heuristics;
mod model;
mod narrow;
mod priority;
mod propagator;
mod queue;
mod radii;
mod restarts;
mod search;
mod sparse;
mod store;
mod watch;

pub(crate) use board::{Board, Cell};
pub(crate) use domains::Domains;
pub use heuristics::CellChoice;
pub(crate) use heuristics::Heuristics;
pub(crate) use model::{DomainTask, Model};
pub(crate) use narrow::narrow;
pub(crate) use radii::radii;
pub(crate) use search::{Budget, Unsolved, search, watched_search};
pub(crate) use sparse::SparseDomains;
pub(crate) use store::DomainStore;
pub(crate) use watch::{Event, Watch};
