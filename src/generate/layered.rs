//! The Layered generator: an endless map as layers of blocks over a ground.
//!
//! The ground is a patch that repeats, so the plane is valid from the start. Each layer cuts the
//! plane into blocks with one line of cells between them, and solves each block afresh against those
//! lines. The lines come from the layer below, so the blocks of one layer do not depend on each
//! other, and a block that fails keeps what it had. A chunk is a window of the top layer, in which
//! `zero_weights` has last replaced the tiles that their biome does not want. A block must also
//! keep every network joined. A finite map is mended for its networks and counts at the end, in `whole_map`.
//!
//! Any chunk is so a function of its [`Environment`] alone: the spec, the seed and the game's
//! functions. Saves do not store it, and that is why this module owns the [`Revision`].

mod counts;
mod passes;
mod refill;
mod revision;
mod whole_map;
mod zero_weights;

use std::sync::{
    Arc, Mutex, MutexGuard, OnceLock, PoisonError,
    atomic::{AtomicU64, Ordering::Relaxed},
};

pub use counts::BlockCounts;
use passes::BlockId;
pub(crate) use passes::{Filling, Ground, MOST_IN_ONE_BLOCK, Passes};
use refill::{Outcome, Refill};
pub(crate) use revision::Revision;

use super::{Chunk, Environment, WorldSpec, environment::Conditions};
use crate::generate::{
    cache::Cache,
    fill::MapCell,
    grid::{CellPos, ChunkPos, Window},
    rules::Patch,
    solve::{Event, Watch},
};

/// About 16 MiB, and enough for rows of chunks that are some 25,000 cells long.
const CACHED_CELLS: usize = 8 << 20;

/// The tiles of a block or a window.
struct Tiles {
    variants: Patch,
    /// In a collage, where on the map each was copied from.
    sources: Option<Patch<MapCell>>,
}

pub(super) struct Layered {
    /// The spec's, but with more of them under biomes.
    passes: Passes,
    /// Solved blocks, which neighbouring chunks and threads share.
    cache: Cache<BlockId, Arc<Tiles>>,
    counts: Mutex<BlockCounts>,
    /// A finite map that must be seen whole.
    whole_map: OnceLock<Patch>,
    /// What the solver may still spend. Only a trial can run out.
    pub steps: AtomicU64,
}

impl Layered {
    pub fn new(environment: &Environment, passes: &Passes) -> Self {
        let mut passes = passes.clone();
        if environment.biome_map.is_some() {
            let revision = environment.spec.revision;
            passes.count = passes.count.max(revision.least_passes_with_biomes);
        }
        let cells_per_block = passes.cells_per_block(&environment.spec.structure.bounds)
            * if passes.is_collage() { 3 } else { 1 };
        Self {
            cache: Cache::new(CACHED_CELLS / cells_per_block),
            counts: Mutex::default(),
            passes,
            whole_map: OnceLock::new(),
            steps: AtomicU64::new(u64::MAX),
        }
    }

    pub fn chunk(&self, environment: &Environment, at: ChunkPos) -> Chunk {
        let conditions = environment.conditions(at.window(environment.spec.chunk_size));
        let patch = self.window(environment, &conditions);
        Chunk::new(patch, conditions.slab.floors, None)
    }

    /// The finished tiles over the window of some conditions. Those beyond the bounds mean nothing.
    pub fn window(&self, environment: &Environment, conditions: &Conditions) -> Patch {
        if !environment.spec.structure.binds_whole_map() {
            return self.blocks(environment, conditions);
        }
        let map = self.whole_map.get_or_init(|| {
            let (width, height) = environment.spec.period();
            let all = environment.conditions(Window {
                x: 0,
                y: 0,
                width: width as usize,
                height: height as usize,
            });
            let completed = whole_map::complete(environment, &all, self.blocks(environment, &all));
            self.counts().add(if completed.is_some() {
                Outcome::Whole
            } else {
                Outcome::FellBack
            });
            completed.unwrap_or_else(|| self.ground(environment, all.slab.window))
        });
        map.cut(conditions.slab.window)
    }

    /// A window of the ground, with its joins and the footings of landmarks.
    fn ground(&self, environment: &Environment, window: Window) -> Patch {
        let mut ground = self
            .passes
            .joined_ground(window, environment.height_map.as_ref());
        for site in environment.sites(window) {
            if let Some((patch, _)) = &environment.spec.structure.landmarks[site.landmark].patches
                [site.landmark_patch]
                .patch
            {
                ground.paste(patch, site.window.x - window.x, site.window.y - window.y);
            }
        }
        ground
    }

