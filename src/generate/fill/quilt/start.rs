//! The painted map itself, as it lies at the origin of a world that starts from it.

use crate::generate::{
    grid::Window,
    rules::{Patch, VariantId},
};

/// The cells of a world that are the painted map's, and how the ground leads to them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Start {
    /// For each cell from the origin, whether the passes leave it as the ground has it.
    pub is_held: Patch<bool>,
    /// The map with the tiles that join it to the ground, and the window that they lie over. They
    /// count as part of the ground. A finite map has them in its ground already, and `None` here.
    pub inlay: Option<(Window, Patch)>,
    /// The indices in the inlay of the walkable cells that the painted map itself seals off. They are
    /// no part of a network that is unasked.
    pub sealed: Vec<u32>,
}

impl Start {
    /// How far from the origin an inlay may begin, in cells.
    const MAX_MARGIN: i64 = 64;

    /// The indices that the held cells have in a window.
    pub fn held_in(&self, window: Window) -> impl Iterator<Item = usize> {
        let shared = self.is_held.window().overlap(window);
        let cells = shared.into_iter().flat_map(Window::cells);
        cells
            .filter(|&(x, y)| self.is_held.repeated(x, y)[0])
            .map(move |(x, y)| (y - window.y) as usize * window.width + (x - window.x) as usize)
    }

    /// Whether a window has a held cell or a cell of the inlay.
    pub fn meets(&self, window: Window) -> bool {
        let own = self
            .inlay
            .as_ref()
            .map_or(self.is_held.window(), |&(own, _)| own);
        own.overlap(window).is_some()
    }

    /// Whether a start from a save can be used with rules of so many variants.
    pub(super) fn is_in_range(&self, variants: usize) -> bool {
        let is_rectangle = |width: usize, cells: usize| cells > 0 && cells.is_multiple_of(width);
        let is_variant = |&variant: &VariantId| usize::from(variant) < variants;
        is_rectangle(self.is_held.width, self.is_held.cells.len())
            && self.inlay.as_ref().is_none_or(|(window, tiles)| {
                is_rectangle(tiles.width, tiles.cells.len())
                    && window.seen_from(*window) == tiles.window()
                    && [window.x, window.y]
                        .iter()
                        .all(|edge| (-Self::MAX_MARGIN..=0).contains(edge))
                    && tiles.cells.iter().all(is_variant)
                    && self
                        .sealed
                        .iter()
                        .all(|&cell| (cell as usize) < tiles.cells.len())
            })
    }
}
