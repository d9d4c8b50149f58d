//! An open save file with its journal, shared by the land and the thread that writes.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, PoisonError, RwLock},
};

use redb::Error;

use super::{
    Records, SaveError,
    disk::Disk,
    journal::{self, Journal},
    lock, record,
    table::Table,
};
use crate::{grid::ChunkPos, validate::Laws, world::save::Stored};

/// Bounds the memory of a game that never takes them.
const MAX_ERRORS: usize = 64;

pub(super) struct Ledger {
    pub journal: Mutex<Journal>,
    pub troubles: Mutex<Troubles>,
    laws: Arc<Laws>,
    disk: Disk,
    /// `None` while it cannot be opened.
    table: RwLock<Option<Table>>,
    turn_to_write: Mutex<()>,
}

/// A failure that goes on is listed once.
#[derive(Default)]
pub(super) struct Troubles {
    pub errors: Vec<SaveError>,
    unreadable: HashSet<ChunkPos>,
    pub is_unwritable: bool,
}

impl Ledger {
    pub fn new(disk: Disk, table: Table, laws: Arc<Laws>) -> Self {
        Self {
            journal: Mutex::default(),
            troubles: Mutex::default(),
            laws,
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
        let records = journal::records(&entries, &self.laws);
        let result = self.with_table(|table| table.write(&records));
        let result = result.map_err(|error| SaveError::Write(error.to_string()));
        if result.is_ok() {
            lock(&self.journal).forget(entries.len());
        }
        let mut troubles = lock(&self.troubles);
        if !std::mem::replace(&mut troubles.is_unwritable, result.is_err()) {
            troubles.note(result.clone().err());
        }
        result
    }

    pub fn recall(&self, at: ChunkPos) -> Option<Stored> {
        let result = self.read(at);
        let mut troubles = lock(&self.troubles);
        match &result {
            Ok(_) => drop(troubles.unreadable.remove(&at)),
            Err(reason) => {
                let is_news = troubles.unreadable.insert(at);
                troubles.note(is_news.then(|| SaveError::Read(at, reason.clone())));
            }
        }
        result.ok()
    }

    /// All that is in the file or ready.
    pub fn records(&self) -> Result<Records, SaveError> {
        let _turn = lock(&self.turn_to_write);
        let mut records = self.with_table(Table::read_all).map_err(super::unopened)?;
        let entries = lock(&self.journal).ready();
        records.extend(journal::records(&entries, &self.laws));
        Ok(records)
    }

    fn read(&self, at: ChunkPos) -> Result<Stored, String> {
        // The journal goes first, because an entry leaves it only once it is in the file.
        let journal = lock(&self.journal);
        let (mut slot, mut edits) = (
            journal.chunks.get(&at).cloned(),
            journal.edits.get(&at).cloned(),
        );
        drop(journal);
        let read = |kind| {
            self.with_table(|table| table.read((kind, at.x, at.y)))
                .map_err(|error| error.to_string())
        };
        let reason = |error: SaveError| error.to_string();
        let is_unwritten = slot.is_some();
        if self.laws.layers.is_none() && !is_unwritten {
            let Some(bytes) = read(record::CHUNK)? else {
                return Ok((None, None));
            };
            slot = Some(record::to_chunk(&bytes, &self.laws).map_err(reason)?.into());
        }
        if edits.is_none()
            && !is_unwritten
            && let Some(bytes) = read(record::EDITS)?
        {
            edits = Some(
                record::to_edits(at, &bytes, &self.laws)
                    .map_err(reason)?
                    .into(),
            );
        }
        Ok((slot, edits))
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

impl Troubles {
    fn note(&mut self, error: Option<SaveError>) {
        self.errors
            .extend(error.filter(|_| self.errors.len() < MAX_ERRORS));
    }
}
