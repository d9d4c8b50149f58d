//! Joins: changes to the ground that lead from it to the pins.

use std::cmp::Reverse;

use super::{Groups, Obstacle, Unproved, groups};
use crate::{
    generate::{
        Ground, Passes,
        grid::{CellPos, Slab, SparseGrid, Window},
        math::random::{Purpose, Rng},
        rules::{Choices, Patch, VariantId},
        solve::{Cell, Model, radii},
        structure::{Bounds, Mender, Structure},
    },
    searches::{Repair, minimal_conflict},
    tileset::WrittenPins,
};

pub(super) const MAX_RADIUS: usize = 32;
const SHIFTS_TRIED: usize = 32;
/// Shifts are ranked by this many of the pins that failed, and as many of all.
const PINS_RANKED: usize = 256;
const EFFORT: u64 = 4;
const STEPS_PER_TRY: u64 = 40_000_000;
const STEPS_PER_CELL: u64 = 10_000;

const STEPS_TO_BLAME: u64 = 1_000_000_000;
/// With more pins than this, those far from a failure are not looked at.
const MOST_SUSPECTS: usize = 4096;

/// What every join must keep.
#[derive(Clone, Copy)]
pub(super) struct World<'a> {
    pub model: &'a Model,
    pub structure: &'a Structure,
}

/// Why the pins were not joined to the ground as it lies.
enum Failure<'a> {
    TooLarge(Unproved),
    /// A group of pins, and the widest repair that was tried for it.
    Unjoined(Vec<CellPos>, Box<Attempt<'a>>),
}

struct Attempt<'a> {
    slab: Slab,
    repair: Repair<'a>,
}

/// Gives the layers their joins, and returns the variant that the joined ground has for each pin.
pub(super) fn to_ground(
    world: World,
    passes: &mut Passes,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Unproved> {
    let unjoined = passes.clone();
    join_with_shifts(world, passes, pins, steps).map_err(|failure| match failure {
        Failure::TooLarge(unproved) => unproved,
        Failure::Unjoined(group, attempt) => {
            let blamed = blame(world, &unjoined, pins, &attempt);
            Obstacle::Unjoined.of(if blamed.is_empty() { group } else { blamed })
        }
    })
}

/// The pins that cause a failure. Its group may have gathered innocent pins, and lack a guilty one
/// that was joined before it.
fn blame(
    world: World,
    passes: &Passes,
    pins: &WrittenPins,
    Attempt { slab, repair }: &Attempt,
) -> Vec<CellPos> {
    let (mut rng, mut steps) = (Rng::new(0, Purpose::Repair, 0, 0), STEPS_TO_BLAME);
    let blamed = repair.blame(&mut rng, &mut steps, steps_per_try(slab), EFFORT);
    let mut blamed = Vec::from_iter(
        blamed
            .into_iter()
            .flatten()
            .map(|cell| slab.cell(cell))
            .filter(|cell| pins.0.contains_key(cell)),
    );
    // These may fit a shifted ground. Then others are to blame too, which need it as it is.
    if !blamed.is_empty() && pins.0.len() <= MOST_SUSPECTS {
        let others = Vec::from_iter(pins.0.keys().copied().filter(|cell| !blamed.contains(cell)));
        let fails = |kept: &[CellPos]| {
            let some = blamed
                .iter()
                .chain(kept)
                .map(|cell| (*cell, pins.0[cell].clone()));
            let some = WrittenPins(some.collect());

            let joined = join_with_shifts(world, &mut passes.clone(), &some, &mut steps);
            // Once the steps are spent, every try fails, which says nothing.
            (steps > 0).then_some(joined.is_err())
        };
        let more = minimal_conflict(&others, fails);
        blamed.extend(more.unwrap_or_default());
    }
    blamed.sort();
    blamed
}

/// In a rigid set a pin fits only some places of the ground, so the ground is shifted if need be.
fn join_with_shifts<'a>(
    world: World<'a>,
    passes: &mut Passes,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Failure<'a>> {
    let first = join_all(world, passes, pins, steps);
    if let (Err(Failure::Unjoined(group, _)), Ground::Repeated(ground)) =
        (&first, passes.ground.clone())
    {
        for shift in best_shifts(&ground, &world.structure.bounds, pins, group) {
            if *steps == 0 {
                break;
            }
            passes.ground = Ground::Repeated(ground.cut(shift));
            if let Ok(joined) = join_all(world, passes, pins, steps) {
                return Ok(joined);
            }
        }
    }
    first
}

