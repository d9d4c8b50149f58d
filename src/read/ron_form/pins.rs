//! `pins` and `stamps`.

use std::{collections::HashMap, ops::RangeInclusive};

use super::ground::read_cell;
use crate::{
    diagnostic::{Code, Findings, quoted},
    generate::grid::{CellPos, Pose},
    read::syntax::{Record, Value, all_or_none},
    tileset::{Catalog, Content, MAX_PINS, TileIndex, WrittenPin, WrittenPins},
};

const ROWS: &str = r#"rows of equal length, north first, such as `[["a", ("b", 1)], ["a", None]]`"#;
/// In a row of characters, these leave a cell free.
const FREE: [char; 2] = [' ', '.'];

type Legend = HashMap<char, Option<WrittenPin>>;

struct Reader<'a> {
    catalog: &'a Catalog,
    index: TileIndex<'a>,
    levels: RangeInclusive<i32>,
    moments: u32,
    pins: WrittenPins,
    findings: &'a mut Findings,
}

pub(super) fn read(root: &Record, content: &Content, findings: &mut Findings) -> WrittenPins {
    let [pins, stamps] = ["pins", "stamps"].map(|field| {
        let items = root
            .get(field)
            .and_then(|list| list.items("a list in square brackets", findings));
        items.unwrap_or_default()
    });
    if pins.is_empty() && stamps.is_empty() {
        return WrittenPins::default();
    }
    let mut reader = Reader {
        catalog: &content.catalog,
        index: TileIndex::new(&content.catalog),
        // Under a height map, half of the columns near a pin start one level down.
        levels: -i32::from(content.height_spec.is_some())
            ..=content.rules.levels_in_space() as i32 - 1,
        moments: content.rules.moments() as u32,
        pins: WrittenPins::default(),
        findings,
    };
    for pin in pins {
        reader.pin(pin);
    }
    for stamp in stamps {
        reader.stamp(stamp);
    }
    let pins = reader.pins;
    pins.report_clashes(&content.rules, &content.catalog, findings);
    pins
}

/// The `rows` and `legend` of a landmark, as pins from cell (0, 0).
pub(super) fn read_rows(
    record: &Record,
    content: &Content,
    findings: &mut Findings,
) -> Option<WrittenPins> {
    let mut reader = Reader {
        catalog: &content.catalog,
        index: TileIndex::new(&content.catalog),
        levels: 0..=0,
        moments: 1,
        pins: WrittenPins::default(),
        findings,
    };
    reader.rows(record, Some(CellPos::default()))?;
    let pins = reader.pins;
    pins.report_clashes(&content.rules, &content.catalog, findings);
    Some(pins)
}

