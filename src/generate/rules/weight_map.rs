//! All that steers the draw in each cell of a slab: its biome's weights, the values that a game's
//! function gave it, and its guide's preference.

use std::sync::Arc;

use super::{Indexed, Preference, VariantId, Weights, bits};
use crate::generate::{
    grid::{Slab, Window},
    math::random::Rng,
};

/// The weights in each cell of a slab. They are the same on all levels of a column.
///
/// Methods take a cell by its index in the slab.
#[derive(Clone, Debug)]
pub(crate) struct WeightMap {
    pub window: Window,
    pub levels: usize,
    /// The table of each column.
    pub weights: Indexed<Arc<Weights>>,
    /// The values for weights that [vary](super::Varying). A column has several, which lie in the
    /// palette from the column's index on.
    pub values: Option<Indexed<f64>>,
    /// The preference of each column, if the world has a guide.
    pub preferences: Option<Indexed<Arc<Preference>>>,
}

impl WeightMap {
    /// A map with the same weights in every cell, and no guide.
    pub fn uniform(slab: &Slab, weights: Arc<Weights>) -> Self {
        Self {
            window: slab.window,
            levels: slab.levels,
            weights: Indexed {
                columns: vec![0; slab.window.area()],
                palette: [weights].into(),
            },
            values: None,
            preferences: None,
        }
    }

    /// Assembles the map for `window` from maps of one world that together cover it.
    pub fn from_pages(window: Window, pages: &[Arc<Self>]) -> Self {
        /// Assembles one optional field, or gives `None` if a page lacks it.
        fn assemble<T: Clone>(
            window: Window,
            pages: &[Arc<WeightMap>],
            field: fn(&WeightMap) -> Option<&Indexed<T>>,
        ) -> Option<Indexed<T>> {
            let mut fields = Vec::new();
            for page in pages {
                fields.push((page.window, field(page)?));
            }
            Some(Indexed::from_pages(window, &fields))
        }
        let weights = Vec::from_iter(pages.iter().map(|page| (page.window, &page.weights)));
        Self {
            window,
            levels: pages[0].levels,
            weights: Indexed::from_pages(window, &weights),
            values: assemble(window, pages, |page| page.values.as_ref()),
            preferences: assemble(window, pages, |page| page.preferences.as_ref()),
        }
    }

    /// Draws one of `open` for a cell, first by the guide's preference and then by weight.
    /// `neighbors` are the variants of the decided cells beside it, for clumping. `None` if nothing
    /// is open.
    #[inline]
    pub fn draw(
        &self,
        cell: usize,
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let by_weight = |open: &[u64]| self.draw_by_weight(cell, open, neighbors, rng);
        match self.preference(cell) {
            Some(preference) => preference.draw(self.at(cell).zeros(), open, by_weight),
            None => self.draw_by_weight(cell, open, neighbors, rng),
        }
    }

    /// Draws as [`draw`](Self::draw) does, but ignores the guide.
    pub fn draw_by_weight(
        &self,
        cell: usize,
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let weights = self.at(cell);
        let column = self.column(cell);
        match (&weights.varying, &self.values) {
            (Some(varying), Some(values)) => {
                let values = &values.palette[values.columns[column] as usize..];
                varying.draw(weights, values, open, neighbors, rng)
            }
            _ => weights.draw(open, neighbors, rng),
        }
    }

    /// Whether `variant` has weight in a cell, and the guide prefers none of `open` to it.
    pub fn is_wanted(&self, cell: usize, variant: VariantId, open: &[u64]) -> bool {
        !self.at(cell).is_zero(variant)
            && self
                .preference(cell)
                .is_none_or(|wished| wished.is_among_first(variant, open))
    }

    /// Whether no guide prefers any of `open` to another.
    pub fn is_indifferent(&self, cell: usize, open: &[u64]) -> bool {
        self.preference(cell)
            .is_none_or(|wished| wished.is_indifferent(open))
    }

    /// The number of the guide's tiers for a cell that come before the first with any of
    /// `variants`. It is 0 without a guide.
    pub fn rank(&self, cell: usize, variants: &[u64]) -> usize {
        self.preference(cell)
            .map_or(0, |wished| wished.rank(variants))
    }

    /// The table of a cell.
    #[inline]
    pub fn at(&self, cell: usize) -> &Weights {
        self.weights.at(self.column(cell))
    }

    /// The guide's preference for a cell, if there is a guide.
    #[inline]
    pub fn preference(&self, cell: usize) -> Option<&Preference> {
        Some(self.preferences.as_ref()?.at(self.column(cell)))
    }

    /// The column of a cell. A division is slow enough to be worth skipping on a board of one
    /// level.
    #[inline]
    fn column(&self, cell: usize) -> usize {
        if self.levels > 1 {
            (cell as u32 / self.levels as u32) as usize
        } else {
            cell
        }
    }

    /// Whether any variant has weight 0 in any column.
    pub fn has_zeros(&self) -> bool {
        let Indexed { columns, palette } = &self.weights;
        let has_zeros = Vec::from_iter(palette.iter().map(|table| !bits::is_empty(table.zeros())));
        // The palette may hold tables that no column of this window uses.
        has_zeros.contains(&true) && columns.iter().any(|&entry| has_zeros[entry as usize])
    }

    /// The part of the map over `window`, which must lie inside the map's own window.
    pub fn cut(&self, window: Window) -> Self {
        self.pick(window, |columns| window.cut_from(self.window, columns))
    }

    /// A map over another window. `pick` takes a list with an entry for each column of this map,
    /// and returns the entries for the columns of `window`.
    pub fn pick(&self, window: Window, pick: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self {
            window,
            levels: self.levels,
            weights: self.weights.pick(&pick),
            values: self.values.as_ref().map(|all| all.pick(&pick)),
            preferences: self.preferences.as_ref().map(|all| all.pick(&pick)),
        }
    }

    /// About how much memory the map keeps alive. A table counts in equal shares for all who hold
    /// it, so the tables that were made for this map alone count in full.
    pub fn bytes(&self) -> usize {
        let tables = self
            .weights
            .palette
            .iter()
            .map(|weights| weights.bytes() / Arc::strong_count(weights));
        self.weights.bytes()
            + tables.sum::<usize>()
            + self.values.as_ref().map_or(0, Indexed::bytes)
            + self.preferences.as_ref().map_or(0, Indexed::bytes)
    }
}
