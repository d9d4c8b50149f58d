//! A map from a few cells of the endless plane to values, such as pins.
//!
//! Cells are grouped into square pages (a spatial hash), so that finding the values in a window
//! costs the same however many lie elsewhere.

use std::collections::{BTreeMap, HashMap};

use super::{CellPos, ChunkPos, Slab};

/// The width and height of a page, in cells.
const PAGE: u32 = 32;

/// The values of each page that has any, by cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SparseGrid<T>(HashMap<ChunkPos, BTreeMap<CellPos, T>>);

impl<T> Default for SparseGrid<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T> SparseGrid<T> {
    pub fn get(&self, cell: CellPos) -> Option<&T> {
        self.0.get(&cell.split(PAGE).0)?.get(&cell)
    }

    pub fn insert(&mut self, cell: CellPos, value: T) {
        let page = self.0.entry(cell.split(PAGE).0).or_default();
        page.insert(cell, value);
    }

    /// The values in a slab, each with the index of its cell in the slab. Their order is the same
    /// on every run: page by page, and by cell within a page.
    pub fn within(&self, slab: &Slab) -> impl Iterator<Item = (usize, &T)> {
        let pages = slab
            .window
            .chunks(PAGE)
            .filter_map(|page| self.0.get(&page));
        pages
            .flatten()
            .filter_map(move |(&cell, value)| Some((slab.index(cell)?, value)))
    }

    /// All values, in the order of their cells.
    pub fn sorted(&self) -> BTreeMap<CellPos, &T> {
        let all = self.0.values().flatten();
        all.map(|(&cell, value)| (cell, value)).collect()
    }
}

impl<T> FromIterator<(CellPos, T)> for SparseGrid<T> {
    fn from_iter<I: IntoIterator<Item = (CellPos, T)>>(values: I) -> Self {
        let mut grid = Self::default();
        for (cell, value) in values {
            grid.insert(cell, value);
        }
        grid
    }
}
