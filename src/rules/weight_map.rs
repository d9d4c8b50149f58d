use std::sync::Arc;

use super::{Weights, bits};
use crate::grid::Window;

/// The weights in each cell of a slab. They are the same on all levels.
#[derive(Clone, Debug)]
pub(crate) struct WeightMap {
    pub window: Window,
    pub levels: usize,
    /// An index into the palette for each column.
    pub columns: Vec<u32>,
    pub palette: Arc<[Arc<Weights>]>,
}

impl WeightMap {
    pub fn at(&self, cell: usize) -> &Weights {
        &self.palette[self.columns[cell / self.levels] as usize]
    }

    pub fn has_zeros(&self) -> bool {
        (self.columns.iter()).any(|&entry| !bits::is_empty(self.palette[entry as usize].zeros()))
    }

    /// A window that lies inside the map.
    pub fn cut(&self, window: Window) -> Self {
        Self {
            window,
            levels: self.levels,
            columns: window.cut_from(self.window, &self.columns).collect(),
            palette: self.palette.clone(),
        }
    }
}
