use std::collections::BTreeMap;

use crate::{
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
    /// Whether the tile was asked for. If not, it only made room for one that was.
    pub is_set: bool,
}
