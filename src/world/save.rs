//! Saves: all that a world cannot generate again, as records in a snapshot or in a file.
//!
//! A save is a map from keys to *records*, which are checksummed byte strings (`record`). The
//! `header` records hold the seed and the proved rules, and the `chunks` records hold edits and
//! Wavefront chunks. A `snapshot` is that whole map as one value, and a `file` keeps it on disk as
//! the game runs. A save has no pictures: `looks` takes them from today's tileset.
//!
//! # What is frozen
//!
//! Every type whose name ends in `Record` is a stored format: postcard writes its fields and
//! variants in order, without names. Such a type contains only numbers, text and other records, so
//! any other type of the crate may change its fields without touching a save. What a stored number
//! means, such as that of a pose or a port, is frozen too.
//!
//! To store something new, such as another field of a landmark:
//!
//! 1. Leave the fields of every `Record` type alone, or old saves could not be decoded. Add a new
//!    `Record` type, and a key for it in `record`.
//! 2. Write it in `header::records`, and in `add_coarse_worlds` if a coarse world can have it. Read
//!    it and check its range in `HeaderReader::world`, before the world is proved again.
//! 3. Old saves lack the record, and must then give the tiles that they always gave.
//! 4. An earlier release passes over a key that it does not know. If it would then give other
//!    tiles, the save needs a new format, so that it is refused: see `record::LATEST_FORMAT`.

mod chunks;
mod error;
#[cfg(feature = "save_file")]
mod file;
mod header;
mod looks;
mod property;
mod record;
mod snapshot;

use std::sync::Arc;

pub use error::SaveError;
use record::Records;
pub use snapshot::Snapshot;

use super::{Land, edits::Edits, worker::ChunkHandle};
use crate::generate::grid::ChunkPos;

/// What a store has of one chunk.
#[derive(Default)]
pub(super) struct StoredChunk {
    /// The generated cells. Only a Wavefront chunk is stored, as a Layered one is generated again.
    pub generated: Option<ChunkHandle>,
    pub edits: Option<Arc<Edits>>,
}

/// Keeps a world's chunks and edits outside the [`Land`], so that they can leave its memory.
///
/// It must be told of them in the order in which they happen. The only store is the save file,
/// which is behind a cargo feature; this trait keeps that feature out of the rest of `world`.
pub(super) trait Store: Send + Sync {
    /// Adds a Wavefront chunk, which may still be waiting to be generated.
    fn add_chunk(&self, at: ChunkPos, handle: ChunkHandle);

    /// Adds one edit, given as the complete edits of each chunk that it changed.
    fn add_edit(&self, chunks: Vec<(ChunkPos, Arc<Edits>)>);

    /// `None` if the chunk cannot be read. The reason is then among the errors.
    fn recall(&self, at: ChunkPos) -> Option<StoredChunk>;

    /// The whole save, including what is not written yet.
    fn records(&self) -> Result<Records, SaveError>;

    fn flush(&self) -> Result<(), SaveError>;

    /// How many chunks and edits were added and are not written yet.
    fn unwritten(&self) -> u64;

    /// How many chunks and edits have been written since the store was opened.
    #[cfg_attr(not(feature = "plugin"), allow(dead_code))]
    fn written(&self) -> u64;

    fn take_errors(&self) -> Vec<SaveError>;
}

impl Land {
    /// Writes all that the save file lacks, on this thread. Without a file it does nothing.
    ///
    /// # Errors
    ///
    /// If the write fails. What is unsaved stays in memory, and is tried again.
    pub fn flush(&self) -> Result<(), SaveError> {
        self.store.as_ref().map_or(Ok(()), |store| store.flush())
    }

    /// How many of the latest chunks and edits are not in the save file yet, or `None` if there is
    /// no file. All earlier chunks and edits outlive a crash.
    pub fn unsaved(&self) -> Option<u64> {
        Some(self.store.as_ref()?.unwritten())
    }

    /// The reads and writes of the save file that failed since the last call.
    ///
    /// In a Bevy app the plugin takes them, and triggers `SaveFailed`.
    pub fn take_save_errors(&self) -> Vec<SaveError> {
        match &self.store {
            Some(store) => store.take_errors(),
            None => Vec::new(),
        }
    }

    /// Hands the edits of some chunks to the store, if there is one, to be written all or none.
    pub(super) fn save_edits_of(&self, chunks: impl IntoIterator<Item = ChunkPos>) {
        let edits = Vec::from_iter(chunks.into_iter().map(|at| (at, self.edits[&at].clone())));
        if let Some(store) = self.store.as_ref().filter(|_| !edits.is_empty()) {
            store.add_edit(edits);
        }
    }

    /// How many chunks and edits have been written since the file was opened.
    #[cfg(feature = "plugin")]
    pub(crate) fn written(&self) -> u64 {
        self.store.as_ref().map_or(0, |store| store.written())
    }

    /// Keeps the land's rules and takes the looks of today's tileset, as opening its save would.
    #[cfg(feature = "plugin")]
    pub(crate) fn take_looks_by_name(&mut self, today: &crate::Proof) -> Result<(), SaveError> {
        let saved = looks::SavedCatalog::of(self.proof.catalog());
        let restyled = looks::with_todays_looks(self.proof.spec().clone(), &saved, today)?;
        self.proof = restyled.with_functions(self.proof.functions().clone());
        Ok(())
    }
}
