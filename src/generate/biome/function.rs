//! The public handle for a game's own biomes and weights. `map` calls the function.

use std::{fmt, sync::Arc};

use super::names::KnownNames;
use crate::generate::{grid::CellPos, versions::Versions};

/// Reads a cell from the [`Spot`], and writes its answer there.
pub(super) type SpotFunction = dyn Fn(&mut Spot) + Send + Sync;

/// A game's own function from a position to a biome or to weights.
///
/// It runs on any thread, often more than once for a cell. It must give the same answer for the
/// same cell and seed every time and on every machine, or Layered land will not fit together.
///
/// ```
/// # use bevy_wfc_chunk::BiomeFn;
/// let poles = BiomeFn::new(1, |spot| {
///     if spot.cell().y.abs() > 500 {
///         spot.set_biome("tundra");
///     }
///     spot.set_weight("ruin", spot.cell().x.abs() as f64 / 1000.0);
/// });
/// ```
#[derive(Clone, Debug)]
pub struct BiomeFn(pub(crate) Versions<SpotFunction>);

impl BiomeFn {
    /// A function with its version. A save opens only with the version that it began with, so use
    /// a new number whenever the answers change.
    pub fn new(version: u32, function: impl Fn(&mut Spot) + Send + Sync + 'static) -> Self {
        Self(Versions::new(version, Arc::new(function)))
    }

    /// Adds an earlier version, for the saves that began with it.
    pub fn with_older(
        mut self,
        version: u32,
        function: impl Fn(&mut Spot) + Send + Sync + 'static,
    ) -> Self {
        self.0.older.insert(version, Arc::new(function));
        self
    }
}

/// One cell, as a [`BiomeFn`] sees it. What the function leaves alone stays as the tileset has it.
///
/// A name that the tileset does not have changes nothing, and is listed in
/// [`Land::unknown_names`](crate::Land::unknown_names).
pub struct Spot<'a> {
    pub(super) cell: CellPos,
    pub(super) seed: u64,
    pub(super) names: &'a KnownNames,
    /// The number of the biome that noise or a plan gives the cell.
    pub(super) laid_out: u8,
    /// The number of the biome that the function has set, if it has.
    pub(super) chosen: Option<u8>,
    /// The weights that the function has set, in its order, each after the number of the tile's
    /// name.
    pub(super) weights: Vec<(usize, f64)>,
}

impl<'a> Spot<'a> {
    /// The cell. Its level is 0, because a column has one biome on all levels.
    pub fn cell(&self) -> CellPos {
        self.cell
    }

    /// The seed of the world.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The cell's biome so far, or `None` if the tileset has no biomes.
    pub fn biome(&self) -> Option<&'a str> {
        let number = usize::from(self.chosen.unwrap_or(self.laid_out));
        self.names.biomes.get(number).map(String::as_str)
    }

    /// Puts the cell in one of the tileset's biomes. No rim is blended around it.
    pub fn set_biome(&mut self, name: &str) {
        self.chosen = self.names.biome(name).or(self.chosen);
    }

    /// Gives a tile this weight here, whatever the biome. A negative weight or NaN counts as 0.
    pub fn set_weight(&mut self, tile: &str, weight: f64) {
        let weight = if weight > 0.0 {
            weight.min(f64::MAX)
        } else {
            0.0
        };
        if let Some(tile) = self.names.tile(tile) {
            self.weights.push((tile, weight));
        }
    }
}

impl fmt::Debug for Spot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spot({}, {})", self.cell.x, self.cell.y)
    }
}