    fn blocks(&self, environment: &Environment, conditions: &Conditions) -> Patch {
        let top_pass = |window| self.top_pass(environment, window);
        zero_weights::without_zero_weights(environment, conditions, top_pass)
    }

    pub fn counts(&self) -> MutexGuard<'_, BlockCounts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn top_pass(&self, environment: &Environment, window: Window) -> Patch {
        self.pass(environment, self.passes.count - 1, window)
            .variants
    }

    /// A window of the map as one layer leaves it.
    fn pass(&self, environment: &Environment, pass: usize, window: Window) -> Tiles {
        let bounds = &environment.spec.structure.bounds;
        let blocks = self.passes.blocks_over(pass, window, bounds);
        let solved = self.cache.get_all(&blocks, |&block| {
            let (tiles, outcome) = self.solve(environment, block, None);
            self.counts().add(outcome);
            Arc::new(tiles)
        });
        let mut all = self.with_no_sources(Patch::blank(window, self.passes.levels()));
        for (&block, tiles) in blocks.iter().zip(solved) {
            let place = self.passes.framed(block, bounds).seen_from(window);
            all.variants.paste(&tiles.variants, place.x, place.y);
            if let (Some(all), Some(sources)) = (&mut all.sources, &tiles.sources) {
                all.paste(sources, place.x, place.y);
            }
        }
        all
    }

    fn with_no_sources(&self, variants: Patch) -> Tiles {
        let sources = self.passes.is_collage().then(|| Patch {
            width: variants.width,
            levels: 1,
            cells: vec![0; variants.cells.len()],
        });
        Tiles { variants, sources }
    }

    /// Solves the top block at a cell again. A line between blocks counts as part of the one to its north-east.
    pub fn watch_block(
        &self,
        environment: &Environment,
        cell: CellPos,
        watch: &dyn Fn(CellPos, Event),
    ) {
        let bounds = &environment.spec.structure.bounds;
        for block in self
            .passes
            .blocks_over(self.passes.count - 1, Window::at(cell, 1), bounds)
        {
            let (tiles, _) = self.solve(environment, block, Some(watch));
            let slab = environment.slab(self.passes.framed(block, bounds));
            let inside = bounds.clip(slab.window.inside());
            for (index, &variant) in tiles.variants.cells.iter().enumerate() {
                let cell = slab.cell(index);
                if inside.is_some_and(|inside| inside.contains(cell.x, cell.y)) {
                    watch(cell, Event::Ends(variant));
                }
            }
        }
    }

    /// A block with its frame, solved afresh within the frame that the layer below gives it.
    fn solve(&self, environment: &Environment, block: BlockId, watch: Watch) -> (Tiles, Outcome) {
        let framed = self
            .passes
            .framed(block, &environment.spec.structure.bounds);
        let mut tiles = match block.pass.checked_sub(1) {
            Some(below) => self.pass(environment, below, framed),
            None => self.with_no_sources(self.ground(environment, framed)),
        };
        let steps = self.steps.load(Relaxed);
        let mut refill = Refill {
            model: &environment.spec.model,
            revision: environment.spec.revision,
            filling: &self.passes.filling,
            structure: &environment.spec.structure,
            conditions: &environment.conditions(framed),
            seed: environment.seed,
            rng: self.passes.rng(environment.seed, block),
            steps,
            watch,
        };
        let outcome = refill.rectangle(&mut tiles, framed.inside());
        self.steps.fetch_sub(steps - refill.steps, Relaxed);
        (tiles, outcome)
    }
}

/// A square of the world that some layers would give a spec, on flat land and without biomes or a guide.
/// It is of no use if the steps run out.
pub(crate) fn plain_square(
    spec: &WorldSpec,
    passes: &Passes,
    side: usize,
    seed: u64,
    steps: &mut u64,
) -> (Patch, BlockCounts) {
    let environment = Environment::plain(
        Arc::new(WorldSpec {
            passes: Some(passes.clone()),
            ..spec.clone()
        }),
        seed,
    );
    let layered = Layered {
        steps: AtomicU64::new(*steps),
        ..Layered::new(&environment, passes)
    };
    let patch = layered.top_pass(&environment, Window::square(0, 0, side));
    *steps = layered.steps.load(Relaxed);
    let counts = *layered.counts();
    (patch, counts)
}
