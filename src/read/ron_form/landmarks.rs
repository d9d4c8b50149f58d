//! `landmarks`.

use super::pins;
use crate::{
    diagnostic::{Code, Findings, Place, nearest, quoted},
    generate::{
        grid::{CellPos, Pose},
        rules::Patch,
        structure::{Landmark, LandmarkCell, Structure},
    },
    read::{
        fields,
        syntax::{Record, Value, all_or_none},
    },
    tileset::{Content, Named, TileIndex, WrittenGround, WrittenPin},
};

const FIELDS: &[&str] = &[
    "tile", "every", "apart", "pose", "level", "rows", "legend", "name", "biomes", "terrains",
];

pub(super) fn read(
    value: Value,
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<(Landmark, Place)>> {
    let items = value.items("a list in square brackets", findings)?;
    if items.len() > Structure::MAX_LANDMARKS {
        findings.error(
            Code::Limit,
            &value.place(),
            format!(
                "{} landmarks are past the limit of {}",
                items.len(),
                Structure::MAX_LANDMARKS
            ),
            "use fewer",
        );
        return None;
    }
    all_or_none(items.into_iter().zip(1..).map(|(item, number)| {
        let record = Record::read(item, "a landmark", FIELDS, findings)?;
        Some((read_one(&record, number, content, findings)?, record.place))
    }))
}

fn read_one(
    record: &Record,
    number: usize,
    content: &Content,
    findings: &mut Findings,
) -> Option<Landmark> {
    let every = record
        .require("every", "60", findings)
        .and_then(|every| every.whole(Landmark::EVERY, findings));
    let apart = every.and_then(|every| read_apart(record, every, findings));
    let top = content.rules.level_count() as u32 - 1;
    let levels = record.get_or("level", 0..=top, |level| {
        level.whole(0..=top, findings).map(|level| level..=level)
    });
    let biomes = record.get_or("biomes", Vec::new(), |names| {
        read_biomes(names, content, findings)
    });
    let terrains = record.get_or("terrains", Vec::new(), |names| {
        fields::read_names(names, "terrains", findings)
    });
    let name = record.get_or("name", None, |name| name.text("a name", findings).map(Some));
    record.has_at_most_one(&["tile", "rows"], Code::BadValue, findings);
    record.has_at_most_one(&["tile", "legend"], Code::BadValue, findings);
    record.has_at_most_one(&["rows", "pose"], Code::BadValue, findings);
    let (usual_name, cells, reserved) = match record.get("rows") {
        Some(rows) => {
            check_size(written_size(rows), record, findings)?;
            let cell = |(at, pin): (CellPos, WrittenPin)| LandmarkCell {
                offset: (at.x as u32, at.y as u32),
                choices: pin.choices.to_vec(),
                pose: pin.pose,
            };
            let cells = Vec::from_iter(
                pins::read_rows(record, content, findings)?
                    .0
                    .into_iter()
                    .map(cell),
            );
            if cells.is_empty() && !findings.has_errors() {
                return rows.mismatch("rows with at least one tile", findings);
            }
            (format!("landmark {number}"), cells, Vec::new())
        }
        None => {
            let tile = record.require("tile", r#""castle""#, findings)?;
            let (name, index) = (
                tile.text("a tile's name", findings)?,
                TileIndex::new(&content.catalog),
            );
            let pose = record.get_or("pose", None, |pose| {
                Some(Pose::new(pose.whole(0..=7, findings)? as u8))
            })?;
            let choices = index
                .require(&name, pose, &tile.place(), findings)?
                .to_vec();
            let reserved = index.find(&name, None)?.to_vec();
            (
                name,
                vec![LandmarkCell {
                    offset: (0, 0),
                    choices,
                    pose,
                }],
                reserved,
            )
        }
    };
    let ends = cells.iter().flat_map(|cell| {
        cell.choices.iter().map(|&variant| {
            let [width, height, _] = content.catalog.variants[usize::from(variant)]
                .tile_cell
                .size
                .map(u32::from);
            (cell.offset.0 + width, cell.offset.1 + height)
        })
    });
    let size = ends.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))?;
    check_size((size.0 as usize, size.1 as usize), record, findings)?;
    Some(Landmark {
        name: name?.unwrap_or(usual_name),
        every: every?,
        apart: apart?,
        biomes: biomes?,
        terrains: terrains?.into_iter().map(|named| named.name).collect(),
        size,
        cells,
        levels: levels?.map(|level| level as u8).collect(),
        reserved,
        patches: Vec::new(),
    })
}

