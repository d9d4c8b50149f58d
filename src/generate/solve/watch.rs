//! What a search tells one who watches it. Watching changes no result.

use crate::generate::{grid::CellPos, rules::VariantId};

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Chosen(VariantId),
    /// The only variant that the cell has left, or `None` if it is open. It may be no news.
    Holds(Option<VariantId>),
    Conflict,
    /// The variant of the cell in the result, which may be no news either.
    Ends(VariantId),
}

/// It gets the cells of the board's slab.
pub(crate) type Watch<'a> = Option<&'a dyn Fn(CellPos, Event)>;
