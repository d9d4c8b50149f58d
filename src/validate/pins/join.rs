//! Patches that lead from the ground to the pins.

use std::cmp::Reverse;

use super::{Groups, Obstacle, Unproved, groups};
use crate::{
    generate::{Ground, Layers},
    grid::{CellPos, SparseGrid, Window},
    math::random::{Purpose, Rng},
    rules::{Choices, Patch, VariantId},
    solve::{Model, Repair},
    tileset::WrittenPins,
};

pub(super) const MAX_RADIUS: usize = 32;
const SHIFTS_TRIED: usize = 32;
/// Shifts are ranked by this many of the pins that failed, and as many of all.
const PINS_RANKED: usize = 256;
const EFFORT: u64 = 4;
const STEPS_PER_TRY: u64 = 40_000_000;
const STEPS_PER_CELL: u64 = 10_000;

/// Gives the layers patches, and returns the variant that they hold for each pin.
///
/// In a rigid set a pin fits only some places of the ground, so the ground is shifted if need be.
pub(super) fn to_ground(
    model: &Model,
    layers: &mut Layers,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Unproved> {
    let first = match join_all(model, layers, pins, steps) {
        Err(
            first @ Unproved {
                obstacle: Obstacle::Unjoined,
                ..
            },
        ) => first,
        done => return done,
    };
    let Ground::Repeated(ground) = layers.ground.clone() else {
        return Err(first);
    };
    for shift in best_shifts(&ground, pins, &first.cells) {
        if *steps == 0 {
            break;
        }
        layers.ground = Ground::Repeated(ground.cut(shift));
        if let Ok(joined) = join_all(model, layers, pins, steps) {
            return Ok(joined);
        }
    }
    Err(first)
}

/// The shifts under which the ground already has most pins.
fn best_shifts(ground: &Patch, pins: &WrittenPins, failed: &[CellPos]) -> Vec<Window> {
    let (width, height) = (ground.width, ground.height());
    let judges = (failed.iter().take(PINS_RANKED)).chain(pins.0.keys().take(PINS_RANKED));
    let judges = Vec::from_iter(judges.map(|cell| (cell, &pins.0[cell].choices)));
    let all = Window {
        x: 0,
        y: 0,
        width: width.min(Patch::MAX_PERIOD),
        height: height.min(Patch::MAX_PERIOD),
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
fn join_all(
    model: &Model,
    layers: &mut Layers,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Unproved> {
    layers.joins = SparseGrid::default();
    let (mut joined, mut groups) = (SparseGrid::default(), Groups::new(pins));
    'groups: while let Some(mut cells) = groups.take_next() {
        for radius in Repair::radii(MAX_RADIUS) {
            let window = groups::window(model, &cells, radius + 1)?;
            let slab = layers.slab(window);
            let requirement = |cell| Some((slab.index(cell)?, pins.0[&cell].choices.clone()));
            let requirements = Vec::from_iter(cells.iter().copied().filter_map(requirement));
            let earlier = Vec::from_iter(joined.within(&slab).map(|(cell, _)| cell));
            let holds = earlier
                .iter()
                .filter_map(|&cell| requirement(slab.cell(cell)));
            let before = layers.joined_ground(window, None);
            let repair = Repair::new(model, &slab, before.clone(), &requirements, radius, holds);

            let mut allowed = (STEPS_PER_TRY + slab.len() as u64 * STEPS_PER_CELL).min(*steps);
            *steps -= allowed;
            let mut rng = Rng::new(0, Purpose::Repair, window.x, window.y);
            let after = repair.any(&mut rng, &mut allowed, EFFORT);
            *steps += allowed;
            let Ok(after) = after else {
                // Some pins can be joined only with others, such as the two ends of a road.
                cells.extend(groups.take_within(&slab));
                continue;
            };
            for cell in (0..slab.len()).filter(|&cell| before.cells[cell] != after.cells[cell]) {
                layers.joins.insert(slab.cell(cell), after.cells[cell]);
            }
            for cell in requirements
                .into_iter()
                .map(|(cell, _)| cell)
                .chain(earlier)
            {
                joined.insert(slab.cell(cell), after.cells[cell]);
            }
            continue 'groups;
        }
        return Err(Obstacle::Unjoined.of(cells));
    }
    Ok(joined)
}
