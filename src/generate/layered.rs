//! The Layered generator: chunks cut from blocks, which neighbouring chunks share.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lru::LruCache;

use super::{Chunk, Source, weeding};
use crate::{
    grid::Window,
    rules::Patch,
    solve::{BlockId, Layers, Refill},
};

/// About 16 MiB, and enough for rows of chunks that are some 25,000 cells long.
const CACHED_CELLS: usize = 8 << 20;
const SPINS: u32 = 20_000;
/// Two layers leave a cell of the ground wherever their lines cross, which would show in a biome.
const LEAST_LAYERS_WITH_BIOMES: usize = 3;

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

/// Solves blocks, and keeps those that were used last.
pub(super) struct Blocks {
    layers: Layers,
    cache: Mutex<(LruCache<BlockId, Slot>, BlockCounts)>,
}

impl Blocks {
    pub fn new(mut layers: Layers, has_biomes: bool) -> Self {
        if has_biomes {
            layers.count = layers.count.max(LEAST_LAYERS_WITH_BIOMES);
        }
        Self {
            layers,
            cache: Mutex::new((LruCache::unbounded(), BlockCounts::default())),
        }
    }

    pub fn chunk(&self, source: &Source, window: Window) -> Chunk {
        let cut = |window| {
            self.layers
                .window(window, &mut |blocks| self.fetch(source, blocks))
        };
        let terms = source.terms(window);
        Chunk::new(
            weeding::weeded(source, &terms, cut),
            terms.slab.floors,
            None,
        )
    }

    pub fn counts(&self) -> BlockCounts {
        self.lock().1
    }

    fn fetch(&self, source: &Source, blocks: &[BlockId]) -> Vec<Arc<Patch>> {
        let (kit, layers) = (&source.laws.kit, &self.layers);
        let solve = |block| {
            let mut unlimited = u64::MAX;
            let mut patch = layers.before(block, source.height_map.as_ref(), &mut |below| {
                self.fetch(source, below)
            });
            let terms = source.terms(layers.framed(block));
            let outcome = layers.solve(kit, source.seed, block, &mut patch, &terms, &mut unlimited);
            let counts = &mut self.lock().1;
            counts.total += 1;
            counts.split += u64::from(outcome != Refill::Whole);
            counts.fell_back += u64::from(outcome == Refill::FellBack);
            Arc::new(patch)
        };
        // First those that no other thread has begun, and only then wait for the rest.
        let claim = |&block: &BlockId| {
            let (slot, is_new) = self.slot(block);
            if is_new {
                slot.get_or_init(|| solve(block));
            }
            slot
        };
        let slots: Vec<Slot> = blocks.iter().map(claim).collect();
        slots.iter().map(|slot| wait_for(slot).clone()).collect()
    }

    fn slot(&self, block: BlockId) -> (Slot, bool) {
        let cache = &mut self.lock().0;
        if let Some(slot) = cache.get(&block) {
            return (slot.clone(), false);
        }
        if cache.len() >= CACHED_CELLS / self.layers.stride.pow(2) / self.layers.levels() {
            cache.pop_lru();
        }
        (cache.get_or_insert(block, Slot::default).clone(), true)
    }

    fn lock(&self) -> MutexGuard<'_, (LruCache<BlockId, Slot>, BlockCounts)> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Spins first, because a block takes about as long as putting a thread to sleep and waking it.
fn wait_for(slot: &Slot) -> &Arc<Patch> {
    (0..SPINS)
        .take_while(|_| slot.get().is_none())
        .for_each(|_| std::hint::spin_loop());
    slot.wait()
}
