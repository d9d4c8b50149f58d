//! The file under the database.
//!
//! The lock is ours and not redb's, so that it lasts while the database is opened again after a
//! failure.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use redb::{BackendError, StorageBackend};

use super::{lock, unopened};
use crate::world::save::SaveError;

/// The open saves on systems that have no file locks, such as Android. There, only this process is
/// kept from opening one twice.
static OPEN_WITHOUT_LOCK: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

#[derive(Debug)]
struct Locked {
    file: File,
    /// Its entry in `OPEN_WITHOUT_LOCK`, if it has one.
    entry: Option<PathBuf>,
    cursor: Mutex<()>,
}

impl Drop for Locked {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is starting has the file too.
        let _ = self.file.unlock();
        if let Some(entry) = &self.entry {
            lock(&OPEN_WITHOUT_LOCK).remove(entry);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Disk(Arc<Locked>);

impl Disk {
    pub fn lock(file: File, path: &Path) -> Result<Self, SaveError> {
        let answer = file.try_lock();
        Self::after_asking_for_lock(file, path, answer)
    }

    fn after_asking_for_lock(
        file: File,
        path: &Path,
        answer: Result<(), TryLockError>,
    ) -> Result<Self, SaveError> {
        let entry = match answer {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Err(SaveError::InUse),
            Err(TryLockError::Error(error)) if error.kind() == io::ErrorKind::Unsupported => {
                let path = path.canonicalize().map_err(unopened)?;
                if !lock(&OPEN_WITHOUT_LOCK).insert(path.clone()) {
                    return Err(SaveError::InUse);
                }
                Some(path)
            }
            Err(TryLockError::Error(error)) => return Err(unopened(error)),
        };
        Ok(Self(Arc::new(Locked {
            file,
            entry,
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
fn tile_cells(
    offset: u64,
    len: usize,
) -> impl Iterator<Item = (u64, usize, std::ops::Range<usize>)> {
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
        for (page, start, bytes) in tile_cells(offset, out.len()) {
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
        for (number, start, bytes) in tile_cells(offset, data.len()) {
            let mut page = self.page(&changes, number)?;
            page[start..][..bytes.len()].copy_from_slice(&data[bytes]);
            changes.pages.insert(number, page);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_file_locks_a_save_opens_but_only_once_at_a_time() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let open = |kind: io::ErrorKind| {
            let answer = Err(TryLockError::Error(kind.into()));
            Disk::after_asking_for_lock(file.reopen().unwrap(), file.path(), answer)
        };
        let first = open(io::ErrorKind::Unsupported).unwrap();
        assert_eq!(
            open(io::ErrorKind::Unsupported).unwrap_err(),
            SaveError::InUse
        );
        drop(first);
        assert!(open(io::ErrorKind::Unsupported).is_ok());
        assert!(matches!(
            open(io::ErrorKind::Other),
            Err(SaveError::Open(_))
        ));
    }
}
