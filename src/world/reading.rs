//! Reading the tiles of land.
//!
//! A cell's variant is that of its generated chunk, unless an edit lies on top. Its pose is that of
//! the edit or of a pin, if either fixes one, and otherwise the catalog picks it by position.

use std::ops::Range;

use super::{EditError, Land, edits::Change};
use crate::{
    generate::{
        Chunk, Waves,
        grid::{CellPos, ChunkPos, Location, Pose, Slab, Window},
        rules::{Patch, VariantId},
    },
    tileset::PlacedTile,
};

impl Land {
    /// Whether a chunk has been generated and is in memory, so that its tiles can be read.
    pub fn is_ready(&self, at: ChunkPos) -> bool {
        self.chunk(at).is_some()
    }

    /// How the Wavefront generator filled a chunk that is ready. `None` under another generator.
    pub fn waves(&self, at: ChunkPos) -> Option<Waves> {
        self.chunk(at)?.waves()
    }

    /// The chunk in which a cell lies.
    pub fn chunk_of(&self, cell: CellPos) -> ChunkPos {
        cell.split(self.proof.chunk_size()).0
    }

    /// The tile in a cell, if its chunk is [ready](Self::is_ready).
    ///
    /// Beyond the world's [bounds](crate::Proof::bounds) there is no tile. Under and over a
    /// column's levels lie the tileset's `below` and `above`, if it has them. In a world with
    /// moments, this is the tile of the present [`moment`](Self::moment).
    pub fn tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        self.tile_at_moment(cell, self.moment)
    }

    /// The tile in a board cell, which in a world with moments stands for one moment.
    pub(super) fn stored_tile(&self, cell: CellPos) -> Option<PlacedTile<'_>> {
        let spec = self.proof.spec();
        let (at, column) = self.chunk_and_column(cell);
        let chunk = self.chunk(at)?;
        if !spec.structure.bounds.contains(cell.x, cell.y) {
            return None;
        }
        let generated = match chunk.slab(at).in_column(column, cell.level) {
            Location::Cell(index) => chunk.variant(index),
            beyond_the_levels => spec.model.rules.fill(beyond_the_levels)?,
        };
        Some(match self.change(cell) {
            Some(change) => self.place(cell, change.variant, change.pose),
            None => self.place(cell, generated, self.pinned_pose(cell, generated)),
        })
    }

    /// The chunk that holds a cell, and the index of the cell's column in that chunk.
    fn chunk_and_column(&self, cell: CellPos) -> (ChunkPos, usize) {
        let chunk_size = self.proof.chunk_size();
        let (at, (x, y)) = cell.split(chunk_size);
        (at, (y * chunk_size + x) as usize)
    }

    /// The pose that a pin fixes for the generated variant of a cell.
    pub(super) fn pinned_pose(&self, cell: CellPos, variant: VariantId) -> Option<Pose> {
        // Looking for a pin can be slow, and a variant with one pose has no use for it.
        if self.proof.catalog().variants[usize::from(variant)]
            .poses
            .len()
            == 1
        {
            return None;
        }
        self.environment().pin(cell)?.pose
    }

    /// The levels of a cell's column: from 0, or from its height on the height map. It generates no
    /// chunk, so it serves for a view of far land.
    pub fn levels_at(&self, cell: CellPos) -> Range<i32> {
        let (at, column) = self.chunk_and_column(cell);
        let floor = match self.chunk(at) {
            Some(chunk) => chunk.slab(at).floor(column),
            None => {
                // Far from the origin positions are wrapped, and that must be done as for the chunk.
                let wrapped = at.window(self.proof.chunk_size()).cell(column);
                self.environment()
                    .slab(Window::square(wrapped.x, wrapped.y, 1))
                    .floor(0)
            }
        };
        floor..floor + self.proof.levels() as i32
    }

    /// The tile in any cell. If need be, its chunk is generated on this thread, and stays as if it
    /// had been requested.
    ///
    /// `None` if the save file cannot be read there, or nothing lies in that cell.
    pub fn fetch(&mut self, cell: CellPos) -> Option<PlacedTile<'_>> {
        let at = self.chunk_of(cell);
        if !(self.has(at) && self.load_or_queue(at)) {
            self.request([at]);
        }
        self.worker.complete(at, self.chunks.get(&at)?);
        self.tile(cell)
    }

    /// The variants over a window, with edits. Its chunks are generated if need be.
    pub(super) fn variants_in(&mut self, window: Window) -> Result<Patch, EditError> {
        let slab = self.environment().slab(window);
        let chunk_size = self.proof.chunk_size();
        self.request(window.chunks(chunk_size));
        let mut variants = Patch::blank(window, slab.levels);
        for at in window.chunks(chunk_size) {
            let handle = self.chunks.get(&at).ok_or(EditError::Unreadable(at))?;
            let place = at.window(chunk_size).seen_from(window);
            variants.paste(&self.worker.complete(at, handle).patch(), place.x, place.y);
            for (index, change) in self.changes_within(at, &slab) {
                variants.cells[index] = change.variant;
            }
        }
        Ok(variants)
    }

    /// The tiles of a chunk that is [ready](Self::is_ready). They come row by row from its
    /// south-west corner, and each column from the bottom. Cells beyond the world's bounds are left
    /// out.
    pub fn tiles(&self, at: ChunkPos) -> Option<impl Iterator<Item = PlacedTile<'_>>> {
        let chunk = self.chunk(at)?;
        let slab = chunk.slab(at);
        let contents = self.variants_and_poses(at, chunk, &slab);

        // The slab's own positions are wrapped far from the origin, so cells come from the chunk's.
        let size = self.proof.chunk_size();
        let columns = (0..size).flat_map(move |y| (0..size).map(move |x| at.cell(size, (x, y))));
        let cells = columns.enumerate().flat_map(move |(column, cell)| {
            let floor = slab.floor(column);
            (floor..floor + slab.levels as i32).map(move |level| cell.with_level(level))
        });
        let bounds = &self.proof.spec().structure.bounds;
        let axes = self.axes();
        let shown = cells.zip(contents).filter(move |&(cell, _)| {
            bounds.contains(cell.x, cell.y) && axes.moment_of(cell) == self.moment
        });
        Some(shown.map(|(cell, (variant, pose))| self.place(cell, variant, pose)))
    }

    /// For each cell of a chunk's slab, its variant and the pose that a pin or an edit fixes.
    fn variants_and_poses(
        &self,
        at: ChunkPos,
        chunk: &Chunk,
        slab: &Slab,
    ) -> Vec<(VariantId, Option<Pose>)> {
        let generated = chunk.patch().cells.into_iter();
        let mut contents = Vec::from_iter(generated.map(|variant| (variant, None)));
        for (index, pin) in self.environment().pins(slab) {
            contents[index].1 = pin.pose;
        }
        for (index, change) in self.changes_within(at, slab) {
            contents[index] = (change.variant, change.pose);
        }
        contents
    }

    /// The name of any cell's biome, or `None` if the tileset has no biomes. It generates nothing.
    pub fn biome(&self, cell: CellPos) -> Option<&str> {
        self.environment().biome_map.as_ref()?.biome(cell)
    }

    /// The name of the terrain that the [guide](crate::GuideFn) wishes for any cell, or `None` if it
    /// has no wish there. It generates nothing, so it serves for a map of far land.
    ///
    /// Where tiles mark their corners, it is the wish for the cell's south-west corner.
    pub fn wish(&self, cell: CellPos) -> Option<&str> {
        let environment = self.environment();
        environment
            .guide_map
            .as_ref()?
            .wish(cell, environment.biome_map.as_ref())
    }

    /// The south-west cell of the landmark with this name that is nearest to a cell. It generates
    /// nothing, so it serves for a quest marker, and it does not see edits.
    ///
    /// `None` if there is none within 48 times its `every`.
    pub fn nearest_landmark(&self, name: &str, from: CellPos) -> Option<CellPos> {
        self.environment().nearest_site(name, from)
    }

    pub(super) fn chunk(&self, at: ChunkPos) -> Option<&Chunk> {
        self.chunks.get(&at)?.chunk.get()
    }

    pub(super) fn change(&self, cell: CellPos) -> Option<&Change> {
        self.edits.get(&self.chunk_of(cell))?.cells.get(&cell)
    }

    /// The edits of a chunk that lie in a slab, each with its index there.
    pub(super) fn changes_within(
        &self,
        at: ChunkPos,
        slab: &Slab,
    ) -> impl Iterator<Item = (usize, &Change)> {
        let edits = self
            .edits
            .get(&at)
            .into_iter()
            .flat_map(|edits| &edits.cells);
        edits.filter_map(|(&cell, change)| Some((slab.index(cell)?, change)))
    }

    #[cfg(feature = "plugin")]
    pub(crate) fn edits_of(&self, at: ChunkPos) -> Option<&std::sync::Arc<super::Edits>> {
        self.edits.get(&at)
    }

    /// A variant as a game sees it in a board cell. A tile keeps its look through all moments.
    #[inline(always)]
    pub(super) fn place(
        &self,
        cell: CellPos,
        variant: VariantId,
        pose: Option<Pose>,
    ) -> PlacedTile<'_> {
        let mut tile =
            self.proof
                .catalog()
                .place(variant, self.seed(), self.axes().game_cell(cell));
        tile.biome_map = self.environment().biome_map.as_ref();
        tile.in_pose(pose)
    }
}
