//! Solved blocks, which neighbouring chunks and threads share.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lru::LruCache;

use super::{BlockId, Outcome};
use crate::{rules::Patch, solve::MapCell};

/// About 16 MiB, and enough for rows of chunks that are some 25,000 cells long.
const CACHED_CELLS: usize = 8 << 20;
const SPINS: u32 = 20_000;

/// How the blocks of a Layered world have fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockCounts {
    /// The blocks that were solved, over all layers.
    pub total: u64,
    /// Those that failed as a whole and were solved again in parts.
    pub split: u64,
    /// Those in which some part failed too and kept the tiles that it had, which are valid.
    pub fell_back: u64,
}

impl BlockCounts {
    /// The share of blocks that fell back, from 0 to 1.
    pub fn fallback_share(self) -> f64 {
        self.fell_back as f64 / self.total.max(1) as f64
    }
}

/// The tiles of a block or a window.
pub(super) struct Tiles {
    pub variants: Patch,
    /// In a collage, where on the map each was copied from.
    pub sources: Option<Patch<MapCell>>,
}

/// Empty while some thread solves the block.
type SharedBlock = Arc<OnceLock<Arc<Tiles>>>;

/// Keeps the blocks that were used last.
pub(super) struct BlockCache {
    capacity: usize,
    state: Mutex<State>,
}

struct State {
    blocks: LruCache<BlockId, SharedBlock>,
    counts: BlockCounts,
}

impl BlockCache {
    pub fn new(cells_per_block: usize) -> Self {
        Self {
            capacity: CACHED_CELLS / cells_per_block,
            state: Mutex::new(State {
                blocks: LruCache::unbounded(),
                counts: BlockCounts::default(),
            }),
        }
    }

    pub fn counts(&self) -> BlockCounts {
        self.lock().counts
    }

    /// Solves first the blocks that no other thread has begun, and only then waits for the rest.
    pub fn get_or_solve(
        &self,
        blocks: &[BlockId],
        solve: impl Fn(BlockId) -> (Tiles, Outcome),
    ) -> Vec<Arc<Tiles>> {
        let mut all = Vec::with_capacity(blocks.len());
        for &block in blocks {
            let (shared, is_new) = self.claim(block);
            if is_new {
                let (patch, outcome) = solve(block);
                self.count(outcome);
                shared.get_or_init(|| Arc::new(patch));
            }
            all.push(shared);
        }
        all.iter().map(|shared| wait_for(shared).clone()).collect()
    }

    /// A block's entry, and whether it is new, so that the caller must fill it.
    fn claim(&self, block: BlockId) -> (SharedBlock, bool) {
        let blocks = &mut self.lock().blocks;
        if let Some(shared) = blocks.get(&block) {
            return (shared.clone(), false);
        }
        if blocks.len() >= self.capacity {
            blocks.pop_lru();
        }
        (
            blocks.get_or_insert(block, SharedBlock::default).clone(),
            true,
        )
    }

    pub fn count(&self, outcome: Outcome) {
        let counts = &mut self.lock().counts;
        counts.total += 1;
        counts.split += u64::from(outcome != Outcome::Whole);
        counts.fell_back += u64::from(outcome == Outcome::FellBack);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Spins first, because a block takes about as long as putting a thread to sleep and waking it.
fn wait_for(shared: &SharedBlock) -> &Arc<Tiles> {
    for _ in 0..SPINS {
        if let Some(patch) = shared.get() {
            return patch;
        }
        std::hint::spin_loop();
    }
    shared.wait()
}
