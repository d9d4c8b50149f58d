//! The proof that landmarks can stand: footings, which join each to the ground in some of its phases.

use std::{
    collections::{BTreeSet, HashSet},
    ops::Range,
};

use super::recheck;
use crate::{
    diagnostic::{Code, Finding, Findings, Place, quoted},
    generate::{
        Environment, Ground, WorldSpec,
        grid::{CellPos, Slab, Window},
        math::random::{Purpose, Rng},
        rules::Patch,
        solve::{Board, Budget, Cell, Heuristics, radii, search},
        structure::{Landmark, LandmarkCell, LandmarkPatch, Mender},
    },
    terrain::{BuiltGuide, Vocabulary},
    tileset::{Content, Named},
};

const STEPS: u64 = 2_000_000_000;
/// The footings that are wanted in all, so that no lattice shows, and for each plot at least.
const PATCHES: usize = 48;
const PATCHES_OF_A_PLOT: usize = 2;
const PHASES_TRIED: usize = 1024;
const MOST_PLOTS: usize = 4096;

/// Gives each landmark its footings, in place of any that it had, or reports why not.
pub(super) fn prove(spec: &mut WorldSpec, places: &[Place], findings: &mut Findings) {
    if findings.has_errors() {
        return;
    }
    for (number, place) in places
        .iter()
        .enumerate()
        .take(spec.structure.landmarks.len())
    {
        let landmark = &spec.structure.landmarks[number];
        let mut prover = Prover {
            spec,
            landmark,
            rng: Rng::new(0, Purpose::Landmarks, number as i64, 0),
            steps: STEPS,
        };
        let mut patches = match &spec.passes {
            Some(passes) => prover.on_ground(&passes.ground, place, findings),
            None => prover.on_nothing(),
        };
        // The search is intricate, so its word is not taken.
        patches
            .retain(|landmark_patch| recheck::landmark_patch_holds(spec, landmark, landmark_patch));
        if patches.is_empty() && !findings.has_error(Code::Limit) {
            findings.push(unjoined(spec, landmark, place));
        }
        spec.structure.landmarks[number].patches = patches;
    }
}

/// Landmarks that are too close drop each other.
pub(super) fn warn_if_crowded(
    content: &Content,
    spec: &std::sync::Arc<WorldSpec>,
    findings: &mut Findings,
) {
    if content.structure.landmarks.is_empty() {
        return;
    }
    let environment = Environment::new(spec.clone(), 0);
    for (number, (landmark, place)) in spec
        .structure
        .landmarks
        .iter()
        .zip(&content.structure.landmarks)
        .enumerate()
    {
        if let Some(share) = environment
            .share_standing(number)
            .filter(|&share| share < 0.5)
        {
            let message = format!(
                "the landmark {} stands in only {:.0}% of its squares, because others or pins are in the way",
                quoted(&landmark.name),
                100.0 * share
            );
            findings.warning(Code::LandmarkUnjoined, place, message, "raise `every`, since each needs room for the tiles that join it to the ground; or give a common tile a weight instead");
        }
    }
}

/// A landmark can keep only to a terrain that something wishes.
pub(super) fn check_terrains(
    content: &Content,
    guide: Option<&BuiltGuide>,
    findings: &mut Findings,
) {
    let wished = guide.map_or(&[][..], |built| &built.guide.terrains);
    for (landmark, place) in content
        .structure
        .structure
        .landmarks
        .iter()
        .zip(&content.structure.landmarks)
    {
        for name in landmark
            .terrains
            .iter()
            .filter(|&name| !wished.iter().any(|terrain| terrain.name == *name))
        {
            // A game may yet add a guide of its own.
            if Vocabulary::new(content).has(
                &Named {
                    name: name.clone(),
                    place: place.clone(),
                },
                findings,
            ) {
                findings.warning(
                    Code::BadGuide,
                    place,
                    format!(
                        "no guide wishes {}, so the landmark {} is never put there",
                        quoted(name),
                        quoted(&landmark.name)
                    ),
                    "add the terrain to the `guide`, or take it out of `terrains`",
                );
            }
        }
    }
}

fn unjoined(spec: &WorldSpec, landmark: &Landmark, place: &Place) -> Finding {
    let message = format!(
        "no way was found to join the landmark {} to the world",
        quoted(&landmark.name)
    );
    let mut finding = Finding::error(
        Code::LandmarkUnjoined,
        place,
        message,
        "add tiles that lead from it to the others, or give it another `level` or `pose`",
    );
    let notes = [
        (
            spec.height_spec().is_some(),
            "it must fit on one slope, with the tiles that join it and a cell more on each side, so a higher `spacing` may help",
        ),
        (
            !spec.structure.bounds.is_endless(),
            "it must fit within the bounds with a cell to spare on each side",
        ),
        (
            !spec.structure.networks.is_empty(),
            "if it is part of a network, it needs a way to the rest of it",
        ),
    ];
    for (_, note) in notes.into_iter().filter(|(applies, _)| *applies) {
        finding = finding.with_note(note);
    }
    finding
}

