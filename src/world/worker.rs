use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use crate::{
    generate::{Chunk, Waves, wavefront},
    grid::ChunkPos,
    validate::Proof,
};

/// Where a chunk appears once it is generated.
pub(super) type Slot = Arc<OnceLock<Chunk>>;

/// One chunk to generate. All that it depends on was fixed when it was queued.
pub(super) struct Job {
    pub at: ChunkPos,
    pub waves: Waves,
    pub neighbors: [Option<Slot>; 4],
    pub slot: Slot,
}

/// Generates the chunks that were requested from a [`Land`](crate::Land), on any thread.
///
/// Clones share one queue. The result is the same however many of them run.
#[derive(Clone)]
pub struct Worker {
    proof: Proof,
    seed: u64,
    queue: Arc<Mutex<VecDeque<Job>>>,
}

impl Worker {
    pub(super) fn new(proof: Proof, seed: u64) -> Self {
        let queue = Arc::default();
        Self { proof, seed, queue }
    }

    /// Generates the chunk that has waited longest. Returns `false` if none was waiting.
    pub fn generate_next(&self) -> bool {
        let Some(job) = self.queue().pop_front() else {
            return false;
        };
        // A job's neighbours were queued before it, so each is finished or on another thread now.
        let neighbors = (job.neighbors.each_ref()).map(|slot| slot.as_deref().map(OnceLock::wait));
        job.slot.get_or_init(|| {
            wavefront::generate(&self.proof, self.seed, job.at, job.waves, neighbors)
        });
        true
    }

    /// The number of chunks that no worker has begun.
    pub fn waiting(&self) -> usize {
        self.queue().len()
    }

    pub(super) fn push(&self, job: Job) {
        self.queue().push_back(job);
    }

    fn queue(&self) -> MutexGuard<'_, VecDeque<Job>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
