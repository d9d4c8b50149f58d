use std::sync::Arc;

use super::{Weights, bits};
use crate::grid::Window;

/// The weights in each cell of a rectangle, row by row from the south-west.
#[derive(Clone, Debug)]
pub(crate) struct WeightMap {
    pub width: usize,
    /// An index into the palette for each cell.
    pub cells: Vec<u32>,
    pub palette: Arc<[Arc<Weights>]>,
}

impl WeightMap {
    pub fn at(&self, cell: usize) -> &Weights {
        &self.palette[self.cells[cell] as usize]
    }

    pub fn has_zeros(&self) -> bool {
        (0..self.cells.len()).any(|cell| !bits::is_empty(self.at(cell).zeros()))
    }

    /// A window that lies inside the map.
    pub fn cut(&self, window: Window) -> Self {
        let at = |(x, y)| self.cells[y as usize * self.width + x as usize];
        Self {
            width: window.width,
            cells: window.cells().map(at).collect(),
            palette: self.palette.clone(),
        }
    }
}
