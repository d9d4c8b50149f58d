//! Pins under Wavefront, which need only fit each other.

use super::{
    PinFailure,
    groups::{self, PinGroups},
};
use crate::{
    generate::{
        grid::{CellPos, Slab, SparseGrid},
        math::random::{Purpose, Rng},
        rules::VariantId,
        solve::{Board, Budget, Cell, Heuristics, Model, search},
    },
    searches::causes,
    tileset::WrittenPins,
};

/// Chooses a variant for each pin, so that pins which touch fit each other.
pub(super) fn among_themselves(
    model: &Model,
    pins: &WrittenPins,
    steps: u64,
) -> Result<SparseGrid<VariantId>, PinFailure> {
    let mut settled = SparseGrid::default();
    let mut groups = PinGroups::new(pins);
    let mut steps_left = steps;
    while let Some(group) = groups.take_next() {
        // With nothing to choose, a group of any size needs no board. Reading has reported clashes.
        if group.iter().all(|cell| pins.0[cell].choices.len() == 1) {
            for cell in group {
                settled.insert(cell, pins.0[&cell].choices[0]);
            }
            continue;
        }
        for (cell, variant) in settle_group(model, pins, group, &mut steps_left)? {
            settled.insert(cell, variant);
        }
    }
    Ok(settled)
}

/// Solves a board that has only the cells of one group.
fn settle_group(
    model: &Model,
    pins: &WrittenPins,
    group: Vec<CellPos>,
    steps: &mut u64,
) -> Result<Vec<(CellPos, VariantId)>, PinFailure> {
    let window = groups::window_around(model, &group, 0)?;
    let mut board = Board::over(Slab::flat(window, model.rules.level_count()));
    board.cells.fill(Cell::Absent);
    let indices = groups::limit_to_pins(&mut board, pins, group.iter().copied());

    let mut rng = Rng::new(0, Purpose::Repair, window.x, window.y);
    let mut budget = Budget {
        backtracks: u64::MAX,
        steps: *steps,
    };
    let solved = search(model, &board, Heuristics::default(), &mut rng, &mut budget);
    *steps = budget.steps;
    match solved {
        Ok(solved) => {
            let with_variant = |(cell, index): (CellPos, usize)| (cell, solved.cells[index]);
            Ok(indices.into_iter().map(with_variant).collect())
        }
        Err(unsolved) if unsolved.is_impossible => {
            let blamed = causes(model, &board, &mut rng).into_iter();
            let blamed = blamed.map(|index| board.slab.cell(index)).collect();
            Err(PinFailure::unjoined(blamed, group))
        }
        Err(_) => Err(PinFailure::out_of_steps(group)),
    }
}