fn steps_per_try(slab: &Slab) -> u64 {
    STEPS_PER_TRY + slab.len() as u64 * STEPS_PER_CELL
}

/// The shifts under which the ground already has most pins.
fn best_shifts(
    ground: &Patch,
    bounds: &Bounds,
    pins: &WrittenPins,
    failed: &[CellPos],
) -> Vec<Window> {
    let (width, height) = (ground.width, ground.height());
    let judges = (failed.iter().take(PINS_RANKED)).chain(pins.0.keys().take(PINS_RANKED));
    let judges = Vec::from_iter(judges.map(|cell| (cell, &pins.0[cell].choices)));
    let all = Window {
        x: 0,
        y: 0,
        width: bounds.size[0].map_or(width.min(Patch::MAX_PERIOD), |_| 1),
        height: bounds.size[1].map_or(height.min(Patch::MAX_PERIOD), |_| 1),
    };
    let mut shifts = Vec::from_iter(all.cells().skip(1));
    shifts.sort_by_cached_key(|(x, y)| {
        let has = |(cell, choices): &&(&CellPos, &Choices)| {
            choices.contains(&ground.repeated(cell.x + x, cell.y + y)[cell.level as usize])
        };
        Reverse(judges.iter().filter(has).count())
    });
    let best = shifts.into_iter().take(SHIFTS_TRIED);
    best.map(|(x, y)| Window {
        x,
        y,
        width,
        height,
    })
    .collect()
}

/// Joins one group after another, each as an edit of what the earlier ones left.
fn join_all<'a>(
    world: World<'a>,
    passes: &mut Passes,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Failure<'a>> {
    let World { model, structure } = world;
    passes.joins = SparseGrid::default();
    let (mut joined, mut groups) = (SparseGrid::default(), Groups::new(pins));
    while let Some(mut cells) = groups.take_next() {
        for radius in radii(MAX_RADIUS) {
            let window = groups::window(model, &cells, radius + 1).map_err(Failure::TooLarge)?;
            let slab = passes.slab(window);
            let requirement = |cell| Some((slab.index(cell)?, pins.0[&cell].choices.clone()));
            let requirements = Vec::from_iter(cells.iter().copied().filter_map(requirement));
            let earlier = Vec::from_iter(joined.within(&slab).map(|(cell, _)| cell));
            let holds = earlier
                .iter()
                .filter_map(|&cell| requirement(slab.cell(cell)));
            let before = passes.joined_ground(window, None);
            let mut repair =
                Repair::new(model, &slab, before.clone(), &requirements, radius, holds);
            structure.bounds.confine(repair.board(), &model.rules);

            let mut allowed = steps_per_try(&slab).min(*steps);
            *steps -= allowed;
            let mut rng = Rng::new(0, Purpose::Repair, window.x, window.y);
            let after = repair.any(&mut rng, &mut allowed, EFFORT).ok();
            let after = after.and_then(|after| {
                structure.reconnect(
                    Mender::new(model, &mut rng, &mut allowed).joining(),
                    repair.board(),
                    &before,
                    after,
                )
            });
            *steps += allowed;
            let Some(after) = after else {
                // Some pins can be joined only with others, such as the two ends of a road.
                cells.extend(groups.take_within(&slab));
                if radius == MAX_RADIUS {
                    return Err(Failure::Unjoined(cells, Box::new(Attempt { slab, repair })));
                }
                continue;
            };
            for cell in (0..slab.len()).filter(|&cell| {
                before.cells[cell] != after.cells[cell]
                    && repair.board().cells[cell] != Cell::Absent
            }) {
                passes.joins.insert(slab.cell(cell), after.cells[cell]);
            }
            for cell in requirements
                .into_iter()
                .map(|(cell, _)| cell)
                .chain(earlier)
            {
                joined.insert(slab.cell(cell), after.cells[cell]);
            }
            break;
        }
    }
    Ok(joined)
}
