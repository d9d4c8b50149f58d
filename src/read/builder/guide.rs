//! The builder for the field `guide: Noise(..)`.

use super::{RonFields, list_of};
use crate::diagnostic::quoted;

/// A guide that lays terrains out in patches by noise, for a
/// [`TilesetBuilder`](crate::TilesetBuilder). A `.ron` file writes it as `guide: Noise(..)`.
#[derive(Clone, Debug)]
#[must_use]
pub struct NoiseGuide(RonFields);

impl NoiseGuide {
    /// A guide with a share for each terrain. A terrain is a socket's label, a tag or a tile's
    /// name.
    ///
    /// Shares count against their sum, so `[("water", 1.0), ("grass", 3.0)]` asks for a quarter of
    /// water.
    pub fn new(shares: impl IntoIterator<Item = (impl AsRef<str>, f64)>) -> Self {
        let entries: Vec<String> = shares
            .into_iter()
            .map(|(terrain, share)| format!("{}: {share:?}", quoted(terrain.as_ref())))
            .collect();
        Self(RonFields::default()).with("shares", format!("{{{}}}", entries.join(", ")))
    }

    /// Sets about how wide a patch is, in cells. The default is 24.
    pub fn with_size(self, size: u32) -> Self {
        self.with("size", size.to_string())
    }

    /// Lays these terrains out as straight lines, and not as patches.
    pub fn with_roads(self, terrains: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with("roads", list_of(terrains))
    }

    /// Lays these terrains out as winding lines, and not as patches.
    pub fn with_rivers(self, terrains: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with("rivers", list_of(terrains))
    }

    fn with(mut self, field: &str, value: String) -> Self {
        self.0.set(field, value);
        self
    }

    /// The value of the field `guide`.
    pub(super) fn to_ron(&self) -> String {
        format!("Noise{}", self.0.to_ron())
    }
}
