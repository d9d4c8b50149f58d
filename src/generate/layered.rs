//! The Layered generator: chunks cut from blocks, which neighbouring chunks share.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lru::LruCache;

use super::Chunk;
use crate::{
    grid::{ChunkPos, Window},
    rules::Patch,
    solve::{BlockId, Kit, Layers, Refill},
};

/// About 16 MiB, and enough for rows of chunks that are some 25,000 cells long.
const CACHED_CELLS: usize = 8 << 20;
/// Past this, positions are wrapped so that no arithmetic overflows.
const MAX_COORDINATE: i64 = 1 << 62;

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

type Slot = Arc<OnceLock<Arc<Patch>>>;

/// The blocks that were used last.
pub(crate) struct Blocks(Mutex<(LruCache<BlockId, Slot>, BlockCounts)>);

impl Default for Blocks {
    fn default() -> Self {
        Self(Mutex::new((LruCache::unbounded(), BlockCounts::default())))
    }
}

impl Blocks {
    pub fn chunk(&self, laws: (&Kit, &Layers), seed: u64, at: ChunkPos, size: u32) -> Chunk {
        let corner = at.cell(size, (0, 0));
        let window = Window::square(
            corner.x % MAX_COORDINATE,
            corner.y % MAX_COORDINATE,
            size as usize,
        );
        let patch = laws
            .1
            .window(window, &mut |blocks| self.fetch(laws, seed, blocks));
        Chunk::new(size, patch.cells, None)
    }

    pub fn counts(&self) -> BlockCounts {
        self.lock().1
    }

    fn fetch(
        &self,
        laws @ (kit, layers): (&Kit, &Layers),
        seed: u64,
        blocks: &[BlockId],
    ) -> Vec<Arc<Patch>> {
        let solve = |block| {
            let mut unlimited = u64::MAX;
            let mut patch = layers.before(block, &mut |below| self.fetch(laws, seed, below));
            let outcome = layers.solve(kit, seed, block, &mut patch, &mut unlimited);
            let counts = &mut self.lock().1;
            counts.total += 1;
            counts.split += u64::from(outcome != Refill::Whole);
            counts.fell_back += u64::from(outcome == Refill::FellBack);
            Arc::new(patch)
        };
        // First those that no other thread has begun, and only then wait for the rest.
        let claim = |&block: &BlockId| {
            let (slot, is_new) = self.slot(block, layers);
            if is_new {
                slot.get_or_init(|| solve(block));
            }
            slot
        };
        let slots: Vec<Slot> = blocks.iter().map(claim).collect();
        slots.iter().map(|slot| slot.wait().clone()).collect()
    }

    fn slot(&self, block: BlockId, layers: &Layers) -> (Slot, bool) {
        let cache = &mut self.lock().0;
        if let Some(slot) = cache.get(&block) {
            return (slot.clone(), false);
        }
        if cache.len() >= CACHED_CELLS / layers.stride.pow(2) {
            cache.pop_lru();
        }
        (cache.get_or_insert(block, Slot::default).clone(), true)
    }

    fn lock(&self) -> MutexGuard<'_, (LruCache<BlockId, Slot>, BlockCounts)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
