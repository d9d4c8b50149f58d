use std::sync::Arc;

use super::{Indexed, Preference, VariantId, Weights, bits};
use crate::generate::{
    grid::{Slab, Window},
    math::random::Rng,
};

/// The weights in each cell of a slab. They are the same on all levels.
#[derive(Clone, Debug)]
pub(crate) struct WeightMap {
    pub window: Window,
    pub levels: usize,
    pub weights: Indexed<Arc<Weights>>,
    /// The values for weights that [vary](super::Varying). Those of a column lie in the palette from its index on.
    pub values: Option<Indexed<f64>>,
    /// What a guide wishes, if there is one.
    pub preferences: Option<Indexed<Arc<Preference>>>,
}

impl WeightMap {
    /// With the same weights in every cell.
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

    /// A window of some maps of one world, which cover it.
    pub fn from_pages(window: Window, pages: &[Arc<Self>]) -> Self {
        fn join<T: Clone>(
            window: Window,
            pages: &[Arc<WeightMap>],
            part: fn(&WeightMap) -> Option<&Indexed<T>>,
        ) -> Option<Indexed<T>> {
            let parts = pages.iter().map(|page| Some((page.window, part(page)?)));
            Some(Indexed::from_pages(
                window,
                &parts.collect::<Option<Vec<_>>>()?,
            ))
        }
        let weights = Vec::from_iter(pages.iter().map(|page| (page.window, &page.weights)));
        Self {
            window,
            levels: pages[0].levels,
            weights: Indexed::from_pages(window, &weights),
            values: join(window, pages, |page| page.values.as_ref()),
            preferences: join(window, pages, |page| page.preferences.as_ref()),
        }
    }

    /// Draws one of `open` for a cell with these decided neighbours, or `None` if nothing is open.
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

    /// The same, whatever a guide wishes.
    pub fn draw_by_weight(
        &self,
        cell: usize,
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let (weights, column) = (self.at(cell), self.column(cell));
        match (&weights.varying, &self.values) {
            (Some(varying), Some(values)) => {
                let values = &values.palette[values.columns[column] as usize..];
                varying.draw(weights, values, open, neighbors, rng)
            }
            _ => weights.draw(open, neighbors, rng),
        }
    }

    /// Whether [`draw`](Self::draw) could give this variant, if others of `open` have weight.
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

    /// How many of a guide's choices for a cell come before the first of some variants.
    pub fn rank(&self, cell: usize, variants: &[u64]) -> usize {
        self.preference(cell)
            .map_or(0, |wished| wished.rank(variants))
    }

    #[inline]
    pub fn at(&self, cell: usize) -> &Weights {
        self.weights.at(self.column(cell))
    }

    #[inline]
    pub fn preference(&self, cell: usize) -> Option<&Preference> {
        Some(self.preferences.as_ref()?.at(self.column(cell)))
    }

    /// A division is slow enough to be worth the test.
    #[inline]
    fn column(&self, cell: usize) -> usize {
        if self.levels > 1 {
            (cell as u32 / self.levels as u32) as usize
        } else {
            cell
        }
    }

    pub fn has_zeros(&self) -> bool {
        let has_zeros = Vec::from_iter(
            self.weights
                .palette
                .iter()
                .map(|weights| !bits::is_empty(weights.zeros())),
        );
        has_zeros.contains(&true)
            && self
                .weights
                .columns
                .iter()
                .any(|&entry| has_zeros[entry as usize])
    }

    /// A window that lies inside the map.
    pub fn cut(&self, window: Window) -> Self {
        self.pick(window, |columns| window.cut_from(self.window, columns))
    }

    /// A map over another window, whose columns `pick` takes from this one's.
    pub fn pick(&self, window: Window, pick: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self {
            window,
            levels: self.levels,
            weights: self.weights.pick(&pick),
            values: self.values.as_ref().map(|all| all.pick(&pick)),
            preferences: self.preferences.as_ref().map(|all| all.pick(&pick)),
        }
    }

    /// About what it keeps in memory, with the tables that were made for a game's function.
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
