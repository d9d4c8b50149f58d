use std::collections::BTreeMap;

use crate::generate::{
    grid::{CellPos, Pose},
    rules::VariantId,
};

/// The edited cells of one chunk. They lie on top of it, and no generator sees them.
///
/// That is sound because an edit makes all chunks around its cells exist first.
pub(crate) type Edits = BTreeMap<CellPos, Change>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub variant: VariantId,
    pub pose: Option<Pose>,
    pub asked: Asked,
}

/// What an edit asked of a cell, and so what later ones must leave. Saves hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asked {
    /// The tile only made room for another.
    Nothing = 0,
    Tile = 1,
    TileAndPose = 2,
}
