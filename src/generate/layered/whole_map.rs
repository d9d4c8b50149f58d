//! The last step for a finite map, which gives it one of each network, its counts and a way across.
//!
//! No block can see whether a whole map has exactly one key. So the passes ignore the networks and
//! counts of a finite map, and it is mended here once. The attempts and their seeds are frozen.

use crate::generate::{
    Environment,
    bridging::Bridger,
    crossing::LONG_LEGS,
    environment::Conditions,
    fill::{BlockTiles, FillContext, FillMethod},
    grid::CellPos,
    math::random::{Purpose, Rng},
    rules::Patch,
    structure::Mender,
};

/// Each attempt starts from the unmended map, with other random numbers.
const ATTEMPTS: i64 = 3;

/// A finite map that keeps its structure.
pub(super) struct WholeMap {
    pub tiles: Patch,
    /// There are none unless a player must be able to cross it.
    pub gates: Vec<CellPos>,
}

/// The map with its structure brought about, or `None` if no attempt succeeds. The conditions are
/// those of the whole map.
pub(super) fn mend(
    environment: &Environment,
    conditions: &Conditions,
    method: &dyn FillMethod,
    unmended: &BlockTiles,
) -> Option<WholeMap> {
    let spec = &environment.spec;
    let model = &spec.model;
    let structure = &spec.structure;
    let window = conditions.slab.window;
    let mut board = conditions.reopen(window, &unmended.variants, window);
    structure.bounds.confine(&mut board, &model.rules);
    (0..ATTEMPTS).find_map(|attempt| {
        let mut tiles = unmended.variants.clone();
        let mut rng = Rng::new(environment.seed, Purpose::WholeMap, attempt, 0);
        // The mender's patience ends the work. Saved land must not depend on a count of steps.
        let mut steps = u64::MAX;
        let mender = Mender::new(model, &mut rng, &mut steps);
        structure.complete(mender, &board, &mut tiles).ok()?;
        let Some(crossing) = &structure.crossing else {
            let gates = Vec::new();
            return Some(WholeMap { tiles, gates });
        };

        let mut map = unmended.clone();
        map.replace_variants(tiles);
        let mut bridger = Bridger {
            crossing,
            structure,
            method,
            context: &mut FillContext {
                revision: spec.revision,
                seed: environment.seed,
                ..FillContext::without_a_block(model, &structure.bounds, rng, u64::MAX)
            },
        };
        let gates = bridger.cross_whole_map(&board, &mut map, LONG_LEGS).ok()?;
        let tiles = map.variants;
        Some(WholeMap { tiles, gates })
    })
}
