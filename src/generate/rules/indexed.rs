//! A value for each column of a window, stored as an indexed image stores colours. Most columns
//! share a few large values, such as a biome's table of weights.

use std::sync::Arc;

use crate::generate::grid::Window;

/// A value for each column of a window, as an index into a palette.
#[derive(Clone, Debug)]
pub(crate) struct Indexed<T> {
    /// For each column, the index of its value in `palette`.
    pub columns: Vec<u32>,
    pub palette: Arc<[T]>,
}

impl<T: Clone> Indexed<T> {
    /// The value of a column.
    #[inline]
    pub fn at(&self, column: usize) -> &T {
        &self.palette[self.columns[column] as usize]
    }

    /// The values for another window, with the same palette. `pick` maps this window's list of
    /// indices to the other window's.
    pub fn pick(&self, pick: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self {
            columns: pick(&self.columns),
            palette: self.palette.clone(),
        }
    }

    /// Assembles the values for `window` from pages that cover it, each given with its own window.
    /// There must be at least one page.
    ///
    /// If all pages share one palette, the result shares it too. Otherwise their palettes are laid
    /// end to end.
    pub fn from_pages(window: Window, pages: &[(Window, &Self)]) -> Self {
        let first_palette = &pages[0].1.palette;
        let is_shared = pages
            .iter()
            .all(|(_, page)| Arc::ptr_eq(&page.palette, first_palette));
        let mut columns = vec![0; window.area()];
        let mut joined_palettes = Vec::new();
        for &(page_window, page) in pages {
            let Some(overlap) = window.overlap(page_window) else {
                continue;
            };
            let offset = joined_palettes.len() as u32;
            for (to, from) in overlap.rows_in(window).zip(overlap.rows_in(page_window)) {
                for (column, entry) in columns[to].iter_mut().zip(&page.columns[from]) {
                    *column = offset + entry;
                }
            }
            if !is_shared {
                joined_palettes.extend_from_slice(&page.palette);
            }
        }
        let palette = if is_shared {
            first_palette.clone()
        } else {
            joined_palettes.into()
        };
        Self { columns, palette }
    }

    /// The memory of the indices and the palette, without anything that the values point to.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&*self.palette)
    }
}
