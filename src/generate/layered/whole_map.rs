//! The last pass over a finite map, which gives it one of each network, and its counts.

use crate::generate::{
    Environment, WorldSpec,
    environment::Conditions,
    math::random::{Purpose, Rng},
    rules::Patch,
    solve::{Board, Cell},
    structure::Mender,
};

const ATTEMPTS: i64 = 3;

/// `None` if no attempt succeeds. The map is then the ground, which is proved to keep them.
pub(super) fn complete(environment: &Environment, all: &Conditions, free: Patch) -> Option<Patch> {
    let WorldSpec {
        model, structure, ..
    } = &*environment.spec;
    let mut board = Board {
        weights: all.weights.clone(),
        ..Board::over(all.slab.clone())
    };
    for &pin in &all.pinned {
        board.cells[pin] = Cell::Fixed(free.cells[pin]);
    }
    structure.bounds.confine(&mut board, &model.rules);
    (0..ATTEMPTS).find_map(|attempt| {
        let (mut map, mut rng) = (
            free.clone(),
            Rng::new(environment.seed, Purpose::WholeMap, attempt, 0),
        );
        structure
            .complete(
                Mender::new(model, &mut rng, &mut { u64::MAX }),
                &board,
                &mut map,
            )
            .ok()?;
        Some(map)
    })
}
