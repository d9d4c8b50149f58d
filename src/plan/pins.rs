//! Makes room in a world for its pins, and settles which variant each pin is.
//!
//! A pin names a tile, which may have several variants. What else it takes depends on the world:
//!
//! - Under Wavefront a pin is a decided neighbour like any other, so pins need only fit each other
//!   (`settle`).
//! - Under Layered a block that fails keeps what it had, so the ground must hold the pins already.
//!   A repeating ground is changed around each group of pins (`join`), and the ground of a finite
//!   map is solved again with the pins in it (`finite`).

mod finite;
mod groups;
mod join;
mod settle;

pub(crate) use join::MAX_RADIUS;

use crate::{
    check,
    generate::{WorldSpec, grid::CellPos, structure::Pin},
    tileset::WrittenPins,
};

/// The budget for all pins together, before each pin adds its share.
const STEPS: u64 = 2_000_000_000;
/// A pin's share, for each 64-bit word that the sets of variants of one column take.
const STEPS_PER_PIN_AND_WORD: u64 = 300_000;

/// Why the pins could not be put into the world.
pub(crate) struct PinFailure {
    pub obstacle: PinObstacle,
    /// The cells of the pins concerned. There is at least one.
    pub cells: Vec<CellPos>,
}

pub(crate) enum PinObstacle {
    /// No tiles were found that lead from the pins to each other and to the world.
    Unjoined,
    /// The search for such tiles was cut short by its budget.
    OutOfSteps,
    /// The pins form a group whose rectangle has more columns than one search can take.
    TooLarge { most_columns: usize },
}

impl PinFailure {
    /// The pins that are `blamed` are unjoined. If no pin could be blamed, all `suspects` are.
    fn unjoined(blamed: Vec<CellPos>, suspects: impl IntoIterator<Item = CellPos>) -> Self {
        let mut cells = blamed;
        if cells.is_empty() {
            cells.extend(suspects);
        }
        let obstacle = PinObstacle::Unjoined;
        Self { obstacle, cells }
    }

    fn out_of_steps(cells: Vec<CellPos>) -> Self {
        let obstacle = PinObstacle::OutOfSteps;
        Self { obstacle, cells }
    }
}

/// Puts the pins into the spec, in place of any that were there. There must be at least one, and
/// each must lie within the bounds and on a level where it can stand.
pub(crate) fn place(pins: &WrittenPins, spec: &mut WorldSpec) -> Result<(), PinFailure> {
    let WorldSpec {
        model,
        structure,
        passes,
        ..
    } = spec;
    let words: usize = model.rules.levels().sets.iter().map(Vec::len).sum();
    let steps = STEPS + (pins.0.len() * words) as u64 * STEPS_PER_PIN_AND_WORD;
    let variants = match passes {
        None => settle::among_themselves(model, pins, steps)?,
        Some(passes) if structure.bounds.is_finite() => {
            finite::solve_ground_again(model, structure, passes, pins)?
        }
        Some(passes) => join::Joiner { model, structure }.join_to_ground(passes, pins, steps)?,
    };

    let with_pose = |(cell, &variant)| {
        let pose = pins.0[&cell].pose;
        (cell, Pin { variant, pose })
    };
    spec.pins = variants.sorted().into_iter().map(with_pose).collect();
    if !check::pins_fit(spec) {
        return Err(PinFailure::unjoined(Vec::new(), pins.0.keys().copied()));
    }
    Ok(())
}
