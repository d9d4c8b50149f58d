//! What cannot be generated again, as records in a snapshot or in a file.

mod error;
#[cfg(feature = "save_file")]
mod file;
mod header;
mod looks;
mod record;
mod snapshot;

use std::sync::Arc;

pub use error::SaveError;
use record::Records;
pub use snapshot::Snapshot;

use super::{Land, edits::Edits, worker::ChunkHandle};
use crate::generate::grid::ChunkPos;

/// A Wavefront chunk and the edits of a chunk, as far as either exists.
pub(super) type Stored = (Option<ChunkHandle>, Option<Arc<Edits>>);

/// Takes a world's history in order, and gives any of it back.
pub(super) trait Store: Send + Sync {
    fn add_chunk(&self, at: ChunkPos, handle: ChunkHandle);

    /// All edits of each chunk that one edit changed.
    fn add_edit(&self, chunks: Vec<(ChunkPos, Arc<Edits>)>);

    /// `None` if it cannot be read. That is noted as an error.
    fn recall(&self, at: ChunkPos) -> Option<Stored>;

    fn records(&self) -> Result<Records, SaveError>;

    fn flush(&self) -> Result<(), SaveError>;

    /// The chunks and edits that were added, and how many of those are written.
    fn progress(&self) -> (u64, u64);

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
    /// no file. All earlier ones outlive a crash.
    pub fn unsaved(&self) -> Option<u64> {
        let (added, written) = self.store.as_ref()?.progress();
        Some(added - written)
    }

    /// The reads and writes of the save file that failed since the last call.
    ///
    /// In a Bevy app the plugin takes them, and triggers `SaveFailed`.
    pub fn take_save_errors(&self) -> Vec<SaveError> {
        self.store
            .as_ref()
            .map(|store| store.take_errors())
            .unwrap_or_default()
    }

    /// How many chunks and edits have been written since the file was opened.
    #[cfg(feature = "plugin")]
    pub(crate) fn written(&self) -> u64 {
        self.store.as_ref().map_or(0, |store| store.progress().1)
    }

    /// Keeps the land's rules, and takes the looks of today's tileset by name.
    #[cfg(feature = "plugin")]
    pub(crate) fn take_looks_by_name(&mut self, today: &crate::Proof) -> Result<(), SaveError> {
        let (spec, catalog) = (self.proof.spec().clone(), self.proof.catalog());
        let names = (catalog.variants.iter().enumerate())
            .map(|(number, variant)| (catalog.tile_of(number).name(), variant.poses.clone()));
        let restyled =
            looks::with_todays_looks(spec, names, &looks::SavedStacks::of(catalog), today)?;
        self.proof = restyled.with_functions(self.proof.functions().clone());
        Ok(())
    }
}
