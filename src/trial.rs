//! Trial worlds: small samples of the world that a spec gives, generated within a budget.
//!
//! Much about a tileset can only be learnt by generating from it. `plan` runs trials to compare
//! grounds and to tune weights, and `advise` runs them to say what will come out. Both describe a
//! [`Trial`] and get a [`TrialWorld`], and no other code puts a generator on a budget.
//!
//! No saved tile depends on this module, since a save holds the finished spec. But planning acts on
//! the tiles and the steps of its trials, so a change here changes the new world that a seed gives.

use std::sync::Arc;

use crate::generate::{
    BlockCounts, ChunkGenerator, Environment, Filling, Passes, WorldSpec,
    grid::{SparseGrid, Window},
    guide::Wishes,
    rules::{Patch, VariantId},
    structure::Structure,
};

/// The chunk size of every trial, so that the tileset's own choice does not sway the result.
const CHUNK_SIZE: u32 = 33;
/// A finite map with networks or counts is generated whole, however little of it is wanted. With
/// more columns than this it would take too long, and a trial keeps only its bounds.
const MOST_COLUMNS_MADE_WHOLE: i64 = 128 * 128;

/// A trial world to generate.
pub(crate) struct Trial<'a> {
    pub spec: &'a WorldSpec,
    pub scope: TrialScope<'a>,
    pub seed: u64,
    /// The solver steps that the trial may take. Wavefront does not search, and takes none.
    pub steps: u64,
}

/// How much of a spec a trial follows, and which cells it generates.
pub(crate) enum TrialScope<'a> {
    /// What these passes alone make of the spec's rules and weights, in a square of `side` cells
    /// from the origin. Heights, biomes, the guide and landmarks are left out.
    Passes { passes: &'a Passes, side: usize },
    /// The world as a player would see it, one window after another. Pins and landmarks are left
    /// out, since they would say less of the tileset than of themselves.
    World {
        windows: &'a [Window],
        /// A window that has been begun within the budget may take so many steps more.
        overtime: u64,
    },
}

/// What a trial gave.
pub(crate) struct TrialWorld {
    /// The generated windows, in order. Of a [`TrialScope::World`], only those that were finished
    /// within the budget are here. The square of a [`TrialScope::Passes`] always is, but where the
    /// steps ran out it shows the ground.
    pub windows: Vec<TrialWindow>,
    pub blocks: BlockCounts,
    /// A trial that has spent its whole budget was cut short.
    pub steps_spent: u64,
    /// Under [`TrialScope::World`], the generator, which knows what the guide wished.
    generator: Option<ChunkGenerator>,
}

/// A window of a trial world with its tiles.
pub(crate) struct TrialWindow {
    pub window: Window,
    pub tiles: Patch,
}

impl Trial<'_> {
    pub fn run(&self) -> TrialWorld {
        match self.scope {
            TrialScope::Passes { passes, side } => self.run_passes(passes, side),
            TrialScope::World { windows, overtime } => self.run_world(windows, overtime),
        }
    }

    fn run_passes(&self, passes: &Passes, side: usize) -> TrialWorld {
        let generator = ChunkGenerator::plain(self.spec, passes, self.seed);
        generator.limit_steps(self.steps);
        let window = Window::square(0, 0, side);
        let tiles = generator.unfinished_window(window);
        TrialWorld {
            windows: vec![TrialWindow { window, tiles }],
            blocks: generator.block_counts(),
            steps_spent: self.steps - generator.steps_left(),
            generator: None,
        }
    }

    fn run_world(&self, windows: &[Window], overtime: u64) -> TrialWorld {
        let spec = Arc::new(typical_world(self.spec));
        let limit = self.steps.saturating_add(overtime);
        let generator = ChunkGenerator::new(Environment::new(spec, self.seed));
        generator.limit_steps(limit);
        let mut finished = Vec::new();
        for &window in windows {
            let tiles = generator.window(window);
            if generator.steps_left() > 0 {
                finished.push(TrialWindow { window, tiles });
            }
            if generator.steps_left() <= overtime {
                break;
            }
        }
        TrialWorld {
            windows: finished,
            blocks: generator.block_counts(),
            steps_spent: limit.saturating_sub(generator.steps_left()),
            generator: Some(generator),
        }
    }
}

/// The spec without all that a [`TrialScope::World`] leaves out.
fn typical_world(spec: &WorldSpec) -> WorldSpec {
    let mut spec = spec.clone();
    spec.chunk_size = CHUNK_SIZE;
    spec.pins = SparseGrid::default();
    if let Some(passes) = &mut spec.passes {
        passes.joins = SparseGrid::default();
    }
    spec.structure.landmarks.clear();
    if let Some(crossing) = &mut spec.structure.crossing {
        crossing.detours.clear();
    }
    let (width, height) = spec.period();
    if spec.structure.binds_whole_map() && width * height > MOST_COLUMNS_MADE_WHOLE {
        spec.structure = Structure {
            bounds: spec.structure.bounds,
            ..Structure::default()
        };
    }
    spec
}

impl TrialWorld {
    /// The tiles of a [`TrialScope::Passes`], which has exactly one window.
    pub fn square(&self) -> &Patch {
        &self.windows[0].tiles
    }

    /// The variants of all cells, one window after another.
    pub fn cells(&self) -> Vec<VariantId> {
        let cells = self.windows.iter().flat_map(|each| &each.tiles.cells);
        cells.copied().collect()
    }

    /// The variants that the quilt proposed for a window, or `None` if the world has no quilt. A
    /// cell for which it proposed nothing has a number that is no variant.
    pub fn proposed(&self, window: Window) -> Option<Vec<VariantId>> {
        let generator = self.generator.as_ref()?;
        let Filling::Quilt(cloth) = &generator.environment.spec.passes.as_ref()?.filling else {
            return None;
        };
        let sources = generator.proposal(window)?.cells;
        Some(
            sources
                .into_iter()
                .map(|source| cloth.variant(source))
                .collect(),
        )
    }

    /// What the guide wished in a window, or `None` if the trial followed no guide.
    pub fn wishes(&self, window: Window) -> Option<Wishes> {
        let environment = &self.generator.as_ref()?.environment;
        let guide_map = environment.guide_map.as_ref()?;
        Some(guide_map.wishes(window, environment.biome_map.as_ref()))
    }
}

/// The share of a flat world's cells, from 0 to 1, that have the same variant so many cells east
/// and north of them.
pub(crate) fn share_that_recurs(world: &Patch, (east, north): (usize, usize)) -> f64 {
    let rows = world.cells.chunks(world.width);
    let pairs = rows
        .clone()
        .zip(rows.skip(north))
        .flat_map(|(row, other)| row.iter().zip(other.iter().skip(east)));
    let alike = pairs.clone().filter(|(own, other)| own == other).count();
    alike as f64 / pairs.count().max(1) as f64
}

/// The chance that two cells of a world which are drawn at random have the same variant.
pub(crate) fn share_alike_by_chance(world: &Patch) -> f64 {
    let mut variants = world.cells.clone();
    variants.sort_unstable();
    let alike: usize = variants
        .chunk_by(|a, b| a == b)
        .map(|run| run.len() * run.len())
        .sum();
    alike as f64 / (variants.len() * variants.len()) as f64
}
