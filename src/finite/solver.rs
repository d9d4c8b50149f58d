mod explain;
mod layout;

use std::{cell::RefCell, collections::HashMap, fmt, sync::Arc};

use super::{Region, Solution, SolveError, SolveOptions, landmarks};
use crate::{
    diagnostic::{Report, quoted},
    generate::{
        ChunkGenerator, Environment, GameFunctions, WorldSpec,
        biome::{BiomeFn, Biomes},
        grid::{CellPos, Slab, Window},
        math::random::{Purpose, Rng},
        rules::bits,
        solve::{Event, Heuristics, Model, Watch},
        structure::{Mender, Structure},
    },
    searches::sweep,
    tileset::{Canvas, Catalog, Tileset, WrittenPins, WrittenStructure},
    validate::new_spec,
    validate::{add_guide, learnt_world},
    watching::{SearchStep, steps_of},
};

const MAX_CELLS: u64 = 1 << 24;
/// With networks, counts or landmarks.
const MAX_STRUCTURED_CELLS: u64 = 1 << 22;
/// Maps that are solved afresh if their networks and counts cannot be brought about.
const ATTEMPTS: usize = 8;
const LEAST_STEPS: u64 = 4_000_000_000;
const STEPS_PER_CELL_AND_WORD: u64 = 60_000;

