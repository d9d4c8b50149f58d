//! The tiles of a block, with what the fill method remembers of each cell.

use super::{FillMethod, MapCell, NO_SOURCE};
use crate::generate::{
    grid::Window,
    rules::{Patch, VariantId},
};

/// The tiles of a block, or of any other window of one pass.
#[derive(Clone)]
pub(crate) struct BlockTiles {
    pub variants: Patch,
    /// For each cell, the cell of the painted map that it was copied from, or [`NO_SOURCE`]. It is
    /// `None` unless the method [keeps sources](FillMethod::keeps_sources).
    pub sources: Option<Patch<MapCell>>,
}

impl BlockTiles {
    /// Tiles that no method has chosen, such as those of the ground, ready for `method` to fill.
    pub fn new(variants: Patch, method: &dyn FillMethod) -> Self {
        let sources = method.keeps_sources().then(|| Patch {
            width: variants.width,
            levels: variants.levels,
            cells: vec![NO_SOURCE; variants.cells.len()],
        });
        Self { variants, sources }
    }

    /// The memory that one cell takes under a method.
    pub fn bytes_per_cell(method: &dyn FillMethod) -> usize {
        size_of::<VariantId>() + usize::from(method.keeps_sources()) * size_of::<MapCell>()
    }

    /// Copies out a window that is counted from the south-west corner of these tiles.
    pub fn cut(&self, window: Window) -> Self {
        Self {
            variants: self.variants.cut(window),
            sources: self.sources.as_ref().map(|sources| sources.cut(window)),
        }
    }

    /// Copies in as much of `other` as fits, with its south-west corner at `x`, `y`.
    pub fn paste(&mut self, other: &Self, x: i64, y: i64) {
        self.variants.paste(&other.variants, x, y);
        if let (Some(sources), Some(other_sources)) = (&mut self.sources, &other.sources) {
            sources.paste(other_sources, x, y);
        }
    }

    /// Takes new variants for the same cells. A cell that changes is no copy of the map any more.
    pub fn replace_variants(&mut self, variants: Patch) {
        if let Some(sources) = &mut self.sources {
            for (cell, source) in sources.cells.iter_mut().enumerate() {
                if variants.cells[cell] != self.variants.cells[cell] {
                    *source = NO_SOURCE;
                }
            }
        }
        self.variants = variants;
    }
}
