//! An open save file with its journal, shared by the land and the thread that writes.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, PoisonError, RwLock},
};

use redb::Error;

use super::{
    Disk, Table,
    journal::{self, Journal},
    lock,
};
use crate::{
    generate::{WorldSpec, grid::ChunkPos},
    world::save::{Records, SaveError, StoredChunk, chunks, record},
};

/// Bounds the memory of a game that never takes the errors.
const MAX_ERRORS: usize = 64;

pub(super) struct SharedFile {
    pub journal: Mutex<Journal>,
    pub error_log: Mutex<ErrorLog>,
    spec: Arc<WorldSpec>,
    disk: Disk,
    /// `None` while the database cannot be opened.
    table: RwLock<Option<Table>>,
    /// Held from taking entries of the journal until they are written and forgotten.
    turn_to_write: Mutex<()>,
}

/// The failures that the game has not taken yet. A failure that goes on is listed once.
#[derive(Default)]
pub(super) struct ErrorLog {
    pub errors: Vec<SaveError>,
    unreadable: HashSet<ChunkPos>,
    pub is_unwritable: bool,
}

impl SharedFile {
    pub fn new(disk: Disk, table: Table, spec: Arc<WorldSpec>) -> Self {
        Self {
            journal: Mutex::default(),
            error_log: Mutex::default(),
            spec,
            disk,
            table: RwLock::new(Some(table)),
            turn_to_write: Mutex::default(),
        }
    }

    /// Writes the entries of the journal that are ready.
    pub fn write(&self) -> Result<(), SaveError> {
        let _turn = lock(&self.turn_to_write);
        let entries = lock(&self.journal).ready();
        if entries.is_empty() {
            return Ok(());
        }
        let records = journal::records(&entries, &self.spec);
        let result = self.with_table(|table| table.write(&records));
        let result = result.map_err(|error| SaveError::Write(error.to_string()));
        if result.is_ok() {
            lock(&self.journal).forget(entries.len());
        }
        let mut error_log = lock(&self.error_log);
        if let Err(error) = &result
            && !error_log.is_unwritable
        {
            error_log.note(error.clone());
        }
        error_log.is_unwritable = result.is_err();
        result
    }

    pub fn recall(&self, at: ChunkPos) -> Option<StoredChunk> {
        let result = self.read(at);
        let mut error_log = lock(&self.error_log);
        match &result {
            Ok(_) => {
                error_log.unreadable.remove(&at);
            }
            Err(reason) => {
                if error_log.unreadable.insert(at) {
                    error_log.note(SaveError::Read(at, reason.clone()));
                }
            }
        }
        result.ok()
    }

    /// The records in the file, and those of the entries that are ready.
    pub fn records(&self) -> Result<Records, SaveError> {
        let _turn = lock(&self.turn_to_write);
        let mut records = self.with_table(Table::read_all).map_err(super::unopened)?;
        let entries = lock(&self.journal).ready();
        records.extend(journal::records(&entries, &self.spec));
        Ok(records)
    }

    /// An error is the reason, as text.
    fn read(&self, at: ChunkPos) -> Result<StoredChunk, String> {
        // The journal goes first, because an entry leaves it only once it is in the file.
        let journal = lock(&self.journal);
        let mut stored = StoredChunk {
            generated: journal.chunks.get(&at).cloned(),
            edits: journal.edits.get(&at).cloned(),
        };
        drop(journal);
        if stored.generated.is_some() {
            // Entries are written in order, and this chunk is not written yet. So the file has none
            // of its edits either.
            return Ok(stored);
        }
        let is_wavefront = self.spec.passes.is_none();
        if is_wavefront {
            let Some(bytes) = self.read_record(record::CHUNK, at)? else {
                return Ok(StoredChunk::default());
            };
            let chunk = chunks::decode_chunk(&bytes, &self.spec);
            stored.generated = Some(chunk.map_err(|error| error.to_string())?.into());
        }
        if stored.edits.is_none()
            && let Some(bytes) = self.read_record(record::EDITS, at)?
        {
            let edits = chunks::decode_edits(at, &bytes, &self.spec);
            stored.edits = Some(edits.map_err(|error| error.to_string())?.into());
        }
        Ok(stored)
    }

    fn read_record(&self, kind: u8, at: ChunkPos) -> Result<Option<Vec<u8>>, String> {
        let result = self.with_table(|table| table.read((kind, at.x, at.y)));
        result.map_err(|error| error.to_string())
    }

    /// Acts on the database, opening it again if an earlier failure has stopped it.
    fn with_table<T>(&self, act: impl Fn(&Table) -> Result<T, Error>) -> Result<T, Error> {
        if let Some(table) = &*self.table.read().unwrap_or_else(PoisonError::into_inner) {
            let result = act(table);
            let has_stopped = matches!(result, Err(Error::PreviousIo | Error::LockPoisoned(_)));
            if !has_stopped {
                return result;
            }
        }
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        *table = None;
        self.disk.filled_len()?;
        act(table.insert(Table::open(self.disk.clone())?))
    }
}

impl ErrorLog {
    fn note(&mut self, error: SaveError) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }
}
