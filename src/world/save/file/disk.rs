//! The file under the database.
//!
//! The lock is ours and not redb's, so that it lasts while the database is opened again after a
//! failure.

use std::{
    collections::BTreeSet,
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
    /// Held from a seek until the read or write that follows it.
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

/// A locked file. It is unlocked when the last clone is dropped.
#[derive(Clone, Debug)]
pub(super) struct Disk(Arc<Locked>);

impl Disk {
    pub fn lock(file: File, path: &Path) -> Result<Self, SaveError> {
        let answer = file.try_lock();
        Self::after_asking_for_lock(file, path, answer)
    }

    /// The rest of `lock`. It is a function of its own so that a test can answer as a system
    /// without locks does.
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

    /// The length in bytes, which must not be 0: an empty file must not become a new database, in
    /// which all land is missing.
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
