//! Tiles that an author fixes in place.

use std::collections::{BTreeMap, btree_map::Entry};

use super::{Catalog, Stamp, TileIndex};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, SourceFile, quoted},
    generate::{
        grid::{CellPos, Pose, Side},
        rules::{Choices, Rules, bits},
    },
};

/// Each is checked and joined to the world at load time.
pub(crate) const MAX_PINS: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(crate) struct WrittenPin {
    /// Any one of these. Never empty.
    pub choices: Choices,
    pub pose: Option<Pose>,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenPins(pub BTreeMap<CellPos, WrittenPin>);

impl WrittenPin {
    pub fn name<'a>(&self, catalog: &'a Catalog) -> &'a str {
        catalog.tile_of(self.choices[0].into()).name()
    }

    /// Such as `"bend" (pose 1) at (3, 4)`.
    pub fn describe(&self, cell: CellPos, catalog: &Catalog) -> String {
        let name = quoted(self.name(catalog));
        match self.pose.map(Pose::number) {
            None | Some(0) => format!("{name} at {cell}"),
            Some(pose) => format!("{name} (pose {pose}) at {cell}"),
        }
    }
}

impl WrittenPins {
    pub fn add(
        &mut self,
        cell: CellPos,
        pin: WrittenPin,
        catalog: &Catalog,
        findings: &mut Findings,
    ) {
        if !cell.can_be_placed() {
            let message = "this pin lies past the limit of 10^18 cells from the origin";
            return findings.error(Code::Limit, &pin.place, message, "move it closer");
        }
        if self.0.len() >= MAX_PINS {
            let message = format!("the pinned cells are past the limit of {MAX_PINS}");
            return findings.error(Code::Limit, &pin.place, message, "pin fewer");
        }
        match self.0.entry(cell) {
            Entry::Vacant(free) => {
                free.insert(pin);
            }
            Entry::Occupied(taken) => {
                let first = taken.get();
                if (&first.choices, first.pose) != (&pin.choices, pin.pose) {
                    let message =
                        format!("cell {cell} is pinned twice, to different tiles or poses");
                    let finding =
                        Finding::error(Code::PinClash, &pin.place, message, "keep one of the two");
                    let names = [first, &pin].map(|pin| pin.name(catalog));
                    findings.push(
                        finding
                            .with_label(&first.place, "first pinned here")
                            .with_tiles(names),
                    );
                }
            }
        }
    }

    /// Adds pins from code. Findings point into a listing of them.
    pub fn add_stamp(&mut self, stamp: &Stamp, catalog: &Catalog, findings: &mut Findings) {
        let lines = stamp.0.iter().map(|(cell, (name, pose))| {
            let pose = pose.map_or(String::new(), |pose| format!(", pose: {pose}"));
            let level = match cell.level {
                0 => String::new(),
                level => format!(", level: {level}"),
            };
            format!(
                "(at: {}, tile: {}{pose}{level})\n",
                cell.with_level(0),
                quoted(name)
            )
        });
        let source = SourceFile::new("pins from code", lines.collect());
        let index = TileIndex::new(catalog);
        for ((&cell, &(ref name, pose)), line) in stamp.0.iter().zip(1..) {
            let place = source.place(source.line_bytes(line));
            if let Some(choices) = index.require(name, pose, &place, findings) {
                let pin = WrittenPin {
                    choices,
                    pose,
                    place,
                };
                self.add(cell, pin, catalog, findings);
            }
        }
    }

    /// Reports each two pins that touch and may not.
    pub fn report_clashes(&self, rules: &Rules, catalog: &Catalog, findings: &mut Findings) {
        for (&cell, pin) in &self.0 {
            for &side in rules.sides().iter().filter(|side| **side < side.opposite()) {
                let beside = rules.neighbor(cell, side);
                let clashes =
                    |other: &&WrittenPin| !may_touch(rules, &pin.choices, side, &other.choices);
                let Some(other) = self.0.get(&beside).filter(clashes) else {
                    continue;
                };
                let message = format!(
                    "the pinned {} may not have {} {}",
                    pin.describe(cell, catalog),
                    other.describe(beside, catalog),
                    side.beside_it()
                );
                let remedy = "change or turn one of the two, or leave a free cell between them";
                findings.push(
                    Finding::error(Code::PinClash, &pin.place, message, remedy)
                        .with_label(&other.place, format!("the pin {}", side.beside_it()))
                        .with_tiles([pin, other].map(|pin| pin.name(catalog))),
                );
            }
        }
    }
}

/// Whether one of `others` may stand on `side` of one of `own`.
pub(crate) fn may_touch(rules: &Rules, own: &[u16], side: Side, others: &[u16]) -> bool {
    own.iter().any(|&variant| {
        let allowed = rules.allowed(variant.into(), side);
        others
            .iter()
            .any(|&other| bits::contains(allowed, other.into()))
    })
}
