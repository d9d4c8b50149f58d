//! The type that holds a running world. Its other methods lie in the files beside this one.

use std::{collections::HashMap, fmt, sync::Arc};

use super::{Worker, edits::Edits, save::Store, worker::ChunkHandle};
use crate::{
    generate::{BlockCounts, ChunkGenerator, Environment, grid::ChunkPos},
    validate::Proof,
};

/// The part of an endless world that has been asked for.
///
/// [`request`](Self::request) queues chunks and [`finish`](Self::finish) or a [`Worker`] generates
/// them. The same proof, seed, requests and edits always give the same land, and only an
/// [`edit`](Self::edit) changes a tile.
///
/// In a Bevy app, a running `WfcWorld` has this component, and the plugin does the generating.
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let proof = Tileset::from_ron(r#"(tiles: [(name: "grass", neighbors: ["grass"])])"#).validate()?;
/// let mut land = Land::new(proof, 7);
/// land.request([ChunkPos::new(0, 0), ChunkPos::new(-1, 0)]);
/// land.finish();
/// assert_eq!(land.tile(CellPos::new(-5, 3)).map(|tile| tile.name()), Some("grass"));
/// # Ok::<(), Report>(())
/// ```
#[cfg_attr(feature = "plugin", derive(bevy::prelude::Component))]
pub struct Land {
    pub(super) proof: Proof,
    /// The chunks that are queued, or generated and in memory.
    pub(super) chunks: HashMap<ChunkPos, ChunkHandle>,
    pub(super) edits: HashMap<ChunkPos, Arc<Edits>>,
    pub(super) worker: Worker,
    /// The present moment, at which tiles are read and set. It is 0 in a world without moments.
    pub(super) moment: u32,
    /// The save file, if there is one. It has all chunks and edits, so they can leave memory.
    pub(super) store: Option<Box<dyn Store>>,
}

impl Land {
    /// Land with no chunks yet.
    pub fn new(proof: Proof, seed: u64) -> Self {
        Self {
            worker: Worker::new(ChunkGenerator::new(proof.environment(seed))),
            proof,
            chunks: HashMap::new(),
            edits: HashMap::new(),
            moment: 0,
            store: None,
        }
    }

    /// The tileset that the land is made of. Land from a save has the rules that it began with.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The seed that the land grows from.
    pub fn seed(&self) -> u64 {
        self.environment().seed
    }

    /// How the Layered generator's blocks have fared so far. All 0 under Wavefront.
    pub fn block_counts(&self) -> BlockCounts {
        self.worker.chunk_generator.block_counts()
    }

    /// The first few names that the [`BiomeFn`](crate::BiomeFn) used and the tileset lacks.
    pub fn unknown_names(&self) -> Vec<String> {
        match &self.environment().biome_map {
            Some(biome_map) => biome_map.unknown_names(),
            None => Vec::new(),
        }
    }

    /// Generates on this thread every queued chunk that no [`Worker`] has begun.
    pub fn finish(&self) {
        while self.worker.generate_next() {}
    }

    /// A handle with which other threads generate the queued chunks.
    pub fn worker(&self) -> Worker {
        self.worker.clone()
    }

    pub(super) fn environment(&self) -> &Environment {
        &self.worker.chunk_generator.environment
    }

    /// Takes the names and looks of a proof that has the same spec.
    #[cfg(feature = "plugin")]
    pub(crate) fn take_looks(&mut self, proof: Proof) {
        self.proof = proof;
    }
}

impl fmt::Debug for Land {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Land")
            .field("seed", &self.seed())
            .field("chunks", &self.chunks.len())
            .finish_non_exhaustive()
    }
}
