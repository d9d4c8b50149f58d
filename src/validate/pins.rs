//! The proof that the world can grow around its pins.
//!
//! Under Wavefront a pin is a decided neighbour like any other, so pins need only fit each other.
//! Under Layered a block that fails keeps what it had, so the ground must hold them already.

mod groups;
mod join;

use groups::{Groups, Obstacle, Unproved};
use join::World;

use super::{recheck, structured};
use crate::{
    diagnostic::{Code, Finding, Findings, and_list},
    generate::{
        WorldSpec,
        grid::{CellPos, Slab, SparseGrid, Window},
        math::random::{Purpose, Rng},
        rules::{VariantId, bits},
        solve::{Board, Budget, Cell, Heuristics, Model, search},
        structure::Pin,
    },
    searches::causes,
    tileset::{Catalog, TileCell, WrittenPins},
};

const STEPS: u64 = 2_000_000_000;
const STEPS_PER_PIN_AND_WORD: u64 = 300_000;
const PINS_NAMED: usize = 3;

/// Puts the pins into the spec, in place of any that were there, or reports why not.
pub(super) fn prove(
    pins: &WrittenPins,
    spec: &mut WorldSpec,
    catalog: &Catalog,
    findings: &mut Findings,
) {
    let rules = &spec.model.rules;
    for (&cell, pin) in &pins.0 {
        let [width, depth, _] = catalog.variants[usize::from(pin.choices[0])]
            .tile_cell
            .size
            .map(i64::from);
        if !(spec.structure.bounds.contains(cell.x, cell.y)
            && spec
                .structure
                .bounds
                .contains(cell.x + width - 1, cell.y + depth - 1))
        {
            findings.error(
                Code::PinUnjoined,
                &pin.place,
                format!(
                    "{} reaches beyond the `bounds`",
                    pin.describe(cell, catalog)
                ),
                "move it inside; the bounds begin at cell (0, 0)",
            );
            continue;
        }
        let column = spec.slab(Window::at(cell, 1));
        let level = column.index(cell);
        let can_stand = |level| {
            pin.choices
                .iter()
                .any(|&variant| bits::contains(rules.on_level(level), variant.into()))
        };
        if !level.is_some_and(can_stand) {
            let (problem, remedy) = if (0..rules.level_count()).any(can_stand) {
                (
                    "cannot stand on that level",
                    "pin it on a level that has room for all that goes under and over it",
                )
            } else {
                (
                    "can never appear in an endless world",
                    "give that tile a neighbour on every side, or pin another",
                )
            };
            let message = format!("{} {problem}", pin.describe(cell, catalog));
            let mut finding = Finding::error(Code::PinUnjoined, &pin.place, message, remedy);
            let levels = (0..rules.level_count()).filter(|&level| can_stand(level));
            let levels = and_list(levels.map(|level| column.cell(level).level.to_string()));
            if !levels.is_empty() {
                finding = finding.with_note(format!(
                    "in this column, whose bottom is level {}, it can stand on {levels}",
                    column.floor(0)
                ));
            }
            findings.push(finding.with_tiles([pin.name(catalog)]));
        }
    }
    for count in &spec.structure.counts {
        let counted = Vec::from_iter(pins.0.iter().filter(|(_, pin)| {
            pin.choices
                .iter()
                .all(|&variant| bits::contains(&count.variants, variant.into()))
        }));
        if let Some(&(&cell, pin)) = counted.get(count.most as usize) {
            findings.error(
                Code::PinUnjoined,
                &pin.place,
                format!(
                    "{} is one of {} pins of a tile that may appear only {count}",
                    pin.describe(cell, catalog),
                    counted.len()
                ),
                "pin fewer, or raise the count",
            );
        }
    }
    let causes = [
        Code::PinUnjoined,
        Code::PinClash,
        Code::UnknownTile,
        Code::Limit,
    ];
    if pins.0.is_empty() || causes.into_iter().any(|code| findings.has_error(code)) {
        return;
    }
    let mut steps =
        STEPS + (pins.0.len() * rules.levels().sets.concat().len()) as u64 * STEPS_PER_PIN_AND_WORD;
    let settled = match &mut spec.passes {
        Some(_) if spec.structure.bounds.is_finite() => {
            structured::with_pins(spec, pins).map_err(|blamed| {
                Obstacle::Unjoined.of(if blamed.is_empty() {
                    pins.0.keys().copied().collect()
                } else {
                    blamed
                })
            })
        }
        Some(passes) => join::to_ground(
            World {
                model: &spec.model,
                structure: &spec.structure,
            },
            passes,
            pins,
            &mut steps,
        ),
        None => settle(&spec.model, pins, &mut steps),
    };
    let proved = settled.and_then(|variants| {
        let pin = |(cell, &variant)| {
            (
                cell,
                Pin {
                    variant,
                    pose: pins.0[&cell].pose,
                },
            )
        };
        spec.pins = variants.sorted().into_iter().map(pin).collect();
        // The search is intricate, so its word is not taken.
        if recheck::pins_fit(spec) {
            Ok(())
        } else {
            Err(Obstacle::Unjoined.of(pins.0.keys().copied().collect()))
        }
    });
    if let Err(unproved) = proved {
        let mut finding = explain(&unproved, pins, catalog);
        if !spec.structure.networks.is_empty() {
            finding =
                finding.with_note("a pin that is part of a network needs a way to the rest of it");
        }
        if catalog
            .variants
            .iter()
            .any(|variant| variant.tile_cell != TileCell::WHOLE)
        {
            finding = finding
                .with_note("a big tile takes the cells to the north and the east of its pin too");
        }
        if !spec.structure.counts.is_empty() {
            finding = finding.with_note("pins count towards `counts`");
        }
        findings.push(finding);
    }
}