struct Prover<'a> {
    spec: &'a WorldSpec,
    landmark: &'a Landmark,
    rng: Rng,
    steps: u64,
}

impl Prover<'_> {
    /// Under Wavefront the cells of a landmark need only fit each other, on the lowest level where they can.
    fn on_nothing(&mut self) -> Vec<LandmarkPatch> {
        let (model, landmark) = (&self.spec.model, self.landmark);
        let mut patches = Vec::new();
        for &level in &landmark.levels {
            let mut board = Board::over(Slab::flat(
                landmark.footprint(0, 0),
                model.rules.level_count(),
            ));
            board.cells.fill(Cell::Absent);
            let Some(cells) = self.require(&mut board, CellPos::default().with_level(level.into()))
            else {
                continue;
            };
            // Its tiles may have several poses that differ in their rules.
            for _ in 0..PATCHES {
                let Some(solved) = self.search(&board) else {
                    break;
                };
                let landmark_patch = LandmarkPatch {
                    phase: (0, 0),
                    shape: 0,
                    level,
                    variants: cells.iter().map(|&cell| solved.cells[cell]).collect(),
                    patch: None,
                };
                if !patches.contains(&landmark_patch) {
                    patches.push(landmark_patch);
                }
            }
            if !patches.is_empty() {
                break;
            }
        }
        patches
    }

    /// Each plot that differs in its phases gets a few footings, with patches as small as can be.
    fn on_ground(
        &mut self,
        ground: &Ground,
        place: &Place,
        findings: &mut Findings,
    ) -> Vec<LandmarkPatch> {
        let (period, size) = (self.spec.period(), self.spec.structure.bounds.size);
        let (across, up) = (self.plots(period.0, size[0]), self.plots(period.1, size[1]));
        let count = across.len() * up.len() * ground.patches().len();
        if across.len() * up.len() > MOST_PLOTS {
            findings.error(Code::Limit, place, format!("the bounds have room for {count} of this landmark, past the limit of {MOST_PLOTS}"), "raise `every`, or give the tile a weight or a count");
            return Vec::new();
        }
        let wanted = PATCHES.div_ceil(count).max(PATCHES_OF_A_PLOT);
        let (mut patches, mut proved, mut empty) = (Vec::new(), HashSet::new(), 0);
        let plots = (0..ground.patches().len()).flat_map(|shape| {
            up.iter()
                .flat_map(|ys| across.iter().map(move |xs| (xs, ys)))
                .map(move |plot| (shape, plot))
        });
        for (done, (shape, (xs, ys))) in plots.enumerate() {
            let mut phases = Vec::from_iter(
                ys.clone()
                    .flat_map(|y| xs.clone().map(move |x| (x % period.0, y % period.1))),
            );
            let mut found = phases
                .iter()
                .filter(|&&phase| proved.contains(&(shape, phase)))
                .count();
            for last in (1..phases.len()).rev() {
                phases.swap(last, self.rng.index(last + 1));
            }
            phases.truncate(PHASES_TRIED);
            // No one plot may starve the others.
            let kept_for_others =
                self.steps - (2 * self.steps / (count - done) as u64).min(self.steps);
            // First some phases get room, for those that need least lie in rows along the ground's ways. Then all are tried a little.
            let roomy = (self.landmark.every as usize / 3).clamp(4, Landmark::MAX_RADIUS);
            let first = phases
                .iter()
                .take(2 * wanted + 4)
                .flat_map(|&phase| [0, 1, 3, roomy].map(|radius| (phase, radius)));
            let then = radii(Landmark::MAX_RADIUS)
                .flat_map(|radius| phases.iter().map(move |&phase| (phase, radius)));
            for (tries, (phase, radius)) in first.chain(then).enumerate() {
                if found >= wanted
                    || 2 * found >= wanted && tries > 4 * (2 * wanted + 4)
                    || self.steps <= kept_for_others
                {
                    break;
                }
                if !proved.contains(&(shape, phase))
                    && let Some(landmark_patch) = self.landmark_patch(ground, shape, phase, radius)
                {
                    proved.insert((shape, phase));
                    patches.push(landmark_patch);
                    found += 1;
                }
            }
            empty += usize::from(found == 0);
        }
        if !patches.is_empty() && 2 * empty > count && ground.patches().len() == 1 {
            findings.warning(
                Code::LandmarkUnjoined,
                place,
                format!(
                    "the landmark {} has room in only {}% of its squares",
                    quoted(&self.landmark.name),
                    100 - 100 * empty / count
                ),
                "lower `apart`, so that each square has more places to choose from",
            );
        }
        // A patch of one cell has one phase, but the landmark may still have several poses.
        if let [only] = &patches[..]
            && period == (1, 1)
        {
            let radius = only
                .patch
                .as_ref()
                .map_or(0, |(_, (west, south))| *west.max(south) as usize);
            for landmark_patch in Vec::from_iter(
                (0..PATCHES).filter_map(|_| self.landmark_patch(ground, 0, (0, 0), radius)),
            ) {
                if patches
                    .iter()
                    .all(|known| known.variants != landmark_patch.variants)
                {
                    patches.push(landmark_patch);
                }
            }
        }
        patches
    }

    /// The plots along an axis whose phases differ. They start within one period, and are no longer than one.
    fn plots(&self, period: i64, size: Option<u32>) -> Vec<Range<i64>> {
        let squares = size.map_or(period, |size| size.div_ceil(self.landmark.every).into());
        let phases = |square| {
            let Range { start, end } = self.landmark.plot(square, size);
            if end - start >= period {
                (0, period)
            } else {
                (start % period, start % period + end - start)
            }
        };
        BTreeSet::from_iter((0..squares).map(phases))
            .into_iter()
            .map(|(start, end)| start..end)
            .collect()
    }

    /// One that changes the ground within a radius of the landmark.
    fn landmark_patch(
        &mut self,
        ground: &Ground,
        shape: usize,
        (x, y): (i64, i64),
        radius: usize,
    ) -> Option<LandmarkPatch> {
        let WorldSpec {
            model, structure, ..
        } = self.spec;
        let footprint = self.landmark.footprint(x, y);
        let mut window = structure.bounds.clip(footprint.grown(radius + 1))?;
        if let Ground::Sloped(slopes) = ground {
            window = window.overlap(Window::square(0, 0, slopes.patches[0].width))?;
        }
        if window.overlap(footprint.grown(1)) != Some(footprint.grown(1)) {
            return None;
        }
        let (slab, before) = ground.cut(shape, window);
        let floor = slab.floor(window.index(CellPos::new(x, y))?);
        let is_open = |cell: CellPos| window.inside().contains(cell.x, cell.y);
        let cells = (0..slab.len())
            .map(|cell| {
                if is_open(slab.cell(cell)) {
                    Cell::Open
                } else {
                    Cell::Fixed(before.cells[cell])
                }
            })
            .collect();
        let framed = Board {
            cells,
            preferred: before.cells.clone(),
            ..Board::over(slab)
        };
        self.landmark.levels.iter().find_map(|&level| {
            let mut board = framed.clone();
            let pinned = self.require(
                &mut board,
                CellPos::new(x, y).with_level(floor + i32::from(level)),
            )?;
            // The search would always take the pose that keeps most of the ground.
            let (mut chosen, choices) = (board.clone(), &self.landmark.cells[0].choices);
            chosen.cells[pinned[0]] = Cell::Given(choices[self.rng.index(choices.len())]);
            let solved = self
                .search(&chosen)
                .or_else(|| (choices.len() > 1 && radius > 1).then(|| self.search(&board))?)?;
            // Another phase is as good as this one.
            let mender = Mender {
                patience: 2,
                ..Mender::new(model, &mut self.rng, &mut self.steps).joining()
            };
            let patch = structure.reconnect(mender, &board, &before, solved)?;
            let landmark_patch = |own: Window| LandmarkPatch {
                phase: (x as u32, y as u32),
                shape: shape as u8,
                level,
                variants: pinned.iter().map(|&cell| patch.cells[cell]).collect(),
                patch: Some((
                    patch.cut(own.seen_from(window)),
                    ((x - own.x) as u32, (y - own.y) as u32),
                )),
            };
            // The smaller a patch, the fewer sites it drops.
            let changed = (0..patch.cells.len())
                .filter(|&cell| patch.cells[cell] != before.cells[cell])
                .map(|cell| board.slab.cell(cell));
            let least = Window::around(
                changed.chain([footprint.cell(0), footprint.cell(footprint.area() - 1)]),
            )?
            .grown(1);
            [least, window]
                .into_iter()
                .map(landmark_patch)
                .find(|landmark_patch| {
                    recheck::landmark_patch_holds(self.spec, self.landmark, landmark_patch)
                })
        })
    }

    /// Limits a board to the landmark's cells at a site, and gives their indices.
    fn require(&self, board: &mut Board, site: CellPos) -> Option<Vec<usize>> {
        let require = |cell: &LandmarkCell| {
            let index = board.slab.index(cell.at(site))?;
            board.limit(index, &cell.choices);
            Some(index)
        };
        self.landmark.cells.iter().map(require).collect()
    }

    fn search(&mut self, board: &Board) -> Option<Patch> {
        let mut budget = Budget {
            backtracks: 32 + board.cells.len() as u64 / 4,
            steps: self.steps,
        };
        let solved = search(
            &self.spec.model,
            board,
            Heuristics {
                preferred_first: true,
                ..Heuristics::default()
            },
            &mut self.rng,
            &mut budget,
        );
        self.steps = budget.steps;
        solved.ok()
    }
}
