//! A tile's `neighbors` or `sockets`.

use std::sync::Arc;

use super::tile::Names;
use crate::{
    diagnostic::{Code, Finding, Findings, quoted},
    generate::grid::Side,
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{List, Rule, Socket, Tile},
};

pub(super) fn read(
    tile: &Record,
    name: Option<&str>,
    names: &Names,
    sides: &[Side],
    findings: &mut Findings,
) -> Option<Rule> {
    if !tile.has_at_most_one(&["neighbors", "sockets"], Code::MixedRules, findings) {
        return None;
    }
    if let Some(sockets) = tile.get("sockets") {
        return per_side(
            sockets,
            sides,
            "a set of sockets",
            r#""grass""#,
            findings,
            fields::read_socket,
        )
        .map(Rule::Sockets);
    }
    let Some(lists) = tile.get("neighbors") else {
        if !tile.is_misspelt("neighbors") && !tile.is_misspelt("sockets") {
            let finding = Finding::error(
                Code::MissingField,
                &tile.place,
                "a tile needs `neighbors` or `sockets`",
                r#"say what may stand beside it, as in `neighbors: ["grass"]`"#,
            );
            findings.push(finding.with_tiles(name));
        }
        return None;
    };
    let read = |list: Value, findings: &mut Findings| read_list(list, name, names, findings);
    if lists.is_list() {
        read(lists, findings).map(|list| Rule::Lists(vec![list; sides.len()]))
    } else if lists.fields().is_some() {
        per_side(
            lists,
            sides,
            "a list for each side",
            r#"["grass"]"#,
            findings,
            |_, list, findings| read(list, findings),
        )
        .map(Rule::Lists)
    } else {
        let expected = "a list such as `[\"grass\"]`, or one for each side: `(north: [..], ..)`";
        lists.mismatch(expected, findings)
    }
}

/// In a world with moments, adds `after` as a tile's top and `before` as its bottom. Where one is left out, the tile stays as it is.
pub(super) fn add_time(
    mut rule: Rule,
    tile: &Record,
    number: usize,
    names: &Names,
    has_moments: bool,
    findings: &mut Findings,
) -> Option<Rule> {
    let name = names.in_order[number].as_ref().map(|(name, _)| &**name);
    for field in ["after", "before"] {
        match (&mut rule, tile.get(field)) {
            (_, None) if !has_moments => {}
            (_, Some(_)) if !has_moments => findings.error(
                Code::MissingField,
                &tile.key_place(field),
                format!("`{field}` needs `moments`"),
                "give the tileset the length of its loop, as in `moments: 8`",
            ),
            (Rule::Lists(lists), Some(list)) => lists.push(read_list(list, name, names, findings)?),
            (Rule::Lists(lists), None) => lists.push(Arc::new(List::new(
                tile.place.clone(),
                vec![(number, tile.place.clone())],
                names.in_order.len(),
            ))),
            (Rule::Sockets(sockets), Some(socket)) => sockets.push((
                fields::read_vertical_socket(socket, findings)?,
                socket.place(),
            )),
            (Rule::Sockets(sockets), None) => sockets.push((
                Socket {
                    pointing: Some(Side::North),
                    ..Socket::new([format!("still {}", name?)].into())
                },
                tile.place.clone(),
            )),
        }
    }
    Some(rule)
}

/// Reports the tiles that use the rarer of the two forms, and says whether there are none.
pub(super) fn check_one_form<'a>(
    tiles: impl Iterator<Item = &'a Record<'a>> + Clone,
    findings: &mut Findings,
) -> bool {
    let using = |form: &'static str, other: &'static str| {
        let users = tiles
            .clone()
            .filter(|tile| tile.get(form).is_some() && tile.get(other).is_none());
        (
            form,
            users.map(|tile| tile.key_place(form)).collect::<Vec<_>>(),
        )
    };
    let mut forms = [using("sockets", "neighbors"), using("neighbors", "sockets")];
    forms.sort_by_key(|(_, places)| places.len());
    let [(rare, places), (usual, _)] = forms;
    for place in &places {
        findings.error(
            Code::MixedRules,
            place,
            format!("this tile uses `{rare}`, but others use `{usual}`"),
            format!("a tileset uses one of the two: give this tile `{usual}`"),
        );
    }
    places.is_empty()
}

pub(super) fn per_side<T>(
    value: Value,
    sides: &[Side],
    what: &'static str,
    example: &str,
    findings: &mut Findings,
    read: impl Fn(Side, Value, &mut Findings) -> Option<T>,
) -> Option<Vec<T>> {
    let fields = value.fields().unwrap_or_default();
    let written = |name| fields.iter().find(|(key, _)| *key == name);
    if let (Some(_), Some((up, _)), Side::West) =
        (written("north"), written("up"), sides[sides.len() - 1])
    {
        let remedy = "give the tileset their number, as in `levels: 4`";
        findings.error(
            Code::MissingField,
            &value.place_of(up),
            "`up` and `down` need `levels`",
            remedy,
        );
        return None;
    }
    let record = Record::read(
        value,
        what,
        &Vec::from_iter(sides.iter().map(|side| side.name())),
        findings,
    )?;
    let each = sides.iter().map(|&side| {
        read(
            side,
            record.require(side.name(), example, findings)?,
            findings,
        )
    });
    all_or_none(each)
}

fn read_list(
    value: Value,
    owner: Option<&str>,
    names: &Names,
    findings: &mut Findings,
) -> Option<Arc<List>> {
    let items = value.items("a list of tile names in square brackets", findings)?;
    if items.is_empty() {
        let owner_named = owner.map_or("a tile".into(), quoted);
        let finding = Finding::error(
            Code::EmptyList,
            &value.place(),
            format!("{owner_named} has an empty list of neighbours"),
            "in an endless world every tile has a neighbour on every side: list at least one",
        );
        findings.push(finding.with_tiles(owner));
        return None;
    }
    let mention = |&item: &Value| Some((read_mention(item, names, findings)?, item.place()));
    let mentions = all_or_none(items.iter().map(mention))?;
    Some(Arc::new(List::new(
        value.place(),
        mentions,
        names.in_order.len(),
    )))
}

fn read_mention(item: Value, names: &Names, findings: &mut Findings) -> Option<usize> {
    let name = item.text("tile names", findings)?;
    if let Some(&number) = names.numbers.get(&name) {
        return Some(number);
    }
    // The name may well belong to a tile whose own name could not be read.
    if names.in_order.iter().any(Option::is_none) {
        return None;
    }
    let known = names.in_order.iter().flatten().map(|(name, _)| &**name);
    Tile::report_unknown(&name, &item.place(), known, findings);
    None
}
