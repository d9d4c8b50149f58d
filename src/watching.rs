//! Following a search step by step.
//!
//! The solver reports raw events: variants by number, in board cells, and often with no news in
//! them. This module turns those into the [`SearchStep`]s that a game can play back. Watching
//! changes no result.

use std::{cell::RefCell, collections::HashMap};

use crate::{
    generate::{
        grid::{Axes, CellPos},
        rules::VariantId,
        solve::Event,
    },
    tileset::PlacedTile,
};

/// One change to the map that a search is making. Applied in order to an empty map, the steps give
/// its result.
///
/// In a world with moments, a cell's level is its moment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SearchStep<'a> {
    /// The search chose this tile among several, or copied it from a painted map.
    Chosen(CellPos, PlacedTile<'a>),
    /// This is the only tile that the cell has left.
    Forced(CellPos, PlacedTile<'a>),
    /// No tile fits the cell, so the search will go back, or give up.
    Conflict(CellPos),
    /// The cell is open again.
    Undone(CellPos),
    /// After the search, the cell got this tile in place of any other: for a network, a count or a
    /// landmark, from the layer below, or in its given pose.
    Mended(CellPos, PlacedTile<'a>),
}

/// Wraps a game's `watch` function as a watcher for the solver. Events that would not change what
/// the game already shows are left out.
///
/// `place` gives the tile that a variant stands for in a board cell.
pub(crate) fn report_steps<'a>(
    axes: Axes,
    place: impl Fn(CellPos, VariantId) -> PlacedTile<'a>,
    watch: impl FnMut(SearchStep<'a>),
) -> impl Fn(CellPos, Event) {
    // The variant and pose that the steps so far have put in each board cell.
    let shown = RefCell::new(HashMap::new());
    let watch = RefCell::new(watch);
    move |board_cell, event| {
        let cell = step_cell(axes, board_cell);
        // Records a variant as shown, and gives its tile unless the cell already showed that.
        let show = |variant| {
            let tile = place(board_cell, variant);
            let now = (variant, tile.pose());
            let before = shown.borrow_mut().insert(board_cell, now);
            (before != Some(now)).then_some(tile)
        };
        let step = match event {
            Event::Chosen(variant) => show(variant).map(|tile| SearchStep::Chosen(cell, tile)),
            Event::Holds(Some(variant)) => show(variant).map(|tile| SearchStep::Forced(cell, tile)),
            Event::Ends(variant) => show(variant).map(|tile| SearchStep::Mended(cell, tile)),
            Event::Holds(None) => {
                let before = shown.borrow_mut().remove(&board_cell);
                before.map(|_| SearchStep::Undone(cell))
            }
            Event::Conflict => Some(SearchStep::Conflict(cell)),
        };
        if let Some(step) = step {
            watch.borrow_mut()(step);
        }
    }
}

/// The cell that a [`SearchStep`] names for a board cell.
///
/// A step has no field for a moment, so it promises the moment in place of the level, which would
/// always be 0. This function alone keeps that promise.
fn step_cell(axes: Axes, board_cell: CellPos) -> CellPos {
    let cell = axes.game_cell(board_cell);
    if axes.has_moments() {
        cell.with_level(axes.moment_of(board_cell) as i32)
    } else {
        cell
    }
}
