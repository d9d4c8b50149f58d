//! The entries of `tiles`.

use std::collections::HashMap;

use super::{Record, Studio, Value, levels, properties, rule};
use crate::{
    diagnostic::{Code, Findings, Place},
    grid::{Pose, Side},
    rules::Odds,
    tileset::{Art, Tile, expand::WrittenTile},
};

const FIELDS: &[&str] = &[
    "name",
    "neighbors",
    "sockets",
    "weight",
    "clump",
    "turn",
    "mirror",
    "poses",
    "levels",
    "class",
    "properties",
    "tags",
    "color",
    "index",
    "frames",
    "fps",
];

/// The tiles' names, and each one's place in the list.
pub(super) struct Names {
    pub in_order: Vec<Option<(String, Place)>>,
    pub numbers: HashMap<String, usize>,
}

/// What the tileset says for all its tiles.
#[derive(Clone, Copy)]
pub(super) struct Common {
    pub clump: f64,
    pub levels: Option<u32>,
}

/// Reads every tile, and returns them all unless a name or a rule is unclear.
pub(super) fn read_all(
    items: &[Value],
    common: Common,
    studio: &mut Studio,
    findings: &mut Findings,
) -> Option<Vec<WrittenTile>> {
    let records: Vec<_> = (items.iter())
        .map(|&item| Record::read(item, "a tile", FIELDS, findings))
        .collect();
    let names = read_names(&records, findings);
    let one_form = rule::check_one_form(records.iter().flatten(), findings);
    let tiles: Vec<_> = (records.iter().enumerate())
        .map(|(number, record)| read(record.as_ref()?, number, &names, common, studio, findings))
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
    common: Common,
    studio: &mut Studio,
    findings: &mut Findings,
) -> Option<WrittenTile> {
    let name = names.in_order[number].as_ref();
    let sides = if common.levels.is_some() {
        &Side::ALL[..]
    } else {
        &Side::COMPASS
    };
    let rule = rule::read(
        record,
        name.map(|(name, _)| &**name),
        (names, sides),
        findings,
    );
    let levels = record.get_or("levels", None, |own| {
        levels::read_for_tile(own, common.levels, findings).map(Some)
    });
    let poses = read_poses(record, &studio.art, findings);
    let class = record
        .get("class")
        .and_then(|class| class.text("a name", findings));
    let properties = record
        .get("properties")
        .and_then(|map| properties::read(map, findings));
    let weight = (record.get("weight")).and_then(|value| value.number(0.0..=f64::MAX, findings));
    let clump = read_clump(record, findings).unwrap_or(common.clump);
    let tags = record
        .get("tags")
        .and_then(|tags| read_tags(tags, findings));
    let looks = studio.looks(record, number, name.map(|(name, _)| &**name), findings);

    let (name, place) = name?.clone();
    let tags = tags.unwrap_or_default();
    Some(WrittenTile {
        tile: Tile {
            tags,
            class,
            levels: levels?,
            properties: properties.unwrap_or_default(),
            ..Tile::new(name, place)
        },
        rule: rule?,
        poses: poses?,
        weight: weight.unwrap_or(1.0),
        clump,
        looks,
    })
}

/// A tile's `poses`, or those that its `turn` and `mirror` give.
pub(super) fn read_poses(record: &Record, art: &Art, findings: &mut Findings) -> Option<Vec<Pose>> {
    let (mut poses, field) = match record.get("poses") {
        Some(list) => {
            for other in ["turn", "mirror"] {
                record.has_at_most_one(&["poses", other], Code::BadValue, findings);
            }
            let items = list.one_or_more(Code::BadValue, findings)?;
            let poses = Vec::from_iter(
                items
                    .iter()
                    .map(|item| Pose::new(item.whole(0..=7, findings)? as u8)),
            );
            (poses.into_iter().collect::<Option<Vec<_>>>()?, "poses")
        }
        None => {
            let [turn, mirror] =
                ["turn", "mirror"].map(|field| record.flag(field, false, findings));
            (Pose::allowed(turn?, mirror?).collect(), "turn")
        }
    };
    poses.sort();
    poses.dedup();
    if poses.iter().any(|pose| pose.turns() % 2 == 1) {
        art.check_can_turn(&record.key_place(field), findings);
    }
    Some(poses)
}

pub(super) fn read_clump(record: &Record, findings: &mut Findings) -> Option<f64> {
    record
        .get("clump")?
        .number(0.001..=Odds::MAX_CLUMP, findings)
}

fn read_tags(value: Value, findings: &mut Findings) -> Option<Vec<String>> {
    let tags = value.items("a list of tags in square brackets", findings)?;
    Some(
        tags.iter()
            .filter_map(|tag| tag.text("tags", findings))
            .collect(),
    )
}
