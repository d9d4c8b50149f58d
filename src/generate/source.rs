use std::sync::Arc;

use super::{BlockCounts, Chunk, Waves, layered::Blocks, wavefront::Wavefront};
use crate::{
    biome::Climate,
    grid::{ChunkPos, Slab, Window},
    solve::Terms,
    terrain::HeightMap,
    validate::{Laws, Proof},
};

/// Generates the chunks of one world.
pub(crate) struct Source {
    pub laws: Arc<Laws>,
    pub seed: u64,
    pub climate: Option<Climate>,
    pub height_map: Option<HeightMap>,
    method: Method,
}

enum Method {
    Wavefront(Wavefront),
    Layered(Box<Blocks>),
}

impl Source {
    pub fn new(proof: &Proof, seed: u64) -> Self {
        let (laws, catalog) = (proof.laws().clone(), proof.catalog());
        let climate = Climate::new(
            (&laws.biomes, proof.biome_fn()),
            (&laws.odds, laws.kit.rules.sides().len()),
            (0..catalog.variants.len()).map(|variant| catalog.tile_of(variant).name()),
            seed,
        );
        let patched = laws
            .layers
            .iter()
            .flat_map(|layers| layers.patches.sorted().into_keys());
        let pinned = laws.pins.sorted().into_keys().chain(patched);
        Self {
            height_map: (laws.relief())
                .map(|relief| HeightMap::new(relief, seed, proof.height_fn().cloned(), pinned)),
            method: match laws.layers.clone() {
                Some(layers) => Method::Layered(Box::new(Blocks::new(layers, climate.is_some()))),
                None => Method::Wavefront(Wavefront::new(&laws)),
            },
            laws,
            seed,
            climate,
        }
    }

    /// Waves and neighbours, clockwise from the north, are for the Wavefront generator.
    pub fn chunk(
        &self,
        at: ChunkPos,
        waves: Option<Waves>,
        neighbors: [Option<&Chunk>; 4],
    ) -> Chunk {
        let window = at.window(self.laws.chunk_size);
        match &self.method {
            Method::Layered(blocks) => blocks.chunk(self, window),
            Method::Wavefront(wavefront) => (waves
                .and_then(|waves| wavefront.fill(self, at, waves, neighbors)))
            .expect("the proof says that some variant fits, whatever surrounds a cell"),
        }
    }

    pub fn slab(&self, window: Window) -> Slab {
        match &self.height_map {
            Some(map) => map
                .around(window)
                .slab(window, self.laws.kit.rules.level_count()),
            None => self.laws.slab(window),
        }
    }

    /// The cells over a window, with their pins and weights.
    pub fn terms(&self, window: Window) -> Terms {
        let slab = self.slab(window);
        Terms {
            held: self.laws.pins.within(&slab).map(|(cell, _)| cell).collect(),
            weights: self.climate.as_ref().map(|climate| climate.weights(&slab)),
            slab,
        }
    }

    pub fn block_counts(&self) -> BlockCounts {
        match &self.method {
            Method::Layered(blocks) => blocks.counts(),
            Method::Wavefront(_) => BlockCounts::default(),
        }
    }
}
