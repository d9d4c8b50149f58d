use std::sync::Arc;

use super::{Ground, Passes, Revision};
use crate::generate::{
    biome::Biomes,
    grid::{Slab, SparseGrid, Window},
    guide::Guide,
    height::HeightSpec,
    rules::VariantWeight,
    solve::Model,
    structure::{Pin, Structure},
};

/// All in a tileset that decides which variant lies where. A save keeps it. Only the seed and the
/// game's own functions have a say beside it.
#[derive(Clone)]
pub(crate) struct WorldSpec {
    pub model: Arc<Model>,
    /// As the author gave them. The model has them as integers.
    pub variant_weights: Vec<VariantWeight>,
    /// What the Layered generator builds on. Without them, the generator is Wavefront.
    pub passes: Option<Passes>,
    pub chunk_size: u32,
    pub pins: SparseGrid<Pin>,
    pub biomes: Biomes,
    pub guide: Option<Arc<Guide>>,
    /// The Layered worlds that the guide follows.
    pub coarse_worlds: Vec<Arc<WorldSpec>>,
    pub structure: Structure,
    pub revision: Revision,
}

impl WorldSpec {
    /// The spec of a new world, before planning gives it a guide, passes, a structure and pins.
    pub fn new(
        model: Model,
        variant_weights: Vec<VariantWeight>,
        biomes: Biomes,
        chunk_size: u32,
    ) -> Self {
        Self {
            biomes,
            model: Arc::new(model),
            variant_weights,
            passes: None,
            chunk_size,
            pins: SparseGrid::default(),
            guide: None,
            coarse_worlds: Vec::new(),
            structure: Structure::default(),
            revision: Revision::LATEST,
        }
    }

    /// Multiplies a variant's weight, in the biomes too. The model is left as it is.
    pub fn scale_weight(&mut self, variant: usize, factor: f64) {
        let in_biomes = self
            .biomes
            .list
            .iter_mut()
            .map(|biome| &mut biome.weights[variant]);
        for weight in in_biomes.chain([&mut self.variant_weights[variant].weight]) {
            *weight = (*weight * factor).min(f64::MAX);
        }
    }

    pub fn follow(&mut self, guide: Guide, coarse_worlds: Vec<Arc<WorldSpec>>) {
        (self.guide, self.coarse_worlds) = (Some(Arc::new(guide)), coarse_worlds);
    }

    /// The cells over a window, as they lie around pins.
    pub fn slab(&self, window: Window) -> Slab {
        match &self.passes {
            Some(passes) => passes.slab(window),
            None => Slab::flat(window, self.model.rules.level_count()),
        }
    }

    /// The width and height after which the ground repeats, or one of its slopes ends.
    pub fn period(&self) -> (i64, i64) {
        let patch = self
            .passes
            .as_ref()
            .map(|passes| &passes.ground.patches()[0]);
        patch.map_or((1, 1), |patch| (patch.width as i64, patch.height() as i64))
    }

    pub fn height_spec(&self) -> Option<HeightSpec> {
        match &self.passes.as_ref()?.ground {
            Ground::Sloped(slopes) => Some(slopes.height_spec),
            Ground::Repeated(_) => None,
        }
    }
}

impl PartialEq for WorldSpec {
    fn eq(&self, other: &Self) -> bool {
        self.model.rules == other.model.rules
            && self.variant_weights == other.variant_weights
            && self.passes == other.passes
            && self.chunk_size == other.chunk_size
            && self.pins == other.pins
            && self.biomes == other.biomes
            && self.guide == other.guide
            && self.coarse_worlds == other.coarse_worlds
            && self.structure == other.structure
            && self.revision == other.revision
    }
}
