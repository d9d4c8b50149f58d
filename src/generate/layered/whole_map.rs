//! The last step for a finite map, which gives it one of each network, and its counts.
//!
//! No block can see whether a whole map has exactly one key. So the passes ignore the networks and
//! counts of a finite map, and it is mended here once. The attempts and their seeds are frozen.

use crate::generate::{
    Environment,
    environment::Conditions,
    math::random::{Purpose, Rng},
    rules::Patch,
    structure::Mender,
};

/// Each attempt starts from the unmended map, with other random numbers.
const ATTEMPTS: i64 = 3;

/// The map with its networks and counts brought about, or `None` if no attempt succeeds. The
/// conditions are those of the whole map.
pub(super) fn mend(
    environment: &Environment,
    conditions: &Conditions,
    unmended: &Patch,
) -> Option<Patch> {
    let model = &environment.spec.model;
    let structure = &environment.spec.structure;
    let window = conditions.slab.window;
    let mut board = conditions.reopen(window, unmended, window);
    structure.bounds.confine(&mut board, &model.rules);
    for attempt in 0..ATTEMPTS {
        let mut map = unmended.clone();
        let mut rng = Rng::new(environment.seed, Purpose::WholeMap, attempt, 0);
        // The mender's patience ends the work. Saved land must not depend on a count of steps.
        let mut steps = u64::MAX;
        let mender = Mender::new(model, &mut rng, &mut steps);
        if structure.complete(mender, &board, &mut map).is_ok() {
            return Some(map);
        }
    }
    None
}
