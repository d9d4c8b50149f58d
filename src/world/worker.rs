use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use crate::{
    generate::{Blocks, Chunk, Waves, wavefront},
    grid::ChunkPos,
    validate::{Method, Proof},
};

/// Where a chunk appears once it is generated.
pub(super) type Slot = Arc<OnceLock<Chunk>>;

/// One chunk to generate. All that it depends on was fixed when it was queued.
pub(super) struct Job {
    pub at: ChunkPos,
    /// Only under the Wavefront generator, as are neighbours.
    pub waves: Option<Waves>,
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
    pub(super) blocks: Arc<Blocks>,
}

impl Worker {
    pub(super) fn new(proof: Proof, seed: u64) -> Self {
        Self {
            proof,
            seed,
            queue: Arc::default(),
            blocks: Arc::default(),
        }
    }

    /// Generates the chunk that has waited longest. Returns `false` if none was waiting.
    pub fn generate_next(&self) -> bool {
        let Some(job) = self.queue().pop_front() else {
            return false;
        };
        // A slot that nobody else holds is forgotten, or its land is gone.
        if Arc::strong_count(&job.slot) > 1 {
            job.slot.get_or_init(|| self.generate(&job));
        }
        true
    }

    fn generate(&self, job: &Job) -> Chunk {
        let laws = self.proof.laws();
        match &laws.method {
            Method::Layered(kit, layers) => {
                self.blocks
                    .chunk((kit, layers), self.seed, job.at, laws.chunk_size)
            }
            Method::Wavefront(rules, weights) => {
                // They were queued before this one, so each is finished or on another thread now.
                let neighbors =
                    (job.neighbors.each_ref()).map(|slot| slot.as_deref().map(OnceLock::wait));
                (job.waves.and_then(|waves| {
                    wavefront::fill((rules, weights), self.seed, job.at, waves, neighbors)
                }))
                .expect("the proof says that some variant fits, whatever surrounds a cell")
            }
        }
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
