//! Following a search step by step.

use std::{cell::RefCell, collections::HashMap};

use crate::{
    generate::{grid::CellPos, rules::VariantId, solve::Event},
    tileset::PlacedTile,
};

/// One change to the map that a search is making. Applied in order to an empty map, the steps give its result.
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
    /// After the search, the cell got this tile in place of any other: for a network, a count or a landmark, from the layer below, or in its given pose.
    Mended(CellPos, PlacedTile<'a>),
}

/// Turns the solver's events into steps, leaving out those that change nothing. `place` names a variant in a cell.
pub(crate) fn steps_of<'a>(
    place: impl Fn(CellPos, VariantId) -> PlacedTile<'a>,
    watch: impl FnMut(SearchStep<'a>),
) -> impl Fn(CellPos, Event) {
    let state = RefCell::new((HashMap::new(), watch));
    move |cell, event| {
        let (shown, watch) = &mut *state.borrow_mut();
        let mut if_new = |variant, step: fn(CellPos, PlacedTile<'a>) -> SearchStep<'a>| {
            let tile = place(cell, variant);
            let now = (variant, tile.pose());
            (shown.insert(cell, now) != Some(now)).then(|| step(cell, tile))
        };
        let step = match event {
            Event::Chosen(variant) => if_new(variant, SearchStep::Chosen),
            Event::Holds(Some(variant)) => if_new(variant, SearchStep::Forced),
            Event::Ends(variant) => if_new(variant, SearchStep::Mended),
            Event::Holds(None) => shown.remove(&cell).map(|_| SearchStep::Undone(cell)),
            Event::Conflict => Some(SearchStep::Conflict(cell)),
        };
        step.into_iter().for_each(watch);
    }
}
