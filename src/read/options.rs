use serde::{Deserialize, Serialize};

/// Choices for a file in another program's format that is itself the tileset. A `.ron` file makes
/// them in its `from`.
///
/// In a game they are the settings of the asset loader, for `with_settings` or a `.meta` file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The Wang set to use, of a Tiled file that has several. Default: `None`.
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
