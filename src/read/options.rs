//! Options for importing a file that has no `.ron` file to hold them.
//!
//! Games keep these options in `.meta` files. So a field is never renamed, and a new field needs a
//! default that leaves the import as it is.

use serde::{Deserialize, Serialize};

/// Options for opening another program's file directly, such as a Tiled tileset. A `.ron` tileset
/// gives its options in its field `from` instead.
///
/// In a game, they are the settings of the asset loader, for `with_settings` or a `.meta` file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The Wang set to use, if a Tiled file has several. Default: `None`.
    pub wangset: Option<String>,
}

impl ImportOptions {
    /// Sets [`wangset`](Self::wangset).
    pub fn with_wangset(self, name: impl Into<Option<String>>) -> Self {
        Self {
            wangset: name.into(),
        }
    }
}
