//! The ways to fill a block of a Layered world.
//!
//! A Layered world starts as a valid *ground*. Each *pass* cuts it into *blocks*, and solves each
//! block afresh within a *frame* of fixed cells. `docs/architecture.md` explains the crate's other
//! words.
//!
//! The Layered generator decides which block to fill, and what to do if that fails. A
//! [`FillMethod`] only chooses tiles for the open cells of one board. There are four:
//!
//! - [`search`] decides cell by cell, by weight. Any tileset can use it.
//! - [`chain`] searches too, but prefers what a Markov chain over a sample's pixels proposes.
//! - [`quilt`] copies large pieces of a painted map, and mends their seams.
//! - [`collage`] copies small pieces of a painted map. Only the saves of earlier releases use it.
//!
//! Saved land is filled again when its save is opened, so every choice of a released method is
//! frozen. A new method leaves the others alone, and needs:
//!
//! 1. a module here that implements [`FillMethod`];
//! 2. a variant of [`Filling`], with its arm in [`Filling::method`];
//! 3. a function in `plan::passes` that gives new worlds that variant, and a planner that calls it;
//! 4. a variant of `FillingRecord` in `world::save`, whose comment says how it is saved.

mod chain;
mod collage;
mod example;
mod quilt;
mod search;
mod tiles;

use std::sync::Arc;

pub(crate) use chain::Chain;
pub(crate) use example::{CollageSource, Example, MapCell, NO_SOURCE, OFF_THE_MAP};
pub(crate) use quilt::{
    Cloth, LineKind, Lines, Material, Quilt, QuiltSpec, Scatter, Start, Tracing, Ways,
};
use search::PlainSearch;
pub(crate) use tiles::BlockTiles;

use super::{
    Revision,
    grid::Window,
    math::random::Rng,
    rules::{Patch, Rules},
    solve::{Board, Model, Watch},
    structure::Bounds,
};

/// Which [`FillMethod`] a world uses, with the data that the method works from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filling {
    /// Cell by cell.
    #[default]
    Search,
    /// With small pieces of a painted map.
    Collage(Arc<CollageSource>),
    /// Cell by cell, as near as can be to what a chain proposes.
    Chain(Arc<Chain>),
    /// From a quilt of a painted map.
    Quilt(Arc<Cloth>),
}

impl Filling {
    pub fn method(&self) -> &dyn FillMethod {
        match self {
            Filling::Search => &PlainSearch,
            Filling::Collage(source) => &**source,
            Filling::Chain(chain) => &**chain,
            Filling::Quilt(cloth) => &**cloth,
        }
    }
}

/// A way to choose the tiles of a block.
pub(crate) trait FillMethod {
    /// Fills the open cells of a board so that all neighbours fit, and returns the tiles of the
    /// whole board. `None` means that the method gave up, which it may always do.
    ///
    /// The board is a block, or a part of one, with a frame of fixed cells. Its slab says where it
    /// lies in the world. `old` holds the valid tiles that the board's cells have so far. The
    /// method may set the board's preferred variants, and must leave the rest of the board alone.
    ///
    /// The result must depend on the arguments alone, so that any thread gets the same block.
    fn fill(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles>;

    /// Like [`fill`](Self::fill), but each call gives other tiles, at least in the variation's core.
    fn vary(
        &self,
        board: &mut Board,
        old: &BlockTiles,
        _variation: &Variation,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        self.fill(board, old, context)
    }

    /// Like [`fill`](Self::fill), but keeps the `old` tiles wherever the board's limits let it.
    fn refit(
        &self,
        board: &Board,
        old: &BlockTiles,
        context: &mut FillContext,
    ) -> Option<BlockTiles> {
        let mut new = old.clone();
        new.replace_variants(search::search_near(board, &old.variants, context)?);
        Some(new)
    }

    /// The cells that the method needs around a change, to blend it into the old tiles.
    fn room_for_seams(&self) -> usize {
        0
    }

    /// Limits what the mending of networks may put on a board that has been filled with `tiles`.
    fn limit_mending(&self, _board: &mut Board, _tiles: &Patch, _rules: &Rules) {}

    /// Whether the method needs to know from where on a painted map each old tile was copied. If
    /// so, [`BlockTiles::sources`] are handed on from each pass to the next.
    fn keeps_sources(&self) -> bool {
        false
    }
}

/// What [`FillMethod::vary`] is asked for.
pub(crate) struct Variation<'a> {
    /// The cells that need other tiles, in the coordinates of the world.
    pub core: Window,
    /// Whether some variants for the core would serve. A method need not ask.
    pub is_promising: &'a dyn Fn(&Patch) -> bool,
}

/// What a [`FillMethod`] knows of its world, and what it may spend on one block.
pub(crate) struct FillContext<'a> {
    pub model: &'a Model,
    pub revision: Revision,
    pub bounds: &'a Bounds,
    /// The world's seed, for what neighbouring blocks must agree on, such as a horizon.
    pub seed: u64,
    /// The block's own random numbers.
    pub rng: Rng,
    /// The solver steps that are left. A method subtracts what it takes. Only a trial world, which
    /// is generated to judge a tileset, has so few that they can run out, so a method must bound
    /// its work in some other way too.
    pub steps: u64,
    pub watch: Watch<'a>,
    /// The sources that the world's quilt proposes for a window, if the world has a quilt.
    pub proposal: &'a dyn Fn(Window) -> Option<Patch<MapCell>>,
}

impl<'a> FillContext<'a> {
    /// The context of a search that fills no block, and so has no quilt to copy and no watcher.
    pub fn without_a_block(model: &'a Model, bounds: &'a Bounds, rng: Rng, steps: u64) -> Self {
        Self {
            model,
            revision: Revision::LATEST,
            bounds,
            seed: 0,
            rng,
            steps,
            watch: None,
            proposal: &|_| None,
        }
    }
}
