//! Tiles with a `size`.

use super::{Common, LooksReader, rule, tile};
use crate::{
    diagnostic::{Code, Findings, Place},
    generate::{grid::Side, rules::MAX_VARIANTS},
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{Content, Rule, Socket, Tile, TileCell, Written, add_big_tiles},
};

/// For each side, one socket for all its cells, or one for each: clockwise, and then level by level.
pub(super) type CellSockets = Vec<Vec<(Socket, Place)>>;

pub(super) fn read_size(
    value: Value,
    levels: Option<u32>,
    findings: &mut Findings,
) -> Option<[u8; 3]> {
    let expected = if levels.is_some() {
        "cells to the east, to the north and upward, such as `(3, 2)` or `(3, 2, 2)`"
    } else {
        "cells to the east and to the north, such as `(3, 2)`"
    };
    let items = value.items(expected, findings)?;
    if !(2..=2 + usize::from(levels.is_some())).contains(&items.len()) {
        return value.mismatch(expected, findings);
    }
    let mut size = [1; 3];
    for ((length, item), most) in size.iter_mut().zip(items).zip([
        TileCell::MAX_SIDE,
        TileCell::MAX_SIDE,
        levels.unwrap_or(1),
    ]) {
        *length = item.whole(1..=most, findings)? as u8;
    }
    Some(size)
}

/// Each cell is a variant, and they are counted before any is made. `None` if they are too many.
pub(super) fn check_cells<'a>(
    tiles: impl Iterator<Item = &'a Record<'a>>,
    levels: Option<u32>,
    findings: &mut Findings,
) -> Option<()> {
    let mut cells = 0;
    for value in tiles.filter_map(|tile| tile.get("size")) {
        let size = read_size(value, levels, &mut Findings::default()).unwrap_or_default();
        cells += size.into_iter().map(usize::from).product::<usize>();
        if cells > MAX_VARIANTS {
            let message = format!(
                "this takes the cells of big tiles past the limit of {MAX_VARIANTS} variants"
            );
            findings.error(
                Code::Limit,
                &value.place(),
                message,
                "use fewer or smaller big tiles",
            );
            return None;
        }
    }
    Some(())
}

/// How many labels the sockets of tiles of one cell have.
pub(super) fn socket_lengths<'a>(
    tiles: impl Iterator<Item = &'a Record<'a>> + Clone,
    common: Common,
) -> Vec<usize> {
    if tiles.clone().all(|tile| tile.get("size").is_none()) {
        return Vec::new();
    }
    let sides = tiles
        .filter(|tile| tile.get("size").is_none())
        .filter_map(|tile| tile.get("sockets")?.fields())
        .flatten();
    sides
        .filter_map(|(_, socket)| Some(socket.parse::<Vec<String>>()?.len()))
        .chain(common.imported_labels)
        .collect()
}

/// A list has a socket for each cell, unless it is as long as the sockets of other tiles, which have several labels.
pub(super) fn read_sockets(
    value: Value,
    size: [u8; 3],
    sides: &[Side],
    socket_lengths: &[usize],
    common: Common,
    findings: &mut Findings,
) -> Option<CellSockets> {
    let read_one = |side: Side, value: Value, findings: &mut Findings| {
        let (mut socket, place) = fields::read_socket(side, value, findings)?;
        if let ([only], Some(length)) = (&socket.labels[..], common.imported_labels) {
            socket = Socket::new(vec![only.clone(); length].into());
        }
        Some((socket, place))
    };
    rule::per_side(
        value,
        sides,
        "a set of sockets",
        r#""grass""#,
        findings,
        |side, value, findings| {
            let is_one = value
                .parse::<Vec<String>>()
                .is_some_and(|labels| socket_lengths.contains(&labels.len()));
            if side.rise() != 0 || !value.is_list() || is_one {
                return Some(vec![read_one(side, value, findings)?]);
            }
            let (items, along) = (
                value.one_or_more(Code::EmptyList, findings)?,
                length_of(side, size),
            );
            if ![1, along, along * usize::from(size[2])].contains(&items.len()) {
                let on_all_levels = if size[2] > 1 {
                    format!(", or {} for all its levels", along * usize::from(size[2]))
                } else {
                    String::new()
                };
                return value.mismatch(&format!("one socket, or a list of {along} with one for each cell of this side{on_all_levels}"), findings);
            }
            all_or_none(items.into_iter().map(|item| read_one(side, item, findings)))
        },
    )
}

fn length_of(side: Side, size: [u8; 3]) -> usize {
    size[usize::from(matches!(side, Side::East | Side::West))].into()
}

pub(super) fn rule_of(sockets: &CellSockets, tile_cell: TileCell) -> Rule {
    let ([x, y, level], [width, height, _]) = (
        tile_cell.offset.map(usize::from),
        tile_cell.size.map(usize::from),
    );
    let on = |(side, own): (Side, &Vec<(Socket, Place)>)| {
        let along = match side {
            Side::North => x,
            Side::East => height - 1 - y,
            Side::South => width - 1 - x,
            _ => y,
        };
        // A door is on the edge alone, so inner sides repeat the first socket.
        let index = if tile_cell.beside(side).is_some() {
            0
        } else {
            level * length_of(side, tile_cell.size) + along
        };
        own[index % own.len()].clone()
    };
    Rule::Sockets(Side::ALL.into_iter().zip(sockets).map(on).collect())
}

/// The entries of `tiles` in a file with `from`. Only big tiles may be there.
pub(super) fn beside_import<'a>(root: &Record<'a>, findings: &mut Findings) -> Vec<Value<'a>> {
    let items = root
        .get("tiles")
        .and_then(|list| list.items("a list", &mut Findings::default()))
        .unwrap_or_default();
    let has = |item: &Value, field: &str| {
        item.fields()
            .is_some_and(|fields| fields.iter().any(|(name, _)| *name == field))
    };
    if !items.is_empty()
        && items
            .iter()
            .all(|item| has(item, "size") && has(item, "sockets"))
    {
        return items;
    }
    root.has_at_most_one(&["from", "tiles"], Code::MixedRules, findings);
    Vec::new()
}

pub(super) fn add_to_import(
    root: &Record,
    items: &[Value],
    clump: f64,
    content: &mut Content,
    findings: &mut Findings,
) -> Option<()> {
    // Its sockets may be six, and its air is not in them.
    if content.catalog.art.models.is_some() {
        let message = "big tiles cannot be added to imported models";
        let remedy = "take the kit over with `wfc-chunk check --ron`, and add them to that file";
        findings.error(Code::MixedRules, &root.key_place("tiles"), message, remedy);
        return None;
    }
    let Written::Sockets(sockets) = &content.written else {
        let message = "big tiles join imported ones by sockets, and these have none";
        findings.error(
            Code::MixedRules,
            &root.key_place("tiles"),
            message,
            "import a Wang set, or paint the big tile into the map or the sample",
        );
        return None;
    };
    let common = Common {
        clump,
        levels: None,
        has_moments: false,
        imported_labels: Some(sockets.socket(0, Side::North).labels.len()),
    };
    let mut looks_reader = LooksReader::beside_import(content.catalog.art.clone());
    let tiles = tile::read_all(items, common, &mut looks_reader, findings)?;
    for Tile { name, place, .. } in tiles.iter().map(|written| &written.tile) {
        if let Some(first) = content
            .catalog
            .tiles
            .iter()
            .find(|first| first.name == *name)
        {
            findings.push(Tile::duplicate(name, place, &first.place));
        }
    }
    add_big_tiles(content, tiles, looks_reader.art, findings)
}
