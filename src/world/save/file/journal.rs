//! The part of a world's history that is not in its file yet.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use crate::{
    generate::{WorldSpec, grid::ChunkPos},
    world::{
        edits::Edits,
        save::{Records, record},
        worker::ChunkHandle,
    },
};

#[derive(Clone)]
pub(super) enum Entry {
    Chunk(ChunkPos, ChunkHandle),
    Edit(Vec<(ChunkPos, Arc<Edits>)>),
}

#[derive(Default)]
pub(super) struct Journal {
    pub entries: VecDeque<Entry>,
    pub written: u64,
    /// The latest of the entries, by chunk.
    pub chunks: HashMap<ChunkPos, ChunkHandle>,
    pub edits: HashMap<ChunkPos, Arc<Edits>>,
}

impl Journal {
    pub fn push(&mut self, entry: Entry) {
        match &entry {
            Entry::Chunk(at, handle) => {
                self.chunks.insert(*at, handle.clone());
            }
            Entry::Edit(chunks) => self.edits.extend(chunks.iter().cloned()),
        }
        self.entries.push_back(entry);
    }

    /// The entries before the first chunk that is not generated yet.
    ///
    /// A file that holds such a prefix has every chunk that one of its chunks or edits rests on.
    pub fn ready(&self) -> Vec<Entry> {
        let is_ready = |entry: &&Entry| !matches!(entry, Entry::Chunk(_, handle) if handle.chunk.get().is_none());
        self.entries.iter().take_while(is_ready).cloned().collect()
    }

    /// Forgets so many entries, which are in the file now.
    pub fn forget(&mut self, count: usize) {
        self.written += count as u64;
        for entry in self.entries.drain(..count) {
            match entry {
                Entry::Chunk(at, _) => {
                    self.chunks.remove(&at);
                }
                Entry::Edit(chunks) => {
                    for (at, edits) in chunks {
                        if self
                            .edits
                            .get(&at)
                            .is_some_and(|latest| Arc::ptr_eq(latest, &edits))
                        {
                            self.edits.remove(&at);
                        }
                    }
                }
            }
        }
    }
}

/// The records of entries that are ready.
pub(super) fn records(entries: &[Entry], spec: &WorldSpec) -> Records {
    let (mut records, mut latest) = (Records::new(), HashMap::new());
    for entry in entries {
        match entry {
            Entry::Chunk(at, handle) => records.extend(
                handle
                    .chunk
                    .get()
                    .and_then(|chunk| record::of_chunk(*at, chunk)),
            ),
            Entry::Edit(chunks) => latest.extend(chunks.iter().map(|(at, edits)| (*at, edits))),
        }
    }
    records.extend(
        latest
            .into_iter()
            .map(|(at, edits)| record::of_edits(at, edits, spec)),
    );
    records
}
