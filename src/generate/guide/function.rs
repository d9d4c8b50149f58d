//! The public handle for a game's own guide. `map` calls the function.

use std::sync::Arc;

use crate::generate::{grid::CellPos, versions::Versions};

/// From a cell and the world's seed to the name of a terrain.
pub(crate) type WishFunction = dyn Fn(CellPos, u64) -> Option<&'static str> + Send + Sync;

/// A game's own guide: a function from a cell and the world's seed to the terrain that it wishes
/// there. Where it gives `None`, the tileset's own guide takes over.
///
/// If it wishes two terrains side by side that may not touch, such as water and grass, the terrains
/// that the rules need between them are put in unasked.
///
/// The function runs on any thread, often more than once for a cell, and must give the same answer
/// every time and on every machine.
///
/// ```
/// # use bevy_wfc_chunk::GuideFn;
/// let island = GuideFn::new(1, ["water", "grass"], |cell, _seed| {
///     let is_far = cell.x.unsigned_abs().max(cell.y.unsigned_abs()) > 200;
///     is_far.then_some("water")
/// });
/// ```
#[derive(Clone, Debug)]
pub struct GuideFn {
    pub(crate) versions: Versions<WishFunction>,
    /// The names that the function may return. The guide is built for these before it is called.
    pub(crate) terrains: Vec<String>,
}

impl GuideFn {
    /// A function with its version, and the terrains that it may wish. Any other name counts as
    /// `None`.
    ///
    /// A save opens only with the version that it began with, so use a new number whenever the
    /// answers change.
    pub fn new(
        version: u32,
        terrains: impl IntoIterator<Item = impl Into<String>>,
        function: impl Fn(CellPos, u64) -> Option<&'static str> + Send + Sync + 'static,
    ) -> Self {
        Self {
            versions: Versions::new(version, Arc::new(function)),
            terrains: terrains.into_iter().map(Into::into).collect(),
        }
    }

    /// Adds an earlier version, for the saves that began with it. Such a save keeps the list of
    /// terrains that it began with.
    pub fn with_older(
        mut self,
        version: u32,
        function: impl Fn(CellPos, u64) -> Option<&'static str> + Send + Sync + 'static,
    ) -> Self {
        self.versions.older.insert(version, Arc::new(function));
        self
    }
}
