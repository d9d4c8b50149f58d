use std::sync::Arc;

use super::{Preference, VariantId, Weights, bits};
use crate::{
    grid::{Slab, Window},
    math::random::Rng,
};

/// The weights in each cell of a slab. They are the same on all levels.
#[derive(Clone, Debug)]
pub(crate) struct WeightMap {
    pub window: Window,
    pub levels: usize,
    /// An index into the palette for each column.
    pub columns: Vec<u32>,
    pub palette: Arc<[Arc<Weights>]>,
    /// What a guide wishes, if there is one.
    pub preferences: Option<Preferences>,
}

#[derive(Clone, Debug)]
pub(crate) struct Preferences {
    /// An index into the palette for each column.
    pub columns: Vec<u32>,
    pub palette: Arc<[Arc<Preference>]>,
}

impl WeightMap {
    /// With the same weights in every cell.
    pub fn uniform(slab: &Slab, weights: Arc<Weights>) -> Self {
        Self {
            window: slab.window,
            levels: slab.levels,
            columns: vec![0; slab.window.area()],
            palette: [weights].into(),
            preferences: None,
        }
    }

    /// Draws one of `open` for a cell with these decided neighbours, or `None` if nothing is open.
    pub fn draw(
        &self,
        cell: usize,
        open: &[u64],
        neighbors: &[VariantId],
        rng: &mut Rng,
    ) -> Option<VariantId> {
        let column = cell / self.levels;
        let weights = &self.palette[self.columns[column] as usize];
        match &self.preferences {
            Some(wished) => {
                wished.palette[wished.columns[column] as usize].draw(weights, open, neighbors, rng)
            }
            None => weights.draw(open, neighbors, rng),
        }
    }

    /// Whether [`draw`](Self::draw) could give this variant, if others of `open` have weight.
    pub fn is_wanted(&self, cell: usize, variant: VariantId, open: &[u64]) -> bool {
        let wished = self.preferences.as_ref();
        !self.at(cell).is_zero(variant)
            && wished.is_none_or(|wished| {
                wished.palette[wished.columns[cell / self.levels] as usize]
                    .is_among_first(variant, open)
            })
    }

    /// Whether no guide prefers any of `open` to another.
    pub fn is_indifferent(&self, cell: usize, open: &[u64]) -> bool {
        let wished = self.preferences.as_ref();
        wished.is_none_or(|wished| {
            wished.palette[wished.columns[cell / self.levels] as usize].is_indifferent(open)
        })
    }

    /// How many of a guide's choices for a cell come before the first of some variants.
    pub fn rank(&self, cell: usize, variants: &[u64]) -> usize {
        self.preferences.as_ref().map_or(0, |wished| {
            wished.palette[wished.columns[cell / self.levels] as usize].rank(variants)
        })
    }

    pub fn at(&self, cell: usize) -> &Weights {
        &self.palette[self.columns[cell / self.levels] as usize]
    }

    pub fn has_zeros(&self) -> bool {
        (self.columns.iter()).any(|&entry| !bits::is_empty(self.palette[entry as usize].zeros()))
    }

    /// A window that lies inside the map.
    pub fn cut(&self, window: Window) -> Self {
        self.pick(window, |columns| {
            window.cut_from(self.window, columns).collect()
        })
    }

    /// A map over another window, whose columns `pick` takes from this one's.
    pub fn pick(&self, window: Window, pick: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self {
            window,
            levels: self.levels,
            columns: pick(&self.columns),
            palette: self.palette.clone(),
            preferences: self.preferences.as_ref().map(|all| Preferences {
                columns: pick(&all.columns),
                palette: all.palette.clone(),
            }),
        }
    }
}
