//! The file under the database.
//!
//! The lock is ours and not redb's, so that it lasts while the database is opened again after a
//! failure.

use std::{
    collections::BTreeMap,
    fs::{File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Arc, Mutex},
};

use redb::{BackendError, StorageBackend};

use super::{lock, unopened};
use crate::world::save::SaveError;

#[derive(Debug)]
struct Locked {
    file: File,
    cursor: Mutex<()>,
}

impl Drop for Locked {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is starting has the file too.
        let _ = self.file.unlock();
    }
}

#[derive(Clone, Debug)]
pub(super) struct Disk(Arc<Locked>);

impl Disk {
    pub fn lock(file: File) -> Result<Self, SaveError> {
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => SaveError::InUse,
            TryLockError::Error(error) => unopened(error),
        })?;
        Ok(Self(Arc::new(Locked {
            file,
            cursor: Mutex::default(),
        })))
    }

    /// An empty file must not become a new database, in which all land is missing.
    pub fn filled_len(&self) -> Result<u64, redb::Error> {
        let len = Some(self.0.file.metadata()?.len()).filter(|&len| len > 0);
        len.ok_or_else(|| redb::Error::Corrupted("the file is empty".into()))
    }

    fn at(
        &self,
        offset: u64,
        act: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result<(), BackendError> {
        let _cursor = lock(&self.0.cursor);
        (&self.0.file).seek(SeekFrom::Start(offset))?;
        Ok(act(&self.0.file)?)
    }
}

impl StorageBackend for Disk {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.0.file.metadata()?.len())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        self.at(offset, |mut file| file.read_exact(out))
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        Ok(self.0.file.set_len(len)?)
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(self.0.file.sync_data()?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        self.at(offset, |mut file| file.write_all(data))
    }
}

const PAGE: u64 = 4096;

/// A disk whose writes stay in memory. Merely opening a database writes to it, and a save that is
/// then refused must be left as it was.
#[derive(Debug)]
pub(super) struct CopyOnWrite(Disk, Mutex<Changes>);

#[derive(Debug)]
struct Changes {
    len: u64,
    /// Past this, what is not in `pages` is 0.
    len_on_disk: u64,
    pages: BTreeMap<u64, Vec<u8>>,
}

impl CopyOnWrite {
    pub fn new(disk: Disk, len: u64) -> Self {
        let changes = Changes {
            len,
            len_on_disk: len,
            pages: BTreeMap::new(),
        };
        Self(disk, Mutex::new(changes))
    }

    fn page(&self, changes: &Changes, number: u64) -> Result<Vec<u8>, BackendError> {
        if let Some(page) = changes.pages.get(&number) {
            return Ok(page.clone());
        }
        let mut page = vec![0; PAGE as usize];
        let on_disk = changes.len_on_disk.saturating_sub(number * PAGE).min(PAGE);
        self.0.read(number * PAGE, &mut page[..on_disk as usize])?;
        Ok(page)
    }
}

/// The pages that some bytes lie in, each with where they start in it and which they are.
fn pieces(offset: u64, len: usize) -> impl Iterator<Item = (u64, usize, std::ops::Range<usize>)> {
    let end = offset.saturating_add(len as u64);
    (offset / PAGE..end.div_ceil(PAGE)).map(move |page| {
        let (from, to) = (offset.max(page * PAGE), end.min((page + 1) * PAGE));
        (
            page,
            (from % PAGE) as usize,
            (from - offset) as usize..(to - offset) as usize,
        )
    })
}

impl StorageBackend for CopyOnWrite {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(lock(&self.1).len)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let changes = lock(&self.1);
        if offset.saturating_add(out.len() as u64) > changes.len {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        for (page, start, bytes) in pieces(offset, out.len()) {
            out[bytes.clone()].copy_from_slice(&self.page(&changes, page)?[start..][..bytes.len()]);
        }
        Ok(())
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        let mut changes = lock(&self.1);
        (changes.len, changes.len_on_disk) = (len, changes.len_on_disk.min(len));
        changes.pages.retain(|&page, _| page * PAGE < len);
        Ok(())
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let mut changes = lock(&self.1);
        for (number, start, bytes) in pieces(offset, data.len()) {
            let mut page = self.page(&changes, number)?;
            page[start..][..bytes.len()].copy_from_slice(&data[bytes]);
            changes.pages.insert(number, page);
        }
        Ok(())
    }
}
