//! The part of a world's history that is not in its file yet.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use crate::{
    generate::{WorldSpec, grid::ChunkPos},
    world::{
        edits::Edits,
        save::{Records, chunks},
        worker::ChunkHandle,
    },
};

#[derive(Clone)]
pub(super) enum JournalEntry {
    Chunk(ChunkPos, ChunkHandle),
    Edit(Vec<(ChunkPos, Arc<Edits>)>),
}

#[derive(Default)]
pub(super) struct Journal {
    /// Oldest first.
    pub entries: VecDeque<JournalEntry>,
    /// How many entries have been written and forgotten.
    pub written: u64,
    /// The latest that the entries say of each chunk, for reading it back before it is written.
    pub chunks: HashMap<ChunkPos, ChunkHandle>,
    pub edits: HashMap<ChunkPos, Arc<Edits>>,
}

impl Journal {
    pub fn push(&mut self, entry: JournalEntry) {
        match &entry {
            JournalEntry::Chunk(at, handle) => {
                self.chunks.insert(*at, handle.clone());
            }
            JournalEntry::Edit(chunks) => self.edits.extend(chunks.iter().cloned()),
        }
        self.entries.push_back(entry);
    }

    /// The entries before the first chunk that is not generated yet.
    ///
    /// A file that holds such a prefix has every chunk that one of its chunks or edits rests on.
    pub fn ready(&self) -> Vec<JournalEntry> {
        let is_ready = |entry: &&JournalEntry| match entry {
            JournalEntry::Chunk(_, handle) => handle.chunk.get().is_some(),
            JournalEntry::Edit(_) => true,
        };
        self.entries.iter().take_while(is_ready).cloned().collect()
    }

    /// Forgets so many of the oldest entries, which are in the file now.
    pub fn forget(&mut self, count: usize) {
        self.written += count as u64;
        for entry in self.entries.drain(..count) {
            match entry {
                JournalEntry::Chunk(at, _) => {
                    self.chunks.remove(&at);
                }
                JournalEntry::Edit(chunks) => {
                    for (at, edits) in chunks {
                        // A later edit of the same chunk may still be unwritten.
                        let latest = self.edits.get(&at);
                        if latest.is_some_and(|latest| Arc::ptr_eq(latest, &edits)) {
                            self.edits.remove(&at);
                        }
                    }
                }
            }
        }
    }
}

/// The records of entries that are ready. Of several edits of one chunk, only the last is encoded.
pub(super) fn records(entries: &[JournalEntry], spec: &WorldSpec) -> Records {
    let mut records = Records::new();
    let mut latest_edits = HashMap::new();
    for entry in entries {
        match entry {
            JournalEntry::Chunk(at, handle) => {
                if let Some(chunk) = handle.chunk.get() {
                    records.extend(chunks::encode_chunk(*at, chunk));
                }
            }
            JournalEntry::Edit(edited) => {
                latest_edits.extend(edited.iter().map(|(at, edits)| (*at, edits)));
            }
        }
    }
    for (at, edits) in latest_edits {
        let (key, bytes) = chunks::encode_edits(at, edits, spec);
        records.insert(key, bytes);
    }
    records
}
