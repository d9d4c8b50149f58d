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
    world::save::{Records, SaveError, Stored, record},
};

/// Bounds the memory of a game that never takes them.
const MAX_ERRORS: usize = 64;

pub(super) struct SharedFile {
    pub journal: Mutex<Journal>,
    pub error_log: Mutex<ErrorLog>,
    spec: Arc<WorldSpec>,
    disk: Disk,
    /// `None` while it cannot be opened.
    table: RwLock<Option<Table>>,
    turn_to_write: Mutex<()>,
}

/// A failure that goes on is listed once.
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

    /// Writes what is ready.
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

    pub fn recall(&self, at: ChunkPos) -> Option<Stored> {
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

    /// All that is in the file or ready.
    pub fn records(&self) -> Result<Records, SaveError> {
        let _turn = lock(&self.turn_to_write);
        let mut records = self.with_table(Table::read_all).map_err(super::unopened)?;
        let entries = lock(&self.journal).ready();
        records.extend(journal::records(&entries, &self.spec));
        Ok(records)
    }

    fn read(&self, at: ChunkPos) -> Result<Stored, String> {
        // The journal goes first, because an entry leaves it only once it is in the file.
        let journal = lock(&self.journal);
        let (mut handle, mut edits) = (
            journal.chunks.get(&at).cloned(),
            journal.edits.get(&at).cloned(),
        );
        drop(journal);
        let read = |kind| {
            self.with_table(|table| table.read((kind, at.x, at.y)))
                .map_err(|error| error.to_string())
        };
        let reason = |error: SaveError| error.to_string();
        let is_unwritten = handle.is_some();
        if self.spec.passes.is_none() && !is_unwritten {
            let Some(bytes) = read(record::CHUNK)? else {
                return Ok((None, None));
            };
            handle = Some(record::to_chunk(&bytes, &self.spec).map_err(reason)?.into());
        }
        if edits.is_none()
            && !is_unwritten
            && let Some(bytes) = read(record::EDITS)?
        {
            edits = Some(
                record::to_edits(at, &bytes, &self.spec)
                    .map_err(reason)?
                    .into(),
            );
        }
        Ok((handle, edits))
    }

    /// Opens the database again if an earlier failure has stopped it.
    fn with_table<T>(&self, act: impl Fn(&Table) -> Result<T, Error>) -> Result<T, Error> {
        let result = self
            .table
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .as_ref()
            .map(&act);
        if let Some(result) = result
            .filter(|result| !matches!(result, Err(Error::PreviousIo | Error::LockPoisoned(_))))
        {
            return result;
        }
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        *table = None;
        self.disk.filled_len()?;
        act(table.insert(Table::open(self.disk.clone(), false)?))
    }
}

impl ErrorLog {
    fn note(&mut self, error: SaveError) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }
}
