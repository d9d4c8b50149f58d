//! Joins: changes to a repeating ground that lead from it to the pins.
//!
//! Each group of pins is treated as an edit of the ground. The cells around it are solved again,
//! within a radius that grows until that succeeds. In a rigid set a pin fits only some places of
//! the ground, so if a group fails, the whole ground is shifted and all groups are tried again.

use std::cmp::Reverse;

use super::{
    PinFailure,
    groups::{self, PinGroups},
};
use crate::{
    generate::{
        Ground, Passes,
        grid::{CellPos, Slab, SparseGrid, Window},
        math::random::{Purpose, Rng},
        rules::{Patch, VariantId},
        solve::{Cell, Model, radii},
        structure::{Bounds, Mender, Structure},
    },
    searches::{Repair, minimal_conflict},
    tileset::WrittenPins,
};

/// How far from a pin the ground may be changed, in cells. It may not exceed `SQUARE_SIDE` in
/// `check::pins`, which bounds the window in which the check judges a join's networks.
pub(crate) const MAX_RADIUS: usize = 32;
const SHIFTS_TRIED: usize = 32;
/// Shifts are ranked by up to this many of the pins that failed, and as many of all pins.
const PINS_RANKED: usize = 256;
/// How hard a repair tries, as a factor on its backtracks.
const EFFORT: u64 = 4;
/// The budget of one repair, and what each of its cells adds to that.
const STEPS_PER_TRY: u64 = 40_000_000;
const STEPS_PER_CELL: u64 = 10_000;
const STEPS_TO_BLAME: u64 = 1_000_000_000;
/// With more pins than this, the pins that lie far from a failure are not examined for blame.
const MOST_SUSPECTS: usize = 4096;

/// The rules and the structure that every join must keep.
#[derive(Clone, Copy)]
pub(super) struct Joiner<'a> {
    pub model: &'a Model,
    pub structure: &'a Structure,
}

/// Why the pins were not joined to the ground as it lies.
enum JoinFailure<'a> {
    TooLarge(PinFailure),
    /// A group of pins, and the widest repair that was tried for it.
    Unjoined(Vec<CellPos>, Box<FailedRepair<'a>>),
}

struct FailedRepair<'a> {
    slab: Slab,
    repair: Repair<'a>,
    is_out_of_steps: bool,
}

/// The variant that the joined ground has at each pin.
type PinVariants = SparseGrid<VariantId>;

impl<'a> Joiner<'a> {
    /// Gives `passes` their joins, and perhaps a shifted ground.
    pub fn join_to_ground(
        self,
        passes: &mut Passes,
        pins: &WrittenPins,
        mut steps: u64,
    ) -> Result<PinVariants, PinFailure> {
        let unchanged = passes.clone();
        let (group, failed) = match self.join_with_shifts(passes, pins, &mut steps) {
            Ok(variants) => return Ok(variants),
            Err(JoinFailure::TooLarge(failure)) => return Err(failure),
            Err(JoinFailure::Unjoined(group, failed)) => (group, failed),
        };
        if failed.is_out_of_steps {
            return Err(PinFailure::out_of_steps(group));
        }
        let blamed = self.blame(&unchanged, pins, &failed);
        // Some shifts were left untried, and no pin is known to be at fault.
        if blamed.is_empty() && steps == 0 {
            return Err(PinFailure::out_of_steps(group));
        }
        Err(PinFailure::unjoined(blamed, group))
    }

