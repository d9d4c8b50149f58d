use std::{
    collections::{HashMap, hash_map::Entry},
    fmt,
};

use super::{
    growth,
    worker::{Job, Slot, Worker},
};
use crate::{
    generate::{BlockCounts, Chunk, Waves},
    grid::{CellPos, ChunkPos, Side},
    tileset::{Generator, PlacedTile},
    validate::Proof,
};

/// The part of an endless world that has been asked for.
///
/// [`request`](Self::request) queues chunks and [`finish`](Self::finish) or a [`Worker`] generates
/// them. The same proof, seed and requests always give the same land, and a chunk never changes.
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
    proof: Proof,
    seed: u64,
    chunks: HashMap<ChunkPos, (Option<Waves>, Slot)>,
    worker: Worker,
}

impl Land {
    /// Land with no chunks yet.
    pub fn new(proof: Proof, seed: u64) -> Self {
        Self {
            worker: Worker::new(proof.clone(), seed),
            proof,
            seed,
            chunks: HashMap::new(),
        }
    }

    /// The tileset that the land is made of.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The seed that the land grows from.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Queues those of these chunks that are new, the most urgent given first.
    ///
    /// Wavefront land grows outward: a chunk that touches existing ones goes before one that does
    /// not, and a chunk that meets them only at a corner brings along one that joins the two.
    pub fn request(&mut self, chunks: impl IntoIterator<Item = ChunkPos>) {
        if self.proof.generator() == Generator::Layered {
            return chunks
                .into_iter()
                .for_each(|at| self.queue(at, None, Default::default()));
        }
        for at in growth::outward(chunks, |at| self.chunks.contains_key(&at)) {
            let neighbors = Side::COMPASS.map(|side| self.chunks.get(&at.neighbor(side)));
            let waves = Waves::plan(self.proof.chunk_size(), neighbors.map(|each| each?.0));
            self.queue(at, Some(waves), neighbors.map(|each| Some(each?.1.clone())));
        }
    }

    fn queue(&mut self, at: ChunkPos, waves: Option<Waves>, neighbors: [Option<Slot>; 4]) {
        if let Entry::Vacant(entry) = self.chunks.entry(at) {
            let slot = entry.insert((waves, Slot::default())).1.clone();
            self.worker.push(Job {
                at,
                waves,
                neighbors,
                slot,
            });
        }
    }

    /// Frees a chunk's memory, if a later request would give the same chunk again. That holds
    /// under the Layered generator. Wavefront chunks depend on the path, so they stay.
    pub fn release(&mut self, at: ChunkPos) {
        if self.proof.generator() == Generator::Layered {
            self.chunks.remove(&at);
        }
    }

    /// How the Layered generator's blocks have fared so far. All 0 under Wavefront.
    pub fn block_counts(&self) -> BlockCounts {
        self.worker.blocks.counts()
    }

    /// Generates on this thread every queued chunk that no [`Worker`] has begun.
    pub fn finish(&self) {
        while self.worker.generate_next() {}
    }

    /// A handle with which other threads generate the queued chunks.
    pub fn worker(&self) -> Worker {
        self.worker.clone()
    }

    /// A chunk, if it has been generated.
    pub fn chunk(&self, at: ChunkPos) -> Option<&Chunk> {
        self.chunks.get(&at)?.1.get()
    }

    /// The chunk in which a cell lies.
    pub fn chunk_of(&self, cell: CellPos) -> ChunkPos {
        cell.split(self.proof.chunk_size()).0
    }

    /// The tile in a cell, if its chunk has been generated.
    pub fn tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        let (chunk, within) = cell.split(self.proof.chunk_size());
        let variant = self.chunk(chunk)?.variant(within);
        Some(self.proof.catalog().place(variant, self.seed, cell))
    }

    /// The tiles of a chunk, row by row from its south-west corner, if it has been generated.
    pub fn tiles(&self, at: ChunkPos) -> Option<impl Iterator<Item = (CellPos, PlacedTile<'_>)>> {
        let (chunk, size) = (self.chunk(at)?, self.proof.chunk_size());
        let cells = (0..size).flat_map(move |y| (0..size).map(move |x| (x, y)));
        Some(cells.map(move |within| {
            let cell = at.cell(size, within);
            (
                cell,
                self.proof
                    .catalog()
                    .place(chunk.variant(within), self.seed, cell),
            )
        }))
    }

    /// Takes the names and looks of another proof and keeps the chunks, if it would have generated
    /// the same ones. Returns whether it did.
    #[cfg(feature = "plugin")]
    pub(crate) fn restyle(&mut self, proof: &Proof) -> bool {
        let same_land = proof.laws() == self.proof.laws();
        if same_land {
            self.proof = proof.clone();
        }
        same_land
    }
}

impl fmt::Debug for Land {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Land")
            .field("seed", &self.seed)
            .field("chunks", &self.chunks.len())
            .finish_non_exhaustive()
    }
}
