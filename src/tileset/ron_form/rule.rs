//! A tile's `neighbors` or `sockets`.

use std::sync::Arc;

use super::{Record, Value, tile::Names};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, quoted},
    grid::Side,
    tileset::{Socket, Tile, expand::Rule, lists::List},
};

pub(super) fn read(
    tile: &Record,
    name: Option<&str>,
    names: &Names,
    findings: &mut Findings,
) -> Option<Rule> {
    if !tile.has_at_most_one(&["neighbors", "sockets"], Code::MixedRules, findings) {
        return None;
    }
    if let Some(sockets) = tile.get("sockets") {
        return per_side(
            sockets,
            "a set of sockets",
            r#""grass""#,
            findings,
            read_socket,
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
        read(lists, findings).map(|list| Rule::Lists(vec![list; Side::COMPASS.len()]))
    } else if lists.fields().is_some() {
        per_side(
            lists,
            "a list for each side",
            r#"["grass"]"#,
            findings,
            read,
        )
        .map(Rule::Lists)
    } else {
        let expected = "a list such as `[\"grass\"]`, or one for each side: `(north: [..], ..)`";
        lists.mismatch(expected, findings)
    }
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

fn per_side<T>(
    value: Value,
    what: &'static str,
    example: &str,
    findings: &mut Findings,
    read: impl Fn(Value, &mut Findings) -> Option<T>,
) -> Option<Vec<T>> {
    let sides = Side::COMPASS.map(Side::name);
    let record = Record::read(value, what, &sides, findings)?;
    let each = sides.map(|side| read(record.require(side, example, findings)?, findings));
    each.into_iter().collect()
}

fn read_socket(value: Value, findings: &mut Findings) -> Option<(Socket, Place)> {
    let labels = value.one_or_more(Code::EmptyList, findings)?;
    let labels: Vec<_> = labels
        .iter()
        .map(|label| label.text("a label", findings))
        .collect();
    let socket = Socket(labels.into_iter().collect::<Option<_>>()?);
    Some((socket, value.place()))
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
    let mentions: Vec<_> = (items.iter())
        .map(|&item| Some((read_mention(item, names, findings)?, item.place())))
        .collect();
    let mentions = mentions.into_iter().collect::<Option<_>>()?;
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
