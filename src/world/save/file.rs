//! A save in a file, which a thread of its own keeps up to date.
//!
//! The land adds chunks and edits to a `journal` in memory. Five times a second, the thread writes
//! what is ready of it to a redb `table` on the `disk`, in one transaction. So the file always
//! holds the world as it was at some point, whenever the game is killed.

mod copy_on_write;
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

use copy_on_write::CopyOnWrite;
use disk::Disk;
use journal::JournalEntry;
use shared_file::SharedFile;
use table::{Table, refusal};

use super::{Records, SaveError, Store, StoredChunk, header};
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
    /// If the file is damaged, too new or in use, needs a tile or a version of the game's biome,
    /// height or guide function that is gone, or cannot be opened. It is left as it was.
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
        let (proof, seed) = read_header(&disk, today)?;
        let table = Table::open(disk.clone()).map_err(refusal)?;
        let shared_file = SharedFile::new(disk, table, proof.spec().clone());
        let mut land = Land::new(proof, seed);
        land.store = Some(Box::new(SaveFile::start(shared_file, land.worker())?));
        Ok(land)
    }
}

/// Checks a whole file and opens its header, without writing to it.
fn read_header(disk: &Disk, today: &Proof) -> Result<(Proof, u64), SaveError> {
    let copy = CopyOnWrite::new(disk.clone(), disk.filled_len().map_err(refusal)?);
    if table::is_of_newer_format(&copy) {
        return Err(SaveError::Newer);
    }
    let table = Table::open_and_verify(copy).map_err(refusal)?;
    header::open(|key| table.read(key).map_err(refusal), today)
}

/// Makes the file under another name first, so that a crash cannot leave half of one.
fn create(path: &Path, records: &Records) -> Result<(), SaveError> {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(unopened)?;
    let (file, name) = tempfile::NamedTempFile::new_in(folder)
        .map_err(unopened)?
        .into_parts();
    let table = Table::open(Disk::lock(file, &name)?).map_err(unopened)?;
    table.write(records).map_err(unopened)?;
    drop(table);
    // If another process has made the file meanwhile, that one is opened.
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

/// The land's end of an open save file.
struct SaveFile {
    shared_file: Arc<SharedFile>,
    worker: Worker,
    /// `None` only while the file is being dropped.
    writer: Option<WriterThread>,
}

struct WriterThread {
    /// Nothing is ever sent. Dropping it wakes the thread, and ends it.
    keep_alive: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

impl SaveFile {
    fn start(shared_file: SharedFile, worker: Worker) -> Result<Self, SaveError> {
        let shared_file = Arc::new(shared_file);
        let (keep_alive, ended) = mpsc::channel();
        let for_the_thread = shared_file.clone();
        let thread = thread::Builder::new()
            .name("wfc save".into())
            .spawn(move || write_until_ended(&for_the_thread, &ended))
            .map_err(unopened)?;
        let writer = Some(WriterThread { keep_alive, thread });
        Ok(Self {
            shared_file,
            worker,
            writer,
        })
    }

    /// Generates the chunks that the journal is waiting for, so that all of it can be written.
    fn finish_chunks(&self) {
        let unwritten = lock(&self.shared_file.journal).chunks.clone();
        for (at, handle) in unwritten {
            self.worker.complete(at, &handle);
        }
    }
}

fn write_until_ended(file: &SharedFile, ended: &mpsc::Receiver<()>) {
    loop {
        let is_failing = lock(&file.error_log).is_unwritable;
        let pause = if is_failing { RETRY_EVERY } else { WRITE_EVERY };
        if ended.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        // A failure goes to the file's error log.
        let _ = file.write();
    }
}

impl Store for SaveFile {
    fn add_chunk(&self, at: ChunkPos, handle: ChunkHandle) {
        lock(&self.shared_file.journal).push(JournalEntry::Chunk(at, handle));
    }

    fn add_edit(&self, chunks: Vec<(ChunkPos, Arc<Edits>)>) {
        lock(&self.shared_file.journal).push(JournalEntry::Edit(chunks));
    }

    fn recall(&self, at: ChunkPos) -> Option<StoredChunk> {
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

    fn unwritten(&self) -> u64 {
        lock(&self.shared_file.journal).entries.len() as u64
    }

    fn written(&self) -> u64 {
        lock(&self.shared_file.journal).written
    }

    fn take_errors(&self) -> Vec<SaveError> {
        std::mem::take(&mut lock(&self.shared_file.error_log).errors)
    }
}

impl Drop for SaveFile {
    fn drop(&mut self) {
        if let Some(writer) = self.writer.take() {
            drop(writer.keep_alive);
            let _ = writer.thread.join();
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
