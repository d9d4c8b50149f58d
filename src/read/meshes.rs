//! `from: Meshes(..)`: tiles from a kit of 3D models, with sockets from their outlines.

mod labels;
mod overrides;

use std::{collections::HashSet, sync::Arc};

use super::{
    Files, ImportedFile,
    kit::{Face, Kit, Matching, USUAL_LEVELS},
    syntax::{Record, Value},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::{
        grid::{Pose, Side},
        rules::bits,
    },
    tileset::{
        AIR, Art, Content, Rule, Settings, Socket, Stacking, Tile, WrittenTile, add_air, expand,
    },
};

/// In a flat kit, the factor on a piece's weight for each side that is not of the commonest kind. Roads would flood it otherwise.
const UNUSUAL_SIDE: f64 = 0.25;

pub(super) fn read(
    from: Value,
    levels: Option<u32>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let record = Record::read(
        from,
        "a `Meshes` import",
        &["path", "cell", "origin", "materials", "tolerance", "pieces"],
        findings,
    )?;
    let by_material = record.flag("materials", false, findings);
    let tolerance = record.get_or("tolerance", Matching::USUAL.tolerance, |value| {
        Some(value.number(0.0001..=0.2, findings)? as f32)
    });
    let kit = Kit::open(
        record.require("path", r#""kit.glb""#, findings)?,
        &record,
        files,
        findings,
    )?;
    let options = KitOptions {
        levels,
        matching: Matching {
            tolerance: tolerance?,
            by_material: by_material?,
        },
        pieces: record.get("pieces"),
    };
    into_tiles(kit, &options, &record.place, findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let kit = Kit::of_bare_file(import, files, findings)?;
    let options = KitOptions {
        levels: None,
        matching: Matching::USUAL,
        pieces: None,
    };
    into_tiles(kit, &options, &import.place(files), findings)
}

struct KitOptions<'a> {
    levels: Option<u32>,
    matching: Matching,
    pieces: Option<Value<'a>>,
}

fn into_tiles(
    kit: Kit,
    options: &KitOptions,
    place: &Place,
    findings: &mut Findings,
) -> Option<Content> {
    let levels = options
        .levels
        .unwrap_or(if kit.stacks { USUAL_LEVELS } else { 1 });
    let sides = if levels > 1 {
        &Side::ALL[..]
    } else {
        &Side::COMPASS
    };
    let mut faces = Face::of_all(&kit.models, sides, options.matching);
    if let Some(piece) = faces
        .iter()
        .position(|own| own.iter().any(Face::is_too_detailed))
    {
        findings.error(
            Code::Limit,
            place,
            format!(
                "the outline of {} is past the limit of {} edges on one side",
                quoted(&kit.names[piece]),
                Face::MAX_EDGES
            ),
            "use a simpler model",
        );
        return None;
    }
    let mut sockets = labels::sockets(&mut faces, sides, options.matching);
    let mut tiles = Vec::from_iter(kit.names.iter().zip(&faces).enumerate().map(
        |(shape, (name, own))| {
            let closed = sides
                .iter()
                .zip(own)
                .filter(|(side, face)| levels > 1 && **side != Side::Down && face.is_closed)
                .map(|(side, _)| *side)
                .collect();
            // Nothing would hold it up.
            let is_loose = levels > 1
                && Side::COMPASS
                    .into_iter()
                    .chain([Side::Down])
                    .all(|side| own[side.index()].is_empty());
            Tile {
                model: Some(shape),
                closed,
                levels: is_loose.then(|| vec![0]),
                ..Tile::new(name.clone(), place.clone())
            }
        },
    ));
    let overrides = options.pieces.map_or(Some(Vec::new()), |pieces| {
        overrides::read(pieces, &mut tiles, sides, levels, findings)
    })?;
    let build = |sockets: &[Vec<Socket>], findings: &mut Findings| {
        let mut art = Art::default();
        let usual = sockets.iter().flatten().max_by_key(|&socket| {
            sockets
                .iter()
                .flatten()
                .filter(|&other| other == socket)
                .count()
        });
        let weight = |own: &[Socket]| {
            own.iter()
                .filter(|&socket| levels == 1 && Some(socket) != usual)
                .fold(1.0, |weight, _| weight * UNUSUAL_SIDE)
        };
        let weights = Vec::from_iter(sockets.iter().map(|own| weight(own)));
        let written = tiles
            .iter()
            .zip(sockets)
            .enumerate()
            .map(|(shape, (tile, own))| {
                let mut own =
                    Vec::from_iter(own.iter().map(|socket| (socket.clone(), place.clone())));
                for (_, side, socket) in overrides.iter().filter(|(piece, ..)| *piece == shape) {
                    own[side.index()] = socket.clone();
                }
                WrittenTile {
                    tile: tile.clone(),
                    rule: Rule::Sockets(own),
                    poses: Pose::allowed(true, false).collect(),
                    weight: weights[shape],
                    clump: 1.0,
                    looks: [art.flat(kit.models.color_of(shape))].into(),
                    tile_cells: Vec::new(),
                }
            })
            .collect();
        let mut content = expand(place.clone(), written, art, findings)?;
        let is_used = |label: &&str| {
            sockets
                .iter()
                .flatten()
                .chain(overrides.iter().map(|(.., (socket, _))| socket))
                .any(|socket| socket.labels[0] == *label)
                || *label == AIR && levels > 1
        };
        let air = Vec::from_iter(
            [AIR, labels::INSIDE]
                .into_iter()
                .filter(is_used)
                .map(String::from),
        );
        if !air.is_empty() {
            add_air(&mut content, &air, place, findings)?;
        }
        content.stacking = (levels > 1).then_some(Stacking {
            count: levels,
            loops: false,
            storeys: Vec::new(),
        });
        Some(content)
    };
    let mut content = build(&sockets, findings)?;
    // If the kit's normals are not consistent, its inside cannot be told from the open air.
    if labels::forget_inside(&mut sockets)
        && let Some(simpler) = build(&sockets, &mut Findings::default())
        && usable_pieces(&simpler) > usable_pieces(&content)
    {
        content = simpler;
    }
    let is_overridden =
        |piece: usize, side: Side| overrides.iter().any(|own| (own.0, own.1) == (piece, side));
    labels::warn_of_lone_faces(
        &content,
        &faces,
        kit.models.cell.0,
        is_overridden,
        options.matching,
        findings,
    );
    content.catalog.art.models = Some(Arc::new(kit.models));
    content.settings.chunk_size = Settings::CHUNK_SIZE_IN_3D;
    Some(content)
}

fn usable_pieces(content: &Content) -> usize {
    let mut content = content.clone();
    if let Some(Stacking { count, .. }) = content.stacking {
        content.stack(count, false, None, None);
    }
    content.rules.drop_dead_ends();
    HashSet::<_>::from_iter(
        bits::members(&content.rules.everything())
            .map(|variant| content.catalog.variants[variant].tile),
    )
    .len()
}
