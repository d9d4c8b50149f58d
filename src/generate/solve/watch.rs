//! What a search tells a watcher. Watching changes no result.

use crate::generate::{grid::CellPos, rules::VariantId};

/// Something that happened in one cell. `Holds` and `Ends` may repeat what the watcher knows
/// already.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// The search decided on this variant.
    Chosen(VariantId),
    /// The cell has only this variant left, or has several if it is `None`.
    Holds(Option<VariantId>),
    /// The cell has no variant left.
    Conflict,
    /// The cell has this variant in the final result, after any mending.
    Ends(VariantId),
}

/// A watcher, if there is one. It gets each event with the position of its cell in the board's
/// slab.
pub(crate) type Watch<'a> = Option<&'a dyn Fn(CellPos, Event)>;
