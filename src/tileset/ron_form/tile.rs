//! The entries of `tiles`.

use std::{collections::HashMap, sync::Arc};

use super::{Record, Studio, Value, rule, rule::Rule};
use crate::{
    diagnostic::{Findings, Place},
    grid::Pose,
    tileset::{Look, Tile},
};

const FIELDS: &[&str] = &[
    "name",
    "neighbors",
    "sockets",
    "weight",
    "clump",
    "turn",
    "mirror",
    "tags",
    "color",
    "index",
    "frames",
    "fps",
];

pub(super) struct WrittenTile {
    pub tile: Tile,
    pub rule: Rule,
    pub poses: Vec<Pose>,
    pub weight: f64,
    pub clump: f64,
    pub looks: Arc<[Look]>,
}

/// The tiles' names, and each one's place in the list.
pub(super) struct Names {
    pub in_order: Vec<Option<(String, Place)>>,
    pub numbers: HashMap<String, usize>,
}

/// Reads every tile, and returns them all unless a name or a rule is unclear.
pub(super) fn read_all(
    items: &[Value],
    clump: f64,
    studio: &mut Studio,
    findings: &mut Findings,
) -> Option<Vec<WrittenTile>> {
    let records: Vec<_> = (items.iter())
        .map(|&item| Record::read(item, "a tile", FIELDS, findings))
        .collect();
    let names = read_names(&records, findings);
    let one_form = rule::check_one_form(records.iter().flatten(), findings);
    let tiles: Vec<_> = (records.iter().enumerate())
        .map(|(number, record)| read(record.as_ref()?, number, &names, clump, studio, findings))
        .collect();
    let all_distinct = names.numbers.len() == items.len();
    tiles
        .into_iter()
        .collect::<Option<_>>()
        .filter(|_| one_form && all_distinct)
}

fn read_names(records: &[Option<Record>], findings: &mut Findings) -> Names {
    let mut names = Names {
        in_order: Vec::new(),
        numbers: HashMap::new(),
    };
    for (number, record) in records.iter().enumerate() {
        let named = record
            .as_ref()
            .and_then(|record| read_name(record, findings));
        if let Some((name, place)) = &named {
            let first = *names.numbers.entry(name.clone()).or_insert(number);
            if let Some(Some((_, first))) = names.in_order.get(first) {
                findings.push(Tile::duplicate(name, place, first));
            }
        }
        names.in_order.push(named);
    }
    names
}

fn read_name(record: &Record, findings: &mut Findings) -> Option<(String, Place)> {
    let value = record.require("name", r#""grass""#, findings)?;
    let name = value.text("a name", findings)?;
    if name.is_empty() {
        return value.mismatch("a name of one letter or more", findings);
    }
    Some((name, value.place()))
}

fn read(
    record: &Record,
    number: usize,
    names: &Names,
    clump: f64,
    studio: &mut Studio,
    findings: &mut Findings,
) -> Option<WrittenTile> {
    let name = names.in_order[number].as_ref();
    let rule = rule::read(record, name.map(|(name, _)| &**name), names, findings);
    let mut flag = |field| match record.get(field) {
        Some(value) => value.flag(findings),
        None => (!record.is_misspelt(field)).then_some(false),
    };
    let (turn, mirror) = (flag("turn"), flag("mirror"));
    if turn == Some(true) {
        studio.check_can_turn(&record.key_place("turn"), findings);
    }
    let weight = (record.get("weight")).and_then(|value| value.number(0.0..=f64::MAX, findings));
    let clump = read_clump(record, findings).unwrap_or(clump);
    let tags = record
        .get("tags")
        .and_then(|tags| read_tags(tags, findings));
    let looks = studio.looks(record, number, name.map(|(name, _)| &**name), findings);

    let (name, place) = name?.clone();
    let tags = tags.unwrap_or_default();
    Some(WrittenTile {
        tile: Tile {
            tags,
            ..Tile::new(name, place)
        },
        rule: rule?,
        poses: Pose::allowed(turn?, mirror?).collect(),
        weight: weight.unwrap_or(1.0),
        clump,
        looks,
    })
}

pub(super) fn read_clump(record: &Record, findings: &mut Findings) -> Option<f64> {
    record.get("clump")?.number(0.001..=1000.0, findings)
}

fn read_tags(value: Value, findings: &mut Findings) -> Option<Vec<String>> {
    let tags = value.items("a list of tags in square brackets", findings)?;
    Some(
        tags.iter()
            .filter_map(|tag| tag.text("tags", findings))
            .collect(),
    )
}