/// Chooses a variant for each pin so that they fit each other.
fn settle(
    model: &Model,
    pins: &WrittenPins,
    steps: &mut u64,
) -> Result<SparseGrid<VariantId>, Unproved> {
    let (mut settled, mut groups) = (SparseGrid::default(), Groups::new(pins));
    while let Some(cells) = groups.take_next() {
        if cells.iter().all(|cell| pins.0[cell].choices.len() == 1) {
            for &cell in &cells {
                settled.insert(cell, pins.0[&cell].choices[0]);
            }
            continue;
        }
        let window = groups::window(model, &cells, 0)?;
        let slab = Slab::flat(window, model.rules.level_count());
        let indexed = || {
            cells
                .iter()
                .filter_map(|&cell| Some((slab.index(cell)?, cell)))
        };
        let mut board = Board::over(slab.clone());
        board.cells.fill(Cell::Absent);
        for (index, cell) in indexed() {
            board.limit(index, &pins.0[&cell].choices);
        }
        let mut budget = Budget {
            backtracks: u64::MAX,
            steps: *steps,
        };
        let mut rng = Rng::new(0, Purpose::Repair, window.x, window.y);
        let Ok(solved) = search(model, &board, Heuristics::default(), &mut rng, &mut budget) else {
            let blamed = Vec::from_iter(
                causes(model, &board, &mut rng)
                    .into_iter()
                    .map(|index| slab.cell(index)),
            );
            return Err(Obstacle::Unjoined.of(if blamed.is_empty() { cells } else { blamed }));
        };
        *steps = budget.steps;
        for (index, cell) in indexed() {
            settled.insert(cell, solved.cells[index]);
        }
    }
    Ok(settled)
}

fn explain(
    Unproved { obstacle, cells }: &Unproved,
    pins: &WrittenPins,
    catalog: &Catalog,
) -> Finding {
    let named = &cells[..cells.len().min(PINS_NAMED)];
    let mut list = Vec::from_iter(
        named
            .iter()
            .map(|&cell| pins.0[&cell].describe(cell, catalog)),
    );
    if cells.len() > named.len() {
        list.push(format!("{} more", cells.len() - named.len()));
    }
    let (list, place) = (and_list(list), |cell: &CellPos| &pins.0[cell].place);
    let finding = match obstacle {
        Obstacle::Unjoined => Finding::error(
            Code::PinUnjoined,
            place(&named[0]),
            format!("no way was found to join the pinned {list} to the world"),
            "move pins further apart or by one cell, or add tiles that lead from these to the others",
        )
        .with_note(format!("the search changes tiles up to {} cells from a pin", join::MAX_RADIUS)),
        Obstacle::TooLarge(most) => Finding::error(
            Code::Limit,
            place(&named[0]),
            format!("the pinned {list} form one group whose rectangle is past the limit of {most} cells"),
            "leave wide gaps that split the group",
        ),
    };
    let labelled = (named[1..].iter()).fold(finding, |finding, cell| {
        finding.with_label(place(cell), "with this pin")
    });
    labelled.with_tiles(named.iter().map(|cell| pins.0[cell].name(catalog)))
}
