//! A save in a file, which a thread of its own keeps up to date.

mod disk;
mod journal;
mod shared_file;
mod table;

use std::{
    fs::{self, File},
    io::ErrorKind,
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use disk::{CopyOnWrite, Disk};
use journal::Entry;
use shared_file::SharedFile;
use table::{Table, refusal};

use super::{Records, SaveError, Store, Stored, header};
use crate::{
    generate::grid::ChunkPos,
    validate::Proof,
    world::{Land, Worker, edits::Edits, worker::ChunkHandle},
};

const WRITE_EVERY: Duration = Duration::from_millis(200);
const RETRY_EVERY: Duration = Duration::from_secs(2);

impl Land {
    /// Land that lives in a file. A new file takes this proof and seed. One that exists keeps its
    /// own, and takes only the looks, tags and properties of today's tileset.
    ///
    /// Chunks and edits are written on another thread, and the rest when the land is dropped.
    ///
    /// # Errors
    ///
    /// If the file is damaged, too new or in use, needs a tile or a biome function that is gone, or
    /// cannot be opened. It is left as it was.
    pub fn open(today: &Proof, seed: u64, path: impl AsRef<Path>) -> Result<Self, SaveError> {
        let path = path.as_ref();
        let open = || File::options().read(true).write(true).open(path);
        let file = match open() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                create(path, &header::records(today, seed))?;
                open()
            }
            opened => opened,
        };
        let disk = Disk::lock(file.map_err(unopened)?, path)?;
        let copy = CopyOnWrite::new(disk.clone(), disk.filled_len().map_err(refusal)?);
        if table::is_of_newer_format(&copy) {
            return Err(SaveError::Newer);
        }
        let copy = Table::open(copy, true).map_err(refusal)?;
        let (proof, seed) = header::open(|key| copy.read(key).map_err(refusal), today)?;
        drop(copy);

        let table = Table::open(disk.clone(), false).map_err(refusal)?;
        let shared_file = SharedFile::new(disk, table, proof.spec().clone());
        let mut land = Land::new(proof, seed);
        land.store = Some(Box::new(SaveFile::start(shared_file, land.worker())?));
        Ok(land)
    }
}

/// Makes the file under another name first, so that a crash cannot leave half of one.
fn create(path: &Path, records: &Records) -> Result<(), SaveError> {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(unopened)?;
    let (file, name) = tempfile::NamedTempFile::new_in(folder)
        .map_err(unopened)?
        .into_parts();
    let table = Table::open(Disk::lock(file, &name)?, false);
    table
        .and_then(|table| table.write(records))
        .map_err(unopened)?;
    match name.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => {
            Err(unopened(failed.error))
        }
        _ => {
            // This keeps the name through a power cut, on systems that can open a folder.
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
            Ok(())
        }
    }
}

struct SaveFile {
    shared_file: Arc<SharedFile>,
    worker: Worker,
    /// The thread ends when the sender is dropped.
    writer: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl SaveFile {
    fn start(shared_file: SharedFile, worker: Worker) -> Result<Self, SaveError> {
        let (shared_file, (alive, ended)) = (Arc::new(shared_file), mpsc::channel());
        let shared = shared_file.clone();
        let write = move || {
            let pause = || {
                if lock(&shared.error_log).is_unwritable {
                    RETRY_EVERY
                } else {
                    WRITE_EVERY
                }
            };
            while ended.recv_timeout(pause()) == Err(RecvTimeoutError::Timeout) {
                // The shared file notes a failure.
                let _ = shared.write();
            }
        };
        let thread = thread::Builder::new().name("wfc save".into()).spawn(write);
        let writer = Some((alive, thread.map_err(unopened)?));
        Ok(Self {
            shared_file,
            worker,
            writer,
        })
    }

    /// Makes every entry of the journal ready.
    fn finish_chunks(&self) {
        let unwritten = lock(&self.shared_file.journal).chunks.clone();
        for (at, handle) in unwritten {
            self.worker.complete(at, &handle);
        }
    }
}

impl Store for SaveFile {
    fn add_chunk(&self, at: ChunkPos, handle: ChunkHandle) {
        lock(&self.shared_file.journal).push(Entry::Chunk(at, handle));
    }

    fn add_edit(&self, chunks: Vec<(ChunkPos, Arc<Edits>)>) {
        lock(&self.shared_file.journal).push(Entry::Edit(chunks));
    }

    fn recall(&self, at: ChunkPos) -> Option<Stored> {
        self.shared_file.recall(at)
    }

    fn records(&self) -> Result<Records, SaveError> {
        self.finish_chunks();
        self.shared_file.records()
    }

    fn flush(&self) -> Result<(), SaveError> {
        self.finish_chunks();
        self.shared_file.write()
    }

    fn progress(&self) -> (u64, u64) {
        let journal = lock(&self.shared_file.journal);
        (
            journal.written + journal.entries.len() as u64,
            journal.written,
        )
    }

    fn take_errors(&self) -> Vec<SaveError> {
        std::mem::take(&mut lock(&self.shared_file.error_log).errors)
    }
}

impl Drop for SaveFile {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.writer.take() {
            drop(alive);
            let _ = thread.join();
        }
        // Whoever wants to hear of a failure flushes first.
        let _ = self.flush();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unopened(error: impl ToString) -> SaveError {
    SaveError::Open(error.to_string())
}
