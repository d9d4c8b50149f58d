//! `levels`, `below`, `above` and `height`, and `moments`, which take the place of levels.

use super::ground::read_cell;
use crate::{
    diagnostic::{Code, Findings},
    generate::{height::HeightSpec, rules::MAX_LEVELS},
    read::syntax::{Record, Value, all_or_none},
    tileset::{Content, Generator, Stacking, TileIndex},
};

const DEFAULT_AMPLITUDE: u32 = 100;
const DEFAULT_SPACING: u32 = 8;
/// Hills that are this many times as wide as their steepest climb are seldom too steep.
const GENTLENESS: u32 = 4;

/// The number of levels, which only a six-sided set has. The outer `None` is a mistake.
pub(super) fn read_count(root: &Record, findings: &mut Findings) -> Option<Option<u32>> {
    let count = root.get_or("levels", None, |count| {
        count.whole(1..=MAX_LEVELS as u32, findings).map(Some)
    })?;
    for field in ["below", "above", "height"]
        .into_iter()
        .filter(|field| count.is_none() && root.get(field).is_some())
    {
        let remedy = "add their number, as in `levels: 4`, and give every tile `up` and `down`";
        findings.error(
            Code::MissingField,
            &root.key_place(field),
            format!("`{field}` needs `levels`"),
            remedy,
        );
    }
    Some(count)
}

/// The outer `None` is a mistake.
pub(super) fn read_moments(root: &Record, findings: &mut Findings) -> Option<Option<u32>> {
    let is_flat = root.has_at_most_one(&["levels", "moments"], Code::BadValue, findings)
        & root.has_at_most_one(&["ground", "moments"], Code::BadGround, findings);
    root.get_or("moments", None, |count| {
        count.whole(2..=MAX_LEVELS as u32, findings).map(Some)
    })
    .filter(|_| is_flat)
}

pub(super) fn read_pace(root: &Record, content: &mut Content, findings: &mut Findings) {
    let Some(fps) = root
        .get("fps")
        .and_then(|fps| fps.number(0.01..=240.0, findings))
    else {
        return;
    };
    content.catalog.art.moments_per_second = fps as f32;
    if !content.rules.loops() {
        findings.error(
            Code::MissingField,
            &root.key_place("fps"),
            "a tileset's own `fps` needs `moments`",
            "give `fps` to the tiles that have `frames`",
        );
    }
}

type Counts = (Option<u32>, Option<u32>);

/// The levels and the moments of imported tiles: those of the file if the tiles can have them, and otherwise the importer's.
pub(super) fn of_import(
    root: &Record,
    given: Counts,
    content: &Content,
    findings: &mut Findings,
) -> Option<Counts> {
    let is_flat_kit = content.catalog.art.models.is_some() && content.stacking.is_none();
    match (&content.stacking, given) {
        (
            Some(Stacking {
                count,
                loops: false,
                ..
            }),
            (levels, None),
        ) => Some((Some(levels.unwrap_or(*count)), None)),
        (
            Some(Stacking {
                count, loops: true, ..
            }),
            (None, moments),
        ) => Some((None, Some(moments.unwrap_or(*count)))),
        (None, (None, None)) => Some(given),
        (None, (Some(1), None)) if is_flat_kit => Some((None, None)),
        (_, (levels, _)) => {
            let (field, lack, source) = match levels {
                Some(_) => ("levels", "have no top and bottom", "a kit"),
                None => ("moments", "say nothing of time", "an animation"),
            };
            findings.error(
                Code::MixedRules,
                &root.key_place(field),
                format!("these imported tiles {lack}, so they cannot take `{field}`"),
                format!("remove `{field}`, or import {source}"),
            );
            None
        }
    }
}

pub(super) fn apply(
    root: &Record,
    count: u32,
    content: &mut Content,
    findings: &mut Findings,
) -> Option<()> {
    let index = TileIndex::new(&content.catalog);
    let [below, above] = ["below", "above"].map(|field| {
        root.get_or(field, None, |value| {
            let (name, pose) = read_cell(value, findings)?;
            Some(Some(
                index.require(&name, Some(pose), &value.place(), findings)?[0],
            ))
        })
    });
    content.height_spec = root.get_or("height", None, |height| {
        Some(Some((
            read_height_spec(root, height, content.settings.generator, findings)?,
            root.key_place("height"),
        )))
    })?;
    content.stack(count, false, below?, above?);
    Some(())
}

fn read_height_spec(
    root: &Record,
    value: Value,
    generator: Generator,
    findings: &mut Findings,
) -> Option<HeightSpec> {
    let record = Record::read(
        value,
        "a height map",
        &["amplitude", "scale", "spacing"],
        findings,
    )?;
    let amplitude = record.get_or("amplitude", DEFAULT_AMPLITUDE, |value| {
        value.whole(HeightSpec::AMPLITUDES, findings)
    });
    let spacing = record.get_or("spacing", DEFAULT_SPACING, |value| {
        value.whole(HeightSpec::SPACINGS, findings)
    });
    let scale = record.get_or("scale", GENTLENESS * amplitude? * spacing?, |value| {
        value.whole(HeightSpec::SCALES, findings)
    });
    let (place, mut is_sound) = (root.key_place("height"), true);
    if generator != Generator::Layered {
        findings.error(
            Code::BadValue,
            &place,
            "only the Layered generator follows a height map",
            "write `generator: Layered`",
        );
        is_sound = false;
    }
    for (field, example) in [("below", "rock"), ("above", "air")]
        .into_iter()
        .filter(|(field, _)| root.get(field).is_none())
    {
        let message =
            format!("`height` needs `{field}`, because at a step that lies beside the tiles");
        findings.error(
            Code::MissingField,
            &place,
            message,
            format!("name a tile, as in `{field}: \"{example}\"`"),
        );
        is_sound = false;
    }
    is_sound &= root.has_at_most_one(&["height", "ground"], Code::BadGround, findings);
    is_sound.then_some(HeightSpec {
        amplitude: amplitude?,
        scale: scale?,
        spacing: spacing?,
    })
}

/// A tile's own `levels`.
pub(super) fn read_for_tile(
    value: Value,
    count: Option<u32>,
    findings: &mut Findings,
) -> Option<Vec<u32>> {
    let Some(count) = count else {
        let remedy = "remove it, or give the tileset `levels`";
        findings.error(
            Code::BadValue,
            &value.place(),
            "a flat tileset has no levels to choose among",
            remedy,
        );
        return None;
    };
    let items = value.one_or_more(Code::EmptyList, findings)?;
    all_or_none(items.iter().map(|item| item.whole(0..=count - 1, findings)))
}
