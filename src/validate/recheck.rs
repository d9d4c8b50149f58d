//! Checks a spec without trusting the searches that made it, or the save that it came from. It
//! shares nothing with the solver.

use super::{Proof, any_order, flaws, slopes};
use crate::{
    generate::{Ground, WorldSpec},
    grid::{CellPos, Side, Window},
    rules::{Rules, VariantId, bits},
    tileset::Generator,
};

/// Whether a world with this spec cannot fail. What `known` has proved is not proved again.
pub(crate) fn is_proved(spec: &WorldSpec, known: &Proof) -> bool {
    let rules = &spec.model.rules;
    let is_tileable = match &spec.layers {
        Some(layers) => covers_the_plane(rules, &layers.ground),
        None => {
            let is_known =
                known.generator() == Generator::Wavefront && known.spec().model.rules == *rules;
            spec.chunk_size % 2 == 1
                && !bits::is_empty(rules.on_level(0))
                && (is_known || any_order::holds(rules))
        }
    };
    is_tileable && pins_fit(spec)
}

/// Whether every pair of tiles that the ground can bring together is allowed.
pub(super) fn covers_the_plane(rules: &Rules, ground: &Ground) -> bool {
    match ground {
        Ground::Repeated(patch) => flaws::when_repeated(rules, patch).is_none(),
        Ground::Sloped(patches) => slopes::all_fit(rules, patches),
    }
}

/// Whether the pins fit each other and, under Layered, the ground with its joins has them and is valid.
pub(super) fn pins_fit(spec: &WorldSpec) -> bool {
    let rules = &spec.model.rules;
    let mut pins = spec
        .pins
        .sorted()
        .into_iter()
        .map(|(cell, pin)| (cell, pin.variant));
    let Some(layers) = &spec.layers else {
        return pins.all(|(cell, variant)| fits_other_pins(spec, cell, variant));
    };
    let joins = layers
        .joins
        .sorted()
        .into_iter()
        .map(|(cell, &variant)| (cell, variant));
    pins.chain(joins).all(|(cell, variant)| {
        let window = Window::at(cell, 1).grown(1);
        let (slab, ground) = (spec.slab(window), layers.joined_ground(window, None));
        slab.index(cell).is_some_and(|at| {
            ground.cells[at] == variant && flaws::at(rules, &slab, &ground, at).is_none()
        })
    })
}

fn fits_other_pins(spec: &WorldSpec, cell: CellPos, variant: VariantId) -> bool {
    let rules = &spec.model.rules;
    let fits = |&side: &Side| {
        let other = spec.pins.get(cell.neighbor(side));
        other.is_none_or(|other| {
            bits::contains(rules.allowed(variant.into(), side), other.variant.into())
        })
    };
    let level = usize::try_from(cell.level).ok();
    let on_level = level.and_then(|level| rules.levels().sets.get(level));
    on_level.is_some_and(|set| bits::contains(set, variant.into()))
        && rules.sides().iter().all(fits)
}
