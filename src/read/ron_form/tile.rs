//! The entries of `tiles`.

use std::collections::HashMap;

use super::{LooksReader, big_tile, levels, properties, rule};
use crate::{
    diagnostic::{Code, Findings, Place, and_list, quoted},
    generate::{grid::Side, rules::VariantWeight},
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{Tile, TileCell, WrittenTile, WrittenTileCell},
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
    "size",
    "model",
    "closed",
    "before",
    "after",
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
    pub has_moments: bool,
    /// How many labels a socket has in the imported tiles, if there are any.
    pub imported_labels: Option<usize>,
}

/// Reads every tile, and returns them all unless a name or a rule is unclear.
pub(super) fn read_all(
    items: &[Value],
    common: Common,
    looks_reader: &mut LooksReader,
    findings: &mut Findings,
) -> Option<Vec<WrittenTile>> {
    let records: Vec<_> = (items.iter())
        .map(|&item| Record::read(item, "a tile", FIELDS, findings))
        .collect();
    let names = read_names(&records, findings);
    let one_form = rule::check_one_form(records.iter().flatten(), findings);
    big_tile::check_cells(records.iter().flatten(), common.levels, findings)?;
    let socket_lengths = big_tile::socket_lengths(records.iter().flatten(), common);
    let tiles: Vec<_> = (records.iter().enumerate())
        .map(|(number, record)| {
            read(
                record.as_ref()?,
                number,
                &names,
                common,
                &socket_lengths,
                looks_reader,
                findings,
            )
        })
        .collect();
    let all_distinct = names.numbers.len() == items.len();
    if !one_form || !all_distinct {
        return None;
    }
    tiles.into_iter().collect()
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
    socket_lengths: &[usize],
    looks_reader: &mut LooksReader,
    findings: &mut Findings,
) -> Option<WrittenTile> {
    let name = names.in_order[number].as_ref();
    let sides = if common.levels.is_some() {
        &Side::ALL[..]
    } else {
        &Side::COMPASS
    };
    let size = record.get_or("size", [1; 3], |size| {
        big_tile::read_size(size, common.levels, findings)
    })?;
    let cell_sockets = match record.get("sockets").filter(|_| size != [1; 3]) {
        Some(sockets) if record.get("neighbors").is_none() => Some(big_tile::read_sockets(
            sockets,
            size,
            sides,
            socket_lengths,
            common,
            findings,
        )?),
        _ => None,
    };
    let rule = match &cell_sockets {
        Some(sockets) => Some(big_tile::rule_of(
            sockets,
            TileCell {
                offset: [0; 3],
                size,
            },
        )),
        None => rule::read(
            record,
            name.map(|(name, _)| &**name),
            names,
            sides,
            findings,
        ),
    };
    let rule = rule
        .and_then(|rule| rule::add_time(rule, record, number, names, common.has_moments, findings));
    if common.has_moments && size != [1; 3] {
        findings.error(
            Code::BadValue,
            &record.key_place("size"),
            "a world with moments has no big tiles",
            "write a tile for each of its cells",
        );
        return None;
    }
    let closed = record.get_or("closed", Vec::new(), |list| {
        read_sides(list, sides, findings)
    });
    let levels = record.get_or("levels", None, |own| {
        levels::read_for_tile(own, common.levels, findings).map(Some)
    });
    let poses = fields::read_poses(record, &looks_reader.art, findings);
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
    let looks = looks_reader.looks(record, number, name.map(|(name, _)| &**name), findings);

    let mut tile_cells = Vec::new();
    for tile_cell in TileCell::all(size).filter(|_| size != [1; 3]) {
        let rule = cell_sockets
            .as_ref()
            .map(|sockets| big_tile::rule_of(sockets, tile_cell))
            .or(rule.clone())?;
        tile_cells.push(WrittenTileCell {
            tile_cell,
            rule,
            looks: looks_reader.of_piece(&looks, tile_cell, record, findings),
        });
    }
    let (name, place) = name?.clone();
    let tags = tags.unwrap_or_default();
    Some(WrittenTile {
        tile: Tile {
            tags,
            class,
            levels: levels?,
            closed: closed?,
            properties: properties.unwrap_or_default(),
            ..Tile::new(name, place)
        },
        rule: rule?,
        poses: poses?,
        weight: weight.unwrap_or(1.0),
        clump,
        looks,
        tile_cells,
    })
}

pub(super) fn read_clump(record: &Record, findings: &mut Findings) -> Option<f64> {
    record
        .get("clump")?
        .number(0.001..=VariantWeight::MAX_CLUMP, findings)
}

fn read_sides(value: Value, sides: &[Side], findings: &mut Findings) -> Option<Vec<Side>> {
    let side = |item: Value| {
        let name = item.text("sides", findings)?;
        sides
            .iter()
            .copied()
            .find(|side| side.name() == name)
            .or_else(|| {
                item.mismatch(
                    &format!(
                        "the sides {}",
                        and_list(sides.iter().map(|side| quoted(side.name())))
                    ),
                    findings,
                )
            })
    };
    all_or_none(
        value
            .one_or_more(Code::EmptyList, &mut Findings::default())
            .unwrap_or_default()
            .into_iter()
            .map(side),
    )
}

fn read_tags(value: Value, findings: &mut Findings) -> Option<Vec<String>> {
    let tags = value.items("a list of tags in square brackets", findings)?;
    Some(
        tags.iter()
            .filter_map(|tag| tag.text("tags", findings))
            .collect(),
    )
}
