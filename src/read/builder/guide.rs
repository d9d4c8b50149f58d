use super::{Fields, names};
use crate::diagnostic::quoted;

/// The guide `Noise`, for a [`TilesetBuilder`](crate::TilesetBuilder).
#[derive(Clone, Debug)]
#[must_use]
pub struct NoiseGuide(Fields);

impl NoiseGuide {
    /// With the share of each terrain, against the sum of all. A terrain is a socket's label, a tag or a tile's name.
    pub fn new(shares: impl IntoIterator<Item = (impl AsRef<str>, f64)>) -> Self {
        let shares = shares
            .into_iter()
            .map(|(terrain, share)| format!("{}: {share:?}", quoted(terrain.as_ref())));
        Self(Fields::default()).with(
            "shares",
            format!("{{{}}}", Vec::from_iter(shares).join(", ")),
        )
    }

    /// Sets about how wide a patch is, in cells. The default is 24.
    pub fn with_size(self, size: u32) -> Self {
        self.with("size", size.to_string())
    }

    /// Lays these terrains as straight lines.
    pub fn with_roads(self, terrains: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with("roads", names(terrains))
    }

    /// Lays these terrains as winding lines.
    pub fn with_rivers(self, terrains: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with("rivers", names(terrains))
    }

    fn with(mut self, field: &str, value: String) -> Self {
        self.0.set(field, value);
        self
    }

    pub(super) fn written(&self) -> String {
        format!("Noise{}", self.0.record())
    }
}
