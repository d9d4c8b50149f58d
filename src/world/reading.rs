//! The tiles of land, with pins and edits on top.

use super::{Land, edits::Change};
use crate::{
    generate::Chunk,
    grid::{CellPos, ChunkPos, Pose},
    rules::VariantId,
    tileset::PlacedTile,
};

impl Land {
    /// A chunk, if it has been generated and is in memory.
    pub fn chunk(&self, at: ChunkPos) -> Option<&Chunk> {
        self.chunks.get(&at)?.chunk.get()
    }

    /// The chunk in which a cell lies.
    pub fn chunk_of(&self, cell: CellPos) -> ChunkPos {
        cell.split(self.proof.chunk_size()).0
    }

    /// The tile in a cell, if its chunk has been generated and is in memory.
    pub fn tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        let (at, within) = cell.split(self.proof.chunk_size());
        let generated = self.chunk(at)?.variant(within);
        let pin = self.proof.laws().pins.get(cell);
        Some(match self.change(cell) {
            Some(change) => self.place(cell, change.variant, change.pose),
            None => self.place(cell, generated, pin.and_then(|pin| pin.pose)),
        })
    }

    /// The tile in any cell. If need be, its chunk is generated on this thread, and stays as if it
    /// had been requested.
    ///
    /// `None` only if the save file cannot be read there.
    pub fn fetch(&mut self, cell: CellPos) -> Option<PlacedTile<'_>> {
        let at = self.chunk_of(cell);
        if !self.chunks.contains_key(&at) {
            self.request([at]);
        }
        self.worker.complete(at, self.chunks.get(&at)?);
        self.tile(cell)
    }

    /// The tiles of a chunk, row by row from its south-west corner, if it has been generated and is
    /// in memory.
    pub fn tiles(&self, at: ChunkPos) -> Option<impl Iterator<Item = (CellPos, PlacedTile<'_>)>> {
        let size = self.proof.chunk_size();
        let (window, generated) = (at.window(size), self.chunk(at)?.variants());
        let mut cells = Vec::from_iter(generated.into_iter().map(|variant| (variant, None)));
        for (index, pin) in self.proof.laws().pins.within(window) {
            cells[index].1 = pin.pose;
        }
        for (&cell, change) in self
            .edits
            .get(&at)
            .into_iter()
            .flat_map(|edits| edits.iter())
        {
            if let Some(index) = window.index(cell) {
                cells[index] = (change.variant, change.pose);
            }
        }
        let places = (0..size).flat_map(move |y| (0..size).map(move |x| at.cell(size, (x, y))));
        Some(
            (places.zip(cells))
                .map(|(cell, (variant, pose))| (cell, self.place(cell, variant, pose))),
        )
    }

    /// The name of any cell's biome, or `None` if the tileset has no biomes. It generates nothing.
    pub fn biome(&self, cell: CellPos) -> Option<&str> {
        self.worker.source.climate.as_ref()?.biome(cell)
    }

    pub(super) fn change(&self, cell: CellPos) -> Option<&Change> {
        self.edits.get(&self.chunk_of(cell))?.get(&cell)
    }

    #[cfg(feature = "plugin")]
    pub(crate) fn edits_of(&self, at: ChunkPos) -> Option<&std::sync::Arc<super::Edits>> {
        self.edits.get(&at)
    }

    fn place(&self, cell: CellPos, variant: VariantId, pose: Option<Pose>) -> PlacedTile<'_> {
        let mut tile = self.proof.catalog().place(variant, self.seed(), cell);
        tile.site = (self.worker.source.climate.as_ref()).map(|climate| (climate, cell));
        tile.in_pose(pose)
    }
}
