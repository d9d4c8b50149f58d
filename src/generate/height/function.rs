//! The public handle for a game's own heights. `target` calls the function.

use std::sync::Arc;

use crate::generate::{grid::CellPos, versions::Versions};

/// From a cell and the world's seed to the level that the land should have there.
pub(super) type HeightFunction = dyn Fn(CellPos, u64) -> i32 + Send + Sync;

/// A game's own target for the height map, in place of the tileset's noise.
///
/// The function gets a cell and the world's seed, and returns a level. Its levels may jump, as at a
/// cliff. The land rises by at most one level in `spacing` cells, and follows as closely as that
/// allows.
///
/// The function runs on any thread, and must give the same answer every time and on every machine.
///
/// ```
/// # use bevy_wfc_chunk::HeightFn;
/// let valley = HeightFn::new(1, |cell, _seed| (cell.x.abs() / 10).min(100) as i32);
/// ```
#[derive(Clone, Debug)]
pub struct HeightFn(pub(crate) Versions<HeightFunction>);

impl HeightFn {
    /// A function with its version. A save opens only with the version that it began with, so use
    /// a new number whenever the answers change.
    pub fn new(
        version: u32,
        function: impl Fn(CellPos, u64) -> i32 + Send + Sync + 'static,
    ) -> Self {
        Self(Versions::new(version, Arc::new(function)))
    }

    /// Adds an earlier version, for the saves that began with it.
    pub fn with_older(
        mut self,
        version: u32,
        function: impl Fn(CellPos, u64) -> i32 + Send + Sync + 'static,
    ) -> Self {
        self.0.older.insert(version, Arc::new(function));
        self
    }
}