/// Fills finite regions from a tileset. It needs no proof, and so a region can fail.
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let solver = Solver::new(Tileset::from_ron(
///     r#"(tiles: [
///         (name: "water", neighbors: ["water", "sand"]),
///         (name: "sand", neighbors: ["water", "sand", "grass"]),
///         (name: "grass", neighbors: ["sand", "grass"]),
///     ])"#,
/// ))?;
/// let region = Region::new(20, 10)
///     .with_border(Side::West, "water", Pose::default())
///     .with_tile(CellPos::new(1, 5), "grass", Pose::default());
/// let map = solver.solve(&region, SolveOptions::default().with_seed(7))?;
/// assert_eq!(map.tile(CellPos::new(0, 5)).map(|tile| tile.name()), Some("sand"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Solver {
    /// It has layers only if it is learnt, and a map is then as near as can be to its endless world.
    spec: Arc<WorldSpec>,
    /// The spec has them only for a game's function, or for a landmark that keeps to some.
    biomes: Biomes,
    functions: GameFunctions,
    catalog: Arc<Catalog>,
    pins: WrittenPins,
    structure: WrittenStructure,
    report: Report,
}

impl Solver {
    /// A solver for a tileset, whichever generator it names.
    ///
    /// # Errors
    ///
    /// The report of the mistakes in the tileset's files, if there are any.
    pub fn new(tileset: Tileset) -> Result<Self, Report> {
        let Tileset {
            mut findings,
            content,
            ..
        } = tileset;
        let content = match content {
            Some(content) if !findings.has_errors() => content,
            _ => return Err(Report::new(findings)),
        };
        let mut spec = learnt_world(&content, &mut findings).unwrap_or_else(|| {
            new_spec(
                &content,
                Model::new(content.rules.clone(), content.weights()),
            )
        });
        let biomes = spec.biomes.clone();
        if content
            .structure
            .structure
            .landmarks
            .iter()
            .all(|landmark| landmark.biomes.is_empty())
        {
            spec.biomes = Biomes::default();
        }
        add_guide(&content, &mut spec, &mut findings);
        let mut report = Report::new(findings);
        if !report.is_accepted() {
            return Err(report);
        }
        report.variants = content
            .rules
            .variants()
            .saturating_sub(content.continuations);
        Ok(Self {
            spec: Arc::new(spec),
            biomes,
            functions: GameFunctions::default(),
            catalog: Arc::new(content.catalog),

            pins: content.pins,
            structure: content.structure,

            report,
        })
    }

    /// Sets weights cell by cell, with the same function as an endless world takes. The tileset's biomes then hold too, and lie
    /// as they would in an endless world of the same seed.
    ///
    /// ```
    /// # use bevy_wfc_chunk::*;
    /// # let tileset = Tileset::from_ron(r#"(tiles: [(name: "water", neighbors: ["water", "sand"]), (name: "sand", neighbors: ["water", "sand"])])"#);
    /// let wetter_to_the_east = BiomeFn::new(1, |spot| spot.set_weight("water", spot.cell().x as f64 / 8.0));
    /// let solver = Solver::new(tileset)?.with_biome_fn(wetter_to_the_east);
    /// let map = solver.solve(&Region::new(32, 8), SolveOptions::default())?;
    /// assert!(map.tiles().all(|tile| tile.cell().x > 0 || tile.name() == "sand"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_biome_fn(mut self, function: BiomeFn) -> Self {
        Arc::make_mut(&mut self.spec).biomes = self.biomes.clone();
        self.functions.biome = Some(function);
        self
    }

    /// The warnings from reading the tileset.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The width and height of what [`PlacedTile::to_rgba`](crate::PlacedTile::to_rgba) gives.
    pub fn picture_size(&self) -> (u32, u32) {
        self.catalog.art.picture_size()
    }

    /// What draws a map of so many cells from this solver.
    #[doc(hidden)]
    pub fn canvas(&self, width: u32, height: u32) -> Canvas<'_> {
        Canvas::new(&self.catalog.art, width, height)
    }

    /// The number of levels: 1 for a flat tileset.
    pub fn levels(&self) -> u32 {
        self.spec.model.rules.levels_in_space() as u32
    }

    /// The width and the height that the tileset's `bounds` give.
    pub fn bounds(&self) -> (Option<u32>, Option<u32>) {
        self.structure.structure.bounds.size.into()
    }

    /// Fills a region of up to 2^24 cells, or 2^22 with networks, counts or landmarks. The region takes the place of the tileset's
    /// `bounds`, so its `border` lies around it. The tileset's pins that lie in it hold, unless the region
    /// gives their cell another tile. The guide wishes what it would in an endless world of the same seed. The height map
    /// plays no part, and biomes only [with a function](Self::with_biome_fn) or a landmark that names one.
    ///
    /// # Errors
    ///
    /// If the region is impossible or wrongly described, or the budget runs out.
    pub fn solve(&self, region: &Region, options: SolveOptions) -> Result<Solution, SolveError> {
        self.search(region, options, None)
    }

    /// The same as [`solve`](Self::solve), with the same result, but it calls `watch` with each step of the search.
    ///
    /// ```
    /// # use bevy_wfc_chunk::*;
    /// # let solver = Solver::new(Tileset::open("assets/meadow.tileset.ron")?)?;
    /// solver.solve_watched(&Region::new(8, 8), SolveOptions::default(), |step| match step {
    ///     SearchStep::Chosen(cell, tile) => println!("{} at {cell}", tile.name()),
    ///     SearchStep::Conflict(cell) => println!("nothing fits {cell}"),
    ///     _ => {}
    /// })?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `solve`.
    pub fn solve_watched<'a>(
        &'a self,
        region: &Region,
        options: SolveOptions,
        watch: impl FnMut(SearchStep<'a>),
    ) -> Result<Solution, SolveError> {
        // The poses of pins and landmarks are known only at the end.
        let poses = RefCell::new(HashMap::new());
        let place = |cell: CellPos, variant| {
            let in_space = if self.spec.model.rules.loops() {
                cell.with_level(0)
            } else {
                cell
            };
            self.catalog
                .place(variant, options.seed, in_space)
                .in_pose(poses.borrow().get(&cell).copied())
        };
        let watch = steps_of(place, watch);
        let solution = self.search(region, options, Some(&watch))?;
        poses.replace(solution.given_poses.clone());
        let slab = Slab::flat(
            Window {
                x: 0,
                y: 0,
                width: solution.patch.width,
                height: solution.patch.height(),
            },
            solution.patch.levels,
        );
        for (index, &variant) in solution.patch.cells.iter().enumerate() {
            watch(slab.cell(index), Event::Ends(variant));
        }
        Ok(solution)
    }

    fn search(
        &self,
        region: &Region,
        options: SolveOptions,
        watch: Watch,
    ) -> Result<Solution, SolveError> {
        let cells = (u64::from(region.width) * u64::from(region.height))
            .saturating_mul(self.spec.model.rules.level_count() as u64);
        let Structure {
            networks,
            counts,
            landmarks,
            ..
        } = &self.structure.structure;
        let needs_mending = !(networks.is_empty() && counts.is_empty() && landmarks.is_empty());
        let most = if needs_mending {
            MAX_STRUCTURED_CELLS
        } else {
            MAX_CELLS
        };
        if !(1..=most).contains(&cells) {
            let message = format!("a region has from 1 to {most} cells, not {cells}");
            return Err(SolveError::BadRegion(message));
        }
        let (mut board, inside, mut given_poses) = self.lay_out(region)?;
        let bounds = self.bounds_of(region)?;
        let whole = Slab::flat(board.slab.window.seen_from(inside), board.slab.levels);
        let mut spec = self.spec.clone();
        if bounds.edges.iter().any(|sets| !sets.is_empty()) {
            for cell in 0..whole.len() {
                bounds
                    .limits(whole.cell(cell))
                    .for_each(|set| board.restrict(cell, set, &spec.model.rules));
            }
            Arc::make_mut(&mut spec).structure.bounds = bounds;
        }
        let environment = self.environment(spec, options.seed);
        board.weights = environment.weights(&whole);
        if let Some(name) = environment
            .biome_map
            .iter()
            .flat_map(|map| map.unknown_names())
            .next()
        {
            return Err(SolveError::BadRegion(format!(
                "the biome function names {}, which the tileset does not have",
                quoted(&name)
            )));
        }
        if self.spec.passes.is_some() {
            board.preferred =
                ChunkGenerator::new(self.environment(self.spec.clone(), options.seed))
                    .window(whole.window)
                    .cells;
        } else if !board.is_guided() {
            board.preferred = environment.spec.structure.bounds.horizon(
                &whole,
                &self.spec.model.rules,
                options.seed,
            );
        }
        let heuristics = Heuristics {
            preferred_first: self.spec.passes.is_none(),
            ..options.heuristics
        };
        let words = bits::words_for(self.spec.model.rules.variants()) as u64;
        let steps = options
            .steps
            .unwrap_or(LEAST_STEPS + cells * words * STEPS_PER_CELL_AND_WORD);
        let mut rng = Rng::new(options.seed, Purpose::Solve, 0, 0);
        let in_region = |cell: CellPos, event| {
            watch
                .iter()
                .for_each(|watch| watch(cell - (inside.x, inside.y), event))
        };
        let watch = watch.and(Some(&in_region as _));
        let mut attempts = 1..ATTEMPTS;
        loop {
            let swept = sweep(&self.spec.model, &board, heuristics, &mut rng, steps, watch);
            let mut patch = swept
                .map_err(|unsolved| self.explain(&unsolved, region, &board, inside))?
                .cut(inside);
            if needs_mending {
                let (mut own, mut steps) = (self.without_frame(&board, inside), steps);
                let mut mender = Mender::new(&self.spec.model, &mut rng, &mut steps);
                let poses =
                    landmarks::set_into(&mut patch, &mut own, landmarks, &environment, &mut mender);
                match self.structure.structure.complete(mender, &own, &mut patch) {
                    Ok(()) => given_poses.extend(poses),
                    Err(_) if attempts.next().is_some() => continue,
                    Err(unmet) => return Err(self.explain_unmet(unmet)),
                }
            }
            return Ok(Solution {
                catalog: self.catalog.clone(),
                patch,
                loops: self.spec.model.rules.loops(),
                seed: options.seed,
                given_poses,
            });
        }
    }

    fn environment(&self, spec: Arc<WorldSpec>, seed: u64) -> Environment {
        let names = self
            .functions
            .biome
            .as_ref()
            .map(|_| self.catalog.variants_by_name());
        Environment::with_functions(spec, seed, &self.functions, names.unwrap_or_default())
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Solver({} variants)", self.spec.model.rules.variants())
    }
}
