//! The proofs: checks that a world cannot fail, which share no code with the searches.
//!
//! The searches of `plan` are long and intricate, and a save may hold anything at all, so neither
//! is trusted. Whatever they produce is judged here, by code that is short enough to read through.
//!
//! | Generator | Why it cannot fail | Checked in |
//! |---|---|---|
//! | Wavefront | Some tile fits a cell whatever surrounds it | `any_order` |
//! | Layered | A valid ground covers the world, and a failed block keeps its tiles | `ground` |
//!
//! Under either generator the `pins` and the patches of `landmarks` must fit too, and a side view
//! with a jump needs its `crossing`. `flaws` is the
//! pair-by-pair test that the other checks rest on, and `single_wave` is only reported.
//!
//! Nothing here may import the solver, `searches` or `plan`: a mistake that a search and its check
//! had in common would go unseen. Making a check stricter can lock players out of saves that open
//! today, and making it looser breaks the promise.

pub(crate) mod any_order;
mod crossing;
pub(crate) mod flaws;
mod ground;
mod landmarks;
mod pins;
pub(crate) mod single_wave;
mod slopes;
mod start;

pub(crate) use crossing::crossing_holds;
pub(crate) use ground::{covers_the_plane, ground_holds};
pub(crate) use landmarks::landmark_patch_holds;
pub(crate) use pins::pins_fit;

use crate::generate::{WorldSpec, rules::bits, structure::Landmark};

/// Whether a world with `spec` can never fail.
///
/// `proved` is a spec that has passed already, such as that of the tileset with which a save is
/// opened. If both are Wavefront specs with equal rules, the costly any-order check is skipped.
pub(crate) fn is_proved(spec: &WorldSpec, proved: &WorldSpec) -> bool {
    let can_fill_the_world = match spec.passes {
        Some(_) => ground_holds(spec),
        None => wavefront_holds(spec, proved),
    };
    let can_stand = |landmark: &Landmark| {
        let mut patches = landmark.patches.iter();
        patches.all(|patch| landmark_patch_holds(spec, landmark, patch))
    };
    can_fill_the_world
        && pins_fit(spec)
        && crossing_holds(spec)
        && spec.structure.landmarks.iter().all(can_stand)
}

/// Whether the spec asks for nothing that Wavefront cannot do, and no cell can be left without a
/// variant to draw.
fn wavefront_holds(spec: &WorldSpec, proved: &WorldSpec) -> bool {
    let rules = &spec.model.rules;
    let structure = &spec.structure;
    let needs_no_lookahead = structure.networks.is_empty()
        && structure.bounds.is_endless()
        && structure.counts.is_empty();
    let chunks_have_a_centre = spec.chunk_size % 2 == 1;
    let has_variants = |level| !bits::is_empty(&rules.drawable(level));
    let are_rules_proved = proved.passes.is_none() && proved.model.rules == *rules;
    needs_no_lookahead
        && chunks_have_a_centre
        && (0..rules.level_count()).all(has_variants)
        && (are_rules_proved || any_order::holds(rules))
}
