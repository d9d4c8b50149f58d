use std::{collections::HashMap, fmt, sync::Arc};

use crate::{
    diagnostic::{WitnessTile, and_list, quoted},
    generate::{
        grid::{CellPos, Pose},
        rules::Patch,
    },
    tileset::{Catalog, PlacedTile},
};

/// A filled [`Region`](super::Region).
#[derive(Clone)]
pub struct Solution {
    pub(super) catalog: Arc<Catalog>,
    pub(super) patch: Patch,
    pub(super) seed: u64,
    /// Whether the patch's levels are moments.
    pub(super) loops: bool,
    /// Other cells take any pose of their variant.
    pub(super) given_poses: HashMap<CellPos, Pose>,
}

impl Solution {
    /// The width in cells.
    pub fn width(&self) -> u32 {
        self.patch.width as u32
    }

    /// The height in cells.
    pub fn height(&self) -> u32 {
        self.patch.height() as u32
    }

    /// The number of levels: 1 for a flat tileset.
    pub fn levels(&self) -> u32 {
        self.patch.levels as u32 / self.moments()
    }

    /// The number of moments through which the map loops: 1 if it has no rules over time.
    pub fn moments(&self) -> u32 {
        if self.loops {
            self.patch.levels as u32
        } else {
            1
        }
    }

    /// How fast those are played.
    pub fn moments_per_second(&self) -> f32 {
        self.catalog.art.moments_per_second
    }

    /// The tile in a cell, or `None` outside the region.
    pub fn tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        self.tile_at_moment(cell, 0)
    }

    /// All tiles, row by row from the south-west corner, and each column from the bottom. Of a loop, they are those of the first moment.
    pub fn tiles(&self) -> impl Iterator<Item = PlacedTile<'_>> {
        let columns = (0..self.height().into())
            .flat_map(|y| (0..self.width().into()).map(move |x| CellPos::new(x, y)));
        columns.flat_map(move |column| {
            (0..self.levels() as i32).filter_map(move |level| self.tile(column.with_level(level)))
        })
    }

    /// The tile in a cell at any moment, counted round the loop.
    pub fn tile_at_moment(&self, cell: CellPos, moment: u32) -> Option<PlacedTile<'_>> {
        let level = u32::try_from(cell.level)
            .ok()
            .filter(|&level| level < self.levels())?
            + moment % self.moments();
        let is_inside = (0..self.width().into()).contains(&cell.x)
            && (0..self.height().into()).contains(&cell.y);
        let column = is_inside.then(|| self.patch.repeated(cell.x, cell.y))?;
        let tile = self.catalog.place(column[level as usize], self.seed, cell);
        Some(
            tile.in_pose(
                self.given_poses
                    .get(&cell.with_level(level as i32))
                    .copied(),
            ),
        )
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Solution({}x{})", self.width(), self.height())
    }
}

/// Why a [`Region`](super::Region) was not filled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// No map exists, whatever the seed.
    #[error("the region is impossible: {cause}the last try left no tile for {0}", cause = .0.cause)]
    Impossible(Contradiction),
    /// The budget ran out. Another seed or more steps may find a map.
    #[error("the budget ran out, and a map may still exist; the search was last stuck at {0}")]
    OutOfBudget(Contradiction),
    /// Maps were found, but none in which the network is one or the count is met that the text names. Another seed may find one.
    #[error("{0}")]
    Unmet(String),
    /// The region is empty or too large, or a given tile or cell does not exist, or one that the biome function names.
    #[error("{0}")]
    BadRegion(String),
}

/// A cell for which the search had no tile.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contradiction {
    /// The cell.
    pub cell: CellPos,
    /// Its neighbours that were decided at the time.
    pub neighbors: Vec<WitnessTile>,
    /// In an impossible region, pinned and given cells that no map can have together. It is empty if
    /// the region is impossible without them, or the cause was too hard to find.
    pub blamed: Vec<CellPos>,
    /// The same in words, as the start of a sentence.
    pub(super) cause: String,
}

impl fmt::Display for Contradiction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cell {}, with ", self.cell)?;
        let placed = |WitnessTile {
                          side, name, pose, ..
                      }: &WitnessTile| {
            format!("{} (pose {pose}) {}", quoted(name), side.beside_it())
        };
        match &self.neighbors[..] {
            [] => f.write_str("no neighbour decided yet"),
            neighbors => f.write_str(&and_list(neighbors.iter().map(placed))),
        }
    }
}