/// That of a stamp's rows, before a cell is made of them.
fn written_size(rows: Value) -> (usize, usize) {
    let items = |list: Value<'_>| {
        list.items("", &mut Findings::default())
            .map_or(0, |items| items.len())
    };
    let width = |row: &Value| {
        row.parse::<String>()
            .map_or_else(|| items(*row), |text| text.chars().count())
    };
    let rows = rows.items("", &mut Findings::default()).unwrap_or_default();
    (rows.iter().map(width).max().unwrap_or(0), rows.len())
}

fn check_size(
    (width, height): (usize, usize),
    record: &Record,
    findings: &mut Findings,
) -> Option<()> {
    let most = Landmark::MAX_SIDE as usize;
    if width.max(height) > most {
        let message =
            format!("a landmark of {width}x{height} cells is past the limit of {most} a side");
        findings.error(Code::Limit, &record.place, message, "make it smaller");
        return None;
    }
    Some(())
}

fn read_apart(record: &Record, every: u32, findings: &mut Findings) -> Option<u32> {
    let apart = record.get_or("apart", every / 3, |apart| {
        apart.whole(0..=u32::MAX, findings)
    })?;
    if apart > every {
        findings.error(
            Code::BadValue,
            &record.key_place("apart"),
            format!("landmarks that are {apart} cells apart cannot lie in every square of {every}"),
            format!("lower `apart` to {every} or less, or raise `every`"),
        );
        return None;
    }
    Some(apart)
}

fn read_biomes(value: Value, content: &Content, findings: &mut Findings) -> Option<Vec<u8>> {
    let known = || content.biomes.list.iter().map(|biome| &*biome.name);
    all_or_none(
        fields::read_names(value, "biomes", findings)?
            .into_iter()
            .map(|Named { name, place }| {
                let number = known().position(|known| known == name);
                if number.is_none() {
                    let remedy = nearest(&name, known())
                        .map_or("name one of the tileset's `biomes`".into(), |meant| {
                            format!("did you mean {}?", quoted(meant))
                        });
                    findings.error(
                        Code::UnknownTerrain,
                        &place,
                        format!("no biome is named {}", quoted(&name)),
                        remedy,
                    );
                }
                Some(number? as u8)
            }),
    )
}

/// Keeps the tiles of landmarks from appearing anywhere else.
pub(super) fn reserve(
    root: &Record,
    landmarks: &[Landmark],
    content: &mut Content,
    findings: &mut Findings,
) {
    let anchors = Vec::from_iter(
        landmarks
            .iter()
            .flat_map(|landmark| landmark.reserved.iter().copied()),
    );
    let variants = &content.catalog.variants;
    let tiles = std::collections::HashSet::<_>::from_iter(
        anchors
            .iter()
            .map(|&anchor| variants[usize::from(anchor)].tile),
    );
    // The other cells of a big tile must be free to follow its anchor.
    for variant in (0..variants.len()).filter(|&variant| tiles.contains(&variants[variant].tile)) {
        content.variant_weights[variant].weight = 0.0;
        content
            .biomes
            .list
            .iter_mut()
            .for_each(|biome| biome.weights[variant] = 0.0);
    }
    anchors
        .iter()
        .for_each(|&anchor| content.rules.reserve(anchor));
    let has_one = |patch: &Patch| {
        patch
            .cells
            .iter()
            .any(|&variant| content.rules.is_reserved(variant))
    };
    match &content.ground {
        Some(WrittenGround::LastResort(patch)) if has_one(patch) => content.ground = None,
        Some(WrittenGround::Given { patch, .. }) if has_one(patch) => findings.error(
            Code::BadGround,
            &root.key_place("ground"),
            "the ground has the tile of a landmark, which may appear nowhere else",
            "take it out of the ground",
        ),
        _ => {}
    }
}