    /// Joins the pins to the ground as it lies, or else to a shift of it. A failure is that of the
    /// ground as it lies.
    fn join_with_shifts(
        self,
        passes: &mut Passes,
        pins: &WrittenPins,
        steps: &mut u64,
    ) -> Result<PinVariants, JoinFailure<'a>> {
        let unshifted = self.join_all(passes, pins, steps);
        if let Err(JoinFailure::Unjoined(group, _)) = &unshifted
            // The map that a world starts from is joined to the ground as it lies.
            && passes.start().is_none()
            && let Ground::Repeated(ground) = passes.ground.clone()
        {
            for shift in best_shifts(&ground, &self.structure.bounds, pins, group) {
                if *steps == 0 {
                    break;
                }
                passes.ground = Ground::Repeated(ground.cut(shift));
                if let Ok(variants) = self.join_all(passes, pins, steps) {
                    return Ok(variants);
                }
            }
        }
        unshifted
    }

    /// Joins one group after another, each as an edit of what the earlier groups have left.
    fn join_all(
        self,
        passes: &mut Passes,
        pins: &WrittenPins,
        steps: &mut u64,
    ) -> Result<PinVariants, JoinFailure<'a>> {
        passes.joins = SparseGrid::default();
        let mut progress = JoinProgress {
            passes,
            pins,
            joined: PinVariants::default(),
            steps,
        };
        let mut groups = PinGroups::new(pins);
        while let Some(mut group) = groups.take_next() {
            for radius in radii(MAX_RADIUS) {
                let window = groups::window_around(self.model, &group, radius + 1)
                    .map_err(JoinFailure::TooLarge)?;
                let Err(failed) = self.join_group(&mut progress, &group, window, radius) else {
                    break;
                };
                // Some pins can be joined only together with others, such as two ends of a road.
                group.extend(groups.take_within(&failed.slab));
                if radius == MAX_RADIUS {
                    return Err(JoinFailure::Unjoined(group, failed));
                }
            }
        }
        Ok(progress.joined)
    }

    /// Solves the ground within `radius` of a group again so that it holds the group, and records
    /// the changes. `window` reaches one cell further.
    fn join_group(
        self,
        progress: &mut JoinProgress,
        group: &[CellPos],
        window: Window,
        radius: usize,
    ) -> Result<(), Box<FailedRepair<'a>>> {
        let Self { model, structure } = self;
        let slab = progress.passes.slab(window);
        let pins = progress.pins;
        let pin_at = |cell| Some((slab.index(cell)?, pins.0[&cell].choices.clone()));
        let required = Vec::from_iter(group.iter().copied().filter_map(pin_at));
        // Pins of earlier groups must stay, but may take another of their variants.
        let earlier = Vec::from_iter(progress.joined.within(&slab).map(|(index, _)| index));
        let held = earlier.iter().filter_map(|&index| pin_at(slab.cell(index)));
        let before = progress.passes.joined_ground(window, None);
        let mut repair = Repair::new(model, &slab, before.clone(), &required, radius, held);
        structure.bounds.confine(repair.board(), &model.rules);

        let mut allowed = steps_per_try(&slab).min(*progress.steps);
        *progress.steps -= allowed;
        let mut rng = Rng::new(0, Purpose::Repair, window.x, window.y);
        let repaired = repair.any(&mut rng, &mut allowed, EFFORT).ok();
        let reconnected = repaired.and_then(|repaired| {
            let mender = Mender::new(model, &mut rng, &mut allowed).joining();
            structure.reconnect(mender, repair.board(), &before, repaired)
        });
        *progress.steps += allowed;
        let Some(after) = reconnected else {
            return Err(Box::new(FailedRepair {
                slab,
                repair,
                is_out_of_steps: allowed == 0,
            }));
        };

        for (index, &variant) in after.cells.iter().enumerate() {
            let is_in_world = repair.board().cells[index] != Cell::Absent;
            if is_in_world && variant != before.cells[index] {
                progress.passes.joins.insert(slab.cell(index), variant);
            }
        }
        for index in required.into_iter().map(|(index, _)| index).chain(earlier) {
            progress.joined.insert(slab.cell(index), after.cells[index]);
        }
        Ok(())
    }

    /// The pins that cause a failure, in order, or none if they cannot be told. The failed group
    /// may have gathered innocent pins, and may lack a guilty pin that was joined before it.
    fn blame(self, passes: &Passes, pins: &WrittenPins, failed: &FailedRepair) -> Vec<CellPos> {
        let FailedRepair { slab, repair, .. } = failed;
        let mut rng = Rng::new(0, Purpose::Repair, 0, 0);
        let mut steps = STEPS_TO_BLAME;
        let indices = repair.blame(&mut rng, &mut steps, steps_per_try(slab), EFFORT);
        let mut blamed =
            Vec::from_iter(indices.into_iter().flatten().map(|index| slab.cell(index)));
        blamed.retain(|cell| pins.0.contains_key(cell));

        // Those pins may fit a shifted ground. Then the pins that need it unshifted share the
        // blame.
        if !blamed.is_empty() && pins.0.len() <= MOST_SUSPECTS {
            let mut others = Vec::from_iter(pins.0.keys().copied());
            others.retain(|cell| !blamed.contains(cell));
            let fails_with = |kept: &[CellPos]| {
                let cells = blamed.iter().chain(kept);
                let subset = WrittenPins(cells.map(|cell| (*cell, pins.0[cell].clone())).collect());
                let joined = self.join_with_shifts(&mut passes.clone(), &subset, &mut steps);
                // Once the steps are spent every try fails, which says nothing.
                (steps > 0).then_some(joined.is_err())
            };
            let accomplices = minimal_conflict(&others, fails_with);
            blamed.extend(accomplices.unwrap_or_default());
        }
        blamed.sort();
        blamed
    }
}

/// The state of joining all pins to one shift of the ground.
struct JoinProgress<'a> {
    passes: &'a mut Passes,
    pins: &'a WrittenPins,
    /// The pins that have been joined so far.
    joined: PinVariants,
    steps: &'a mut u64,
}

fn steps_per_try(slab: &Slab) -> u64 {
    STEPS_PER_TRY + slab.len() as u64 * STEPS_PER_CELL
}

/// The shifts under which the ground already holds the most pins, each as the window of the
/// repeated ground that would become the new patch. The pins that `failed` count twice.
fn best_shifts(
    ground: &Patch,
    bounds: &Bounds,
    pins: &WrittenPins,
    failed: &[CellPos],
) -> Vec<Window> {
    let width = ground.width;
    let height = ground.height();
    // Along a bounded axis the ground cannot move.
    let offsets = Window {
        x: 0,
        y: 0,
        width: bounds.size[0].map_or(width.min(Patch::MAX_PERIOD), |_| 1),
        height: bounds.size[1].map_or(height.min(Patch::MAX_PERIOD), |_| 1),
    };
    let ranked_cells = (failed.iter().take(PINS_RANKED)).chain(pins.0.keys().take(PINS_RANKED));
    let ranked_pins = Vec::from_iter(ranked_cells.map(|cell| (cell, &pins.0[cell].choices)));
    let pins_held = |x: i64, y: i64| {
        let mut count = 0;
        for (cell, choices) in &ranked_pins {
            let column = ground.repeated(cell.x + x, cell.y + y);
            count += usize::from(choices.contains(&column[cell.level as usize]));
        }
        count
    };

    // The first offset is no shift at all, and has been tried.
    let mut shifts = Vec::from_iter(offsets.cells().skip(1));
    shifts.sort_by_cached_key(|&(x, y)| Reverse(pins_held(x, y)));
    shifts.truncate(SHIFTS_TRIED);
    let as_window = |(x, y)| Window {
        x,
        y,
        width,
        height,
    };
    shifts.into_iter().map(as_window).collect()
}
