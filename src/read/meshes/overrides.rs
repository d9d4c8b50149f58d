//! `pieces`: what a kit's author says of single pieces.

use crate::{
    diagnostic::{Code, Findings, Place},
    generate::grid::Side,
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{Socket, Tile},
};

/// The number of a piece, and the socket that its author gives one of its sides.
pub(super) type Override = (usize, Side, (Socket, Place));

pub(super) fn read(
    value: Value,
    tiles: &mut [Tile],
    sides: &[Side],
    levels: u32,
    findings: &mut Findings,
) -> Option<Vec<Override>> {
    let (known, mut overrides) = (
        Vec::from_iter(
            sides
                .iter()
                .map(|side| side.name())
                .chain(["levels", "tags"]),
        ),
        Vec::new(),
    );
    for (name, place, value) in value.entries(
        r#"a map such as `{"gate": (north: "road", levels: [0])}`"#,
        findings,
    )? {
        let Some(piece) = tiles.iter().position(|tile| tile.name == name) else {
            Tile::report_unknown(&name, &place, tiles.iter().map(Tile::name), findings);
            continue;
        };
        let record = Record::read(value, "a piece", &known, findings)?;
        for (&side, socket) in sides
            .iter()
            .filter_map(|side| Some((side, record.get(side.name())?)))
        {
            overrides.push((piece, side, fields::read_socket(side, socket, findings)?));
            tiles[piece].closed.retain(|closed| *closed != side);
        }
        if let Some(list) = record.get("levels") {
            tiles[piece].levels = all_or_none(
                list.one_or_more(Code::EmptyList, findings)?
                    .iter()
                    .map(|level| level.whole(0..=levels - 1, findings)),
            );
        }
        if let Some(list) = record.get("tags") {
            tiles[piece].tags = all_or_none(
                list.one_or_more(Code::EmptyList, findings)?
                    .iter()
                    .map(|tag| tag.text("tags", findings)),
            )?;
        }
        tiles[piece].place = place;
    }
    Some(overrides)
}
