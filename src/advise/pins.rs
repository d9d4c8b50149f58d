//! Words why pins have no place in the world.
//!
//! Some faults show without a search, and are reported pin by pin. If the search then fails, one
//! finding names the pins that are to blame together.

use super::out_of_steps;
use crate::{
    diagnostic::{Code, Finding, Findings, and_list},
    generate::{
        WorldSpec,
        grid::{CellPos, Window},
        rules::{VariantId, bits},
        structure::Count,
    },
    plan::pins::{MAX_RADIUS, PinFailure, PinObstacle},
    tileset::{Catalog, TileCell, WrittenPin, WrittenPins},
};

/// A finding names up to this many pins, and counts the rest.
const PINS_NAMED: usize = 3;

/// Reports each pin that lies beyond the bounds or on a level where it cannot stand, and each count
/// that the pins alone exceed.
pub(crate) fn report_misplaced(
    pins: &WrittenPins,
    spec: &WorldSpec,
    catalog: &Catalog,
    findings: &mut Findings,
) {
    for (&cell, pin) in &pins.0 {
        let fault = beyond_bounds(cell, pin, spec, catalog)
            .or_else(|| on_wrong_level(cell, pin, spec, catalog));
        findings.extend(fault);
    }
    for count in &spec.structure.counts {
        findings.extend(past_count(count, pins, catalog));
    }
}

fn beyond_bounds(
    cell: CellPos,
    pin: &WrittenPin,
    spec: &WorldSpec,
    catalog: &Catalog,
) -> Option<Finding> {
    // A big tile is pinned by its south-west cell.
    let variant = &catalog.variants[usize::from(pin.choices[0])];
    let [width, depth, _] = variant.tile_cell.size.map(i64::from);
    let bounds = &spec.structure.bounds;
    if bounds.contains(cell.x, cell.y) && bounds.contains(cell.x + width - 1, cell.y + depth - 1) {
        return None;
    }
    Some(Finding::error(
        Code::PinUnjoined,
        &pin.place,
        format!(
            "{} reaches beyond the `bounds`",
            pin.describe(cell, catalog)
        ),
        "move it inside; the bounds begin at cell (0, 0)",
    ))
}

fn on_wrong_level(
    cell: CellPos,
    pin: &WrittenPin,
    spec: &WorldSpec,
    catalog: &Catalog,
) -> Option<Finding> {
    let rules = &spec.model.rules;
    let can_stand = |level: usize| {
        let is_on_level =
            |&variant: &VariantId| bits::contains(rules.on_level(level), variant.into());
        pin.choices.iter().any(is_on_level)
    };
    // Under a height map the rules count levels from the column's floor, and the author from 0.
    let column = spec.slab(Window::at(cell, 1));
    if column.index(cell).is_some_and(can_stand) {
        return None;
    }

    let name = pin.describe(cell, catalog);
    let good_levels = Vec::from_iter((0..rules.level_count()).filter(|&level| can_stand(level)));
    let finding = if good_levels.is_empty() {
        Finding::error(
            Code::PinUnjoined,
            &pin.place,
            format!("{name} can never appear in an endless world"),
            "give that tile a neighbour on every side, or pin another",
        )
    } else {
        let as_written = |&level: &usize| column.cell(level).level.to_string();
        Finding::error(
            Code::PinUnjoined,
            &pin.place,
            format!("{name} cannot stand on that level"),
            "pin it on a level that has room for all that goes under and over it",
        )
        .with_note(format!(
            "in this column, whose bottom is level {}, it can stand on {}",
            column.floor(0),
            and_list(good_levels.iter().map(as_written))
        ))
    };
    Some(finding.with_tiles([pin.name(catalog)]))
}

/// The error for the first pin that is one too many for a count.
fn past_count(count: &Count, pins: &WrittenPins, catalog: &Catalog) -> Option<Finding> {
    let is_counted = |&variant: &VariantId| bits::contains(&count.variants, variant.into());
    let mut counted = Vec::from_iter(&pins.0);
    counted.retain(|(_, pin)| pin.choices.iter().all(is_counted));
    let &(&cell, pin) = counted.get(count.most as usize)?;
    let message = format!(
        "{} is one of {} pins of a tile that may appear only {count}",
        pin.describe(cell, catalog),
        counted.len()
    );
    let remedy = "pin fewer, or raise the count";
    Some(Finding::error(
        Code::PinUnjoined,
        &pin.place,
        message,
        remedy,
    ))
}

/// The error for pins that the search did not put into `spec`.
pub(crate) fn refusal(
    failure: &PinFailure,
    pins: &WrittenPins,
    spec: &WorldSpec,
    catalog: &Catalog,
) -> Finding {
    let (named, unnamed) = failure.cells.split_at(failure.cells.len().min(PINS_NAMED));
    let mut names = Vec::from_iter(
        named
            .iter()
            .map(|&cell| pins.0[&cell].describe(cell, catalog)),
    );
    if !unnamed.is_empty() {
        names.push(format!("{} more", unnamed.len()));
    }
    let names = and_list(names);
    let place = &pins.0[&named[0]].place;

    let mut finding = match failure.obstacle {
        PinObstacle::Unjoined => Finding::error(
            Code::PinUnjoined,
            place,
            format!("no way was found to join the pinned {names} to the world"),
            "move pins further apart or by one cell, or add tiles that lead from these to the \
             others",
        )
        .with_note(format!(
            "the search changes tiles up to {MAX_RADIUS} cells from a pin"
        )),
        PinObstacle::OutOfSteps => out_of_steps(
            place,
            &format!("a way to join the pinned {names} to the world"),
            "pin fewer tiles, move pins further apart or by one cell, or pin the tiles that lead \
             from them to the rest",
        ),
        PinObstacle::TooLarge { most_columns } => Finding::error(
            Code::Limit,
            place,
            format!(
                "the pinned {names} form one group whose rectangle is past the limit of \
                 {most_columns} cells"
            ),
            "leave wide gaps that split the group",
        ),
    };
    for cell in &named[1..] {
        finding = finding.with_label(&pins.0[cell].place, "with this pin");
    }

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
    finding.with_tiles(named.iter().map(|cell| pins.0[cell].name(catalog)))
}
