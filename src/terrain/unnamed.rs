//! What tiles do for a guide that does not name them: they decorate one terrain, or lead around it.

use std::sync::Arc;

use crate::generate::{
    grid::{Side, Window},
    math::random::{Purpose, Rng},
    rules::{Rules, VariantId, bits},
    solve::{Board, Budget, Heuristics, Model, search},
};

/// Adds to each class the variants that can cover no area and lead to no other class, such as a lone tree.
pub(super) fn add_decorations(rules: &Rules, classes: &mut [Vec<u64>]) {
    let mut left = rules.everything();
    for variant in classes.iter().flat_map(|class| bits::members(class)) {
        bits::remove(&mut left, variant);
    }
    while let Some(first) = { bits::members(&left).next() } {
        // The unnamed variants that hang together with this one, and all that those touch.
        bits::remove(&mut left, first);
        let (mut group, mut around, mut next) = (vec![first], vec![0; left.len()], 0);
        while let Some(&variant) = group.get(next) {
            for side in Side::COMPASS {
                bits::unite(&mut around, rules.allowed(variant, side));
            }
            let known = group.len();
            group.extend(bits::members(&around).filter(|&other| bits::contains(&left, other)));
            group[known..]
                .iter()
                .for_each(|&other| bits::remove(&mut left, other));
            next += 1;
        }
        let mut touched = classes
            .iter_mut()
            .filter(|class| bits::overlap(class, &around));
        if let (Some(class), None) = (touched.next(), touched.next())
            && !group.iter().any(|&variant| rules.tiles_the_plane(variant))
        {
            group
                .into_iter()
                .for_each(|variant| bits::insert(class, variant));
        }
    }
}

/// Whether a patch of `inner` can lie within `outer`, through whatever tiles it takes, such as cliffs.
pub(super) fn can_enclose(model: &Model, outer: &[u64], inner: &[u64]) -> bool {
    const SIDE: usize = 12;
    if !model.rules.is_flat() || bits::is_empty(outer) || bits::is_empty(inner) {
        return false;
    }
    let [outer, inner]: [Arc<[VariantId]>; 2] = [outer, inner].map(|set| {
        bits::members(set)
            .map(|variant| variant as VariantId)
            .collect()
    });
    let mut board = Board::open((SIDE, SIDE), 1, (false, false));
    for (cell, (x, y)) in board.slab.window.cells().enumerate() {
        if !Window::square(1, 1, SIDE - 2).contains(x, y) {
            board.limit(cell, &outer);
        } else if Window::square(SIDE as i64 / 2 - 1, SIDE as i64 / 2 - 1, 2).contains(x, y) {
            board.limit(cell, &inner);
        }
    }
    let mut budget = Budget {
        backtracks: 200,
        steps: 20_000_000,
    };
    search(
        model,
        &board,
        Heuristics::default(),
        &mut Rng::new(0, Purpose::Ground, 0, 0),
        &mut budget,
    )
    .is_ok()
}
