//! Records in a redb database.

use std::{
    io::ErrorKind,
    panic::{AssertUnwindSafe, catch_unwind},
};

use redb::{Database, Error, ReadableDatabase, ReadableTable, StorageBackend, TableDefinition};

use super::unopened;
use crate::world::save::{Records, SaveError, record::Key};

const RECORDS: TableDefinition<Key, &[u8]> = TableDefinition::new("bevy_wfc_chunk");
const CACHE_BYTES: usize = 4 << 20;

/// The database is `None` only while it is being dropped.
pub(super) struct Table(Option<Database>);

impl Table {
    pub fn open(backend: impl StorageBackend) -> Result<Self, Error> {
        Self::open_with(backend, false)
    }

    /// Also checks the checksum of every page, and so reads the whole file.
    pub fn open_and_verify(backend: impl StorageBackend) -> Result<Self, Error> {
        Self::open_with(backend, true)
    }

    fn open_with(backend: impl StorageBackend, verify: bool) -> Result<Self, Error> {
        guarded(|| {
            let mut builder = Database::builder();
            builder
                .set_cache_size(CACHE_BYTES)
                .set_check_integrity_on_open(verify);
            Ok(Self(Some(builder.create_with_backend(backend)?)))
        })
    }

    pub fn read(&self, key: Key) -> Result<Option<Vec<u8>>, Error> {
        self.with(|database| {
            let table = database.begin_read()?.open_table(RECORDS)?;
            Ok(table.get(key)?.map(|bytes| bytes.value().to_vec()))
        })
    }

    pub fn read_all(&self) -> Result<Records, Error> {
        self.with(|database| {
            let table = database.begin_read()?.open_table(RECORDS)?;
            let mut records = Records::new();
            for entry in table.iter()? {
                let (key, bytes) = entry?;
                records.insert(key.value(), bytes.value().to_vec());
            }
            Ok(records)
        })
    }

    /// Writes all of the records, or none.
    pub fn write(&self, records: &Records) -> Result<(), Error> {
        self.with(|database| {
            let mut transaction = database.begin_write()?;
            // Quick repair makes opening after a crash read little. It also commits in two phases.
            // Without that, damage to the last commit would look like a crash, and be silently
            // rolled back.
            transaction.set_quick_repair(true);
            let mut table = transaction.open_table(RECORDS)?;
            for (key, bytes) in records {
                table.insert(key, &bytes[..])?;
            }
            drop(table);
            Ok(transaction.commit()?)
        })
    }

    fn with<T>(&self, act: impl FnOnce(&Database) -> Result<T, Error>) -> Result<T, Error> {
        guarded(|| act(self.0.as_ref().ok_or(Error::DatabaseClosed)?))
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        let _ = guarded(|| Ok(self.0.take().map(Database::close)));
    }
}

/// Turns a panic into an error: redb trusts a file once it is open, and may panic if the file
/// changes under it.
fn guarded<T>(act: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(act))
        .unwrap_or_else(|_| Err(Error::Corrupted("a page is malformed".into())))
}

/// Whether a later redb wrote the file. redb itself calls such a file corrupted.
///
/// A file begins with a mark and has two commit slots, each of which begins with the version of the
/// format. Both must agree, so that one damaged byte is not taken for a newer version.
pub(super) fn is_of_newer_format(file: &impl StorageBackend) -> bool {
    const KNOWN_VERSION: u8 = 3;
    const SLOTS: [usize; 2] = [64, 192];
    let mut start = [0; SLOTS[1] + 1];
    if file.read(0, &mut start).is_err() {
        return false;
    }
    let [first, second] = SLOTS.map(|slot| start[slot]);
    start.starts_with(b"redb") && first == second && first > KNOWN_VERSION
}

/// Tells a file that cannot be read from one that is damaged.
pub(super) fn refusal(error: Error) -> SaveError {
    match error {
        Error::Io(error)
            if !matches!(
                error.kind(),
                ErrorKind::InvalidData | ErrorKind::UnexpectedEof
            ) =>
        {
            unopened(error)
        }
        error => SaveError::Damaged(error.to_string()),
    }
}
