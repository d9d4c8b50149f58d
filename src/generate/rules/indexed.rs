use std::sync::Arc;

use crate::generate::grid::Window;

/// A value for each column of a window, as an index into a palette.
#[derive(Clone, Debug)]
pub(crate) struct Indexed<T> {
    pub columns: Vec<u32>,
    pub palette: Arc<[T]>,
}

impl<T: Clone> Indexed<T> {
    #[inline]
    pub fn at(&self, column: usize) -> &T {
        &self.palette[self.columns[column] as usize]
    }

    /// One whose columns `pick` takes from this one's.
    pub fn pick(&self, pick: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self {
            columns: pick(&self.columns),
            palette: self.palette.clone(),
        }
    }

    /// A window of some pages, each with its own window. There must be one. If they have a single palette, that stays as it is.
    pub fn from_pages(window: Window, pages: &[(Window, &Self)]) -> Self {
        let first = &pages[0].1.palette;
        let is_shared = pages
            .iter()
            .all(|(_, page)| Arc::ptr_eq(&page.palette, first));
        let (mut columns, mut palette) = (vec![0; window.area()], Vec::new());
        for &(whole, page) in pages {
            let Some(part) = window.overlap(whole) else {
                continue;
            };
            let offset = palette.len() as u32;
            for (to, from) in part.rows_in(window).zip(part.rows_in(whole)) {
                for (column, entry) in columns[to].iter_mut().zip(&page.columns[from]) {
                    *column = offset + entry;
                }
            }
            if !is_shared {
                palette.extend_from_slice(&page.palette);
            }
        }
        Self {
            columns,
            palette: if is_shared {
                first.clone()
            } else {
                palette.into()
            },
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&*self.palette)
    }
}
