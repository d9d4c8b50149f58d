//! The last pass over Layered land, which replaces tiles of weight 0 where another fits.
//!
//! A solved block has none such, but a line between blocks was drawn beside other neighbours, and
//! the ground knows nothing of biomes.

use crate::generate::{
    Environment,
    environment::Conditions,
    grid::{Location, Window},
    math::random::{Purpose, Rng},
    rules::{Patch, VariantId, bits},
    structure::Structure,
};

/// The tiles over the window of some conditions. `top_layer` gives any window as the layers leave it.
///
/// One replacement can make room for the next. Each pass takes the cells of one colour of a
/// chessboard, so a cell depends on none that is further away than there are passes.
pub(super) fn without_zero_weights(
    environment: &Environment,
    conditions: &Conditions,
    top_pass: impl Fn(Window) -> Patch,
) -> Patch {
    let window = conditions.slab.window;
    let patch = top_pass(window);
    if unwanted(&patch, conditions).is_empty() {
        return patch;
    }
    let rounds = environment.spec.revision.zero_weight_rounds;
    let wider = window.grown(rounds);
    let (mut patch, conditions) = (top_pass(wider), environment.conditions(wider));
    let mut left = unwanted(&patch, &conditions);
    for round in 0..rounds {
        left.retain(|&index| {
            let cell = conditions.slab.cell(index);
            let color = (cell.x + cell.y + i64::from(cell.level)).rem_euclid(2) as usize;
            if color == round % 2
                && let Some(variant) = replacement(environment, &conditions, &patch, index)
            {
                patch.cells[index] = variant;
                return false;
            }
            true
        });
    }
    patch.cut(window.seen_from(wider))
}

/// The cells that have a tile of weight 0 and no pin.
fn unwanted(patch: &Patch, conditions: &Conditions) -> Vec<usize> {
    let Some(map) = &conditions.weights else {
        return Vec::new();
    };
    let cells = patch.cells.iter().enumerate();
    let mut is_unwanted =
        Vec::from_iter(cells.map(|(cell, &variant)| map.at(cell).is_zero(variant)));
    for &pin in &conditions.pinned {
        is_unwanted[pin] = false;
    }
    (0..is_unwanted.len())
        .filter(|&cell| is_unwanted[cell])
        .collect()
}

/// A variant of some weight that fits between a cell's neighbours.
fn replacement(
    environment: &Environment,
    conditions: &Conditions,
    patch: &Patch,
    index: usize,
) -> Option<VariantId> {
    let (slab, map) = (&conditions.slab, conditions.weights.as_ref()?);
    let (cell, rules) = (slab.cell(index), &environment.spec.model.rules);
    let Structure {
        networks, bounds, ..
    } = &environment.spec.structure;
    if !bounds.contains(cell.x, cell.y) {
        return None;
    }
    let (mut open, mut neighbors) = (rules.drawable(index % slab.levels).into_owned(), Vec::new());
    for set in bounds.limits(cell) {
        bits::intersect(&mut open, set);
    }
    // With the same strands, every way through the cell stays as it is.
    for network in networks {
        bits::intersect(
            &mut open,
            &bits::those(rules.variants(), |variant| {
                // Most are empty, which is slow in the `memcmp` that `==` calls.
                network
                    .strands(variant as VariantId)
                    .iter()
                    .eq(network.strands(patch.cells[index]))
            }),
        );
    }
    for &side in rules
        .sides()
        .iter()
        .filter(|&&side| bounds.contains(cell.neighbor(side).x, cell.neighbor(side).y))
    {
        let neighbor = match rules.beside(slab, index, side) {
            Location::Cell(other) => Some(patch.cells[other]),
            Location::Outside => return None,
            // Up and down, the level's set says it all.
            _ if side.rise() != 0 => None,
            beyond => rules.fill(beyond),
        };
        if let Some(neighbor) = neighbor {
            bits::intersect(&mut open, rules.allowed(neighbor.into(), side.opposite()));
            neighbors.push(neighbor);
        }
    }
    let mut rng = Rng::at(environment.seed, Purpose::ZeroWeights, cell);
    let drawn = map.draw(index, &open, &neighbors, &mut rng)?;
    (!map.at(index).is_zero(drawn)).then_some(drawn)
}
