//! What edits leave behind: changed cells, which lie on top of the generated land.

use std::collections::BTreeMap;

use crate::{
    generate::{
        grid::{CellPos, ObjectId, Pose},
        rules::VariantId,
    },
    tileset::Property,
};

/// The edited cells and objects of one chunk. No generator sees them.
///
/// That is sound because an edit makes all chunks around its cells exist first, so no chunk is
/// ever generated against a border that has been edited.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    pub cells: BTreeMap<CellPos, Change>,
    pub objects: BTreeMap<ObjectId, ObjectState>,
    /// In the lowest chunk of a side view that can be crossed, the gates that replace the generated ones
    /// of its columns.
    pub gates: Option<Vec<CellPos>>,
}

/// What a game has done to an object.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ObjectState {
    Removed,
    Has(Property),
}

/// What one cell holds in place of its generated variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub variant: VariantId,
    /// `None` leaves the pose to the cell's position, as for a generated tile.
    pub pose: Option<Pose>,
    pub hold: Hold,
}

/// How much of a changed cell its edit asked for, and so what later edits must leave as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    /// The cell changed only to make room for another tile.
    Nothing,
    Tile,
    TileAndPose,
}