impl Reader<'_> {
    fn pin(&mut self, value: Value) -> Option<()> {
        let findings = &mut *self.findings;
        let record = Record::read(
            value,
            "a pin",
            &["at", "tile", "pose", "level", "moment"],
            findings,
        )?;
        let cell = read_position(&record, &self.levels, self.moments, findings);
        let pose = record.get_or("pose", 0, |pose| pose.whole(0..=7, findings));
        let names = record.require("tile", r#""grass""#, findings)?;
        let names = names.one_or_more(Code::EmptyList, findings)?;
        let pose = Some(Pose::new(pose? as u8)?);
        let found = names.iter().map(|name| {
            let text = name.text("tile names", findings)?;
            self.index.require(&text, pose, &name.place(), findings)
        });
        let found: Option<Vec<_>> = all_or_none(found);
        let mut choices = found?.concat();
        choices.sort_unstable();
        choices.dedup();
        let (choices, place) = (choices.into(), record.place);
        let pin = WrittenPin {
            choices,
            pose,
            place,
        };
        self.pins.add(cell?, pin, self.catalog, findings);
        Some(())
    }

    fn stamp(&mut self, value: Value) -> Option<()> {
        let fields = &["at", "rows", "legend", "level", "moment"];
        let record = Record::read(value, "a stamp", fields, self.findings)?;
        let corner = read_position(&record, &self.levels, self.moments, self.findings);
        self.rows(&record, corner)
    }

    fn rows(&mut self, record: &Record, corner: Option<CellPos>) -> Option<()> {
        let legend = record.get_or("legend", Legend::new(), |legend| self.legend(legend))?;
        let rows = record.require("rows", r#"[["grass", "grass"]]"#, self.findings)?;
        let mut width = None;
        for (row, y) in rows.items(ROWS, self.findings)?.into_iter().rev().zip(0..) {
            let pins = if row.is_list() {
                self.row_of_names(row)?
            } else {
                self.row_of_characters(row, &legend)?
            };
            if *width.get_or_insert(pins.len()) != pins.len() {
                return row.mismatch("rows of equal length", self.findings);
            }
            for (pin, x) in pins.into_iter().zip(0..) {
                if let Some((corner, pin)) = corner.zip(pin) {
                    let cell = CellPos::new(corner.x.saturating_add(x), corner.y.saturating_add(y));
                    self.pins.add(
                        cell.with_level(corner.level),
                        pin,
                        self.catalog,
                        self.findings,
                    );
                }
            }
        }
        Some(())
    }

    fn legend(&mut self, value: Value) -> Option<Legend> {
        let expected =
            r#"a map from characters to tiles, such as `{"g": "grass", "b": ("bend", 1)}`"#;
        let mut legend = Legend::new();
        for (key, place, tile) in value.entries(expected, self.findings)? {
            let pin = self.named(tile);
            match key.parse() {
                Ok(character) => {
                    legend.insert(character, pin);
                }
                Err(_) => self.findings.error(
                    Code::BadValue,
                    &place,
                    format!(
                        "a key of `legend` is one character, but this is {}",
                        quoted(&key)
                    ),
                    "use one letter, digit or sign",
                ),
            }
        }
        Some(legend)
    }

    fn row_of_names(&mut self, row: Value) -> Option<Vec<Option<WrittenPin>>> {
        let items = row.items(ROWS, self.findings)?;
        Some(items.into_iter().map(|item| self.named(item)).collect())
    }

    fn row_of_characters(
        &mut self,
        row: Value,
        legend: &Legend,
    ) -> Option<Vec<Option<WrittenPin>>> {
        let text: String = row.parse().or_else(|| row.mismatch(ROWS, self.findings))?;
        if text.len() > MAX_PINS {
            let message = format!("this row is past the limit of {MAX_PINS} cells");
            self.findings
                .error(Code::Limit, &row.place(), message, "use fewer");
            return None;
        }
        let pin = |(at, character): (usize, char)| {
            let place = row.place_in_text(&text, at..at + character.len_utf8());
            if !legend.contains_key(&character) && !FREE.contains(&character) {
                let key = quoted(&character.to_string());
                let remedy = format!(
                    "add it, as in `legend: {{{key}: \"grass\"}}`, or write `.` for a free cell"
                );
                let message = format!("{key} is not in the stamp's `legend`");
                self.findings
                    .error(Code::UnknownTile, &place, message, remedy);
            }
            let pin = legend.get(&character)?.clone()?;
            Some(WrittenPin { place, ..pin })
        };
        Some(text.char_indices().map(pin).collect())
    }

    /// `None` for a free cell too.
    fn named(&mut self, value: Value) -> Option<WrittenPin> {
        if value.is_none() {
            return None;
        }
        let (name, pose) = read_cell(value, self.findings)?;
        let (pose, place) = (Some(pose), value.place());
        let choices = self.index.require(&name, pose, &place, self.findings)?;
        Some(WrittenPin {
            choices,
            pose,
            place,
        })
    }
}

fn read_position(
    record: &Record,
    levels: &RangeInclusive<i32>,
    moments: u32,
    findings: &mut Findings,
) -> Option<CellPos> {
    let level = record.get_or("level", 0, |level| {
        let expected = match (levels.start(), levels.end()) {
            (0, 0) => "0, the only level of this tileset".into(),
            (bottom, top) => format!("a whole number from {bottom} to {top}"),
        };
        (level.parse().filter(|level| levels.contains(level)))
            .or_else(|| level.mismatch(&expected, findings))
    });
    let moment = record.get_or("moment", 0, |moment| {
        moment.whole(0..=moments - 1, findings)
    });
    let at = record.require("at", "(0, 0)", findings)?;
    let expected = "two whole numbers, such as `(3, -4)`";
    let (x, y) = at.parse().or_else(|| at.mismatch(expected, findings))?;
    Some(CellPos::new(x, y).with_level(level? + moment? as i32))
}
