//! `from: Meshes(..)`: tiles from a kit of 3D models, with sockets from their outlines.
//!
//! `cell` finds where the kit's cell lies, `face` what each piece shows on each side of that, and `labels` gives
//! faces that fit each other a socket.

use super::{
    Files, ImportOptions, ImportedFile, fields, files, foreign, gltf_file,
    syntax::{Record, Value, all_or_none},
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    grid::{Pose, Side},
    rules::bits,
    tileset::{
        AIR, Art, Content, ModelMaterial, ModelShape, Models, Rule, Settings, Socket, Stacking,
        Tile, WrittenTile, add_air, expand,
    },
};
mod cell;
mod face;
mod labels;

use std::{path::Path, sync::Arc};

use face::{Face, Matching};

pub(super) const USUAL_LEVELS: u32 = 4;
const MAX_PIECES: usize = 512;
const MAX_TRIANGLES: usize = 1 << 21;
/// In a flat kit, the factor on a piece's weight for each side that is not of the commonest kind. Roads would flood it otherwise.
const UNUSUAL_SIDE: f64 = 0.25;
/// As a part of the cell's width.
const USUAL_TOLERANCE: f32 = 0.01;

/// Models in their cell.
pub(super) struct Kit {
    /// One for each shape.
    pub names: Vec<String>,
    pub models: Models,
    /// Whether some piece fits on another.
    stacks: bool,
}

/// What a tileset says of a kit's cell.
#[derive(Clone, Copy, Default)]
pub(super) struct WrittenCell {
    pub width: Option<f32>,
    pub height: Option<f32>,
    pub origin: Option<[f32; 3]>,
}

impl Kit {
    /// The file or the folder at `path`, in the `cell` and at the `origin` that a record may have.
    pub fn open(
        path: Value,
        record: &Record,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let size = record.get_or("cell", None, |cell| read_cell(cell, findings).map(Some));
        let origin = record.get_or("origin", None, |origin| {
            read_origin(origin, findings).map(Some)
        });
        let (written, place, mut materials) =
            (path.text("a path", findings)?, path.place(), Vec::new());
        let folder = files::written_path(&written, &place, findings);
        let pieces = if files::is_model(&folder) || foreign::by_name(&folder).is_some() {
            read_file(&written, &place, false, &mut materials, files, findings)?
        } else {
            let paths = files
                .models_in(&folder)
                .map_err(|error| {
                    findings.push(error.finding(Code::Unreadable, &place, &quoted(&written)))
                })
                .ok()?;
            let pieces = paths.iter().take(MAX_PIECES + 1).map(|path| {
                read_file(
                    &path.to_string_lossy(),
                    &place,
                    true,
                    &mut materials,
                    files,
                    findings,
                )
            });
            all_or_none::<_, Vec<_>>(pieces)?.concat()
        };
        Self::new(
            pieces,
            materials,
            WrittenCell {
                width: size?.map(|size| size.0),
                height: size?.and_then(|size| size.1),
                origin: origin?,
            },
            &place,
            findings,
        )
    }

    fn new(
        pieces: Vec<(String, ModelShape)>,
        materials: Vec<ModelMaterial>,
        written: WrittenCell,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<Self> {
        let (names, shapes): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        if shapes.len() > MAX_PIECES
            || shapes
                .iter()
                .flat_map(|shape| &shape.surfaces)
                .map(|surface| surface.indices.len() / 3)
                .sum::<usize>()
                > MAX_TRIANGLES
        {
            findings.error(Code::Limit, place, format!("the kit is past the limit of {MAX_PIECES} pieces, or of {MAX_TRIANGLES} triangles"), "use a part of it");
            return None;
        }
        if let Some(name) = names
            .iter()
            .enumerate()
            .find_map(|(number, name)| names[..number].contains(name).then_some(name))
        {
            findings.error(
                Code::DuplicateTile,
                place,
                format!("two pieces are named {}", quoted(name)),
                "rename one",
            );
            return None;
        }
        let Some((mut models, stacks)) = cell::find(&shapes, written) else {
            findings.error(Code::MissingField, place, "the size of the kit's cell cannot be told, because its pieces are not alike in width and depth", "give it, as in `from: Meshes(path: .., cell: 2.0)`");
            return None;
        };
        models.materials = materials;
        for shape in shapes {
            models.add(shape);
        }
        Some(Self {
            names,
            models,
            stacks,
        })
    }
}

/// The pieces of a file by name. If it `is_one_piece`, that is named as the file is.
pub(super) fn read_file(
    written: &str,
    place: &Place,
    is_one_piece: bool,
    materials: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<(String, ModelShape)>> {
    let path = Path::new(&written.replace('\\', "/")).to_owned();
    let bytes = files
        .bytes(&path, files::MODELS)
        .map_err(|error| findings.push(error.finding(Code::Unreadable, place, &quoted(written))))
        .ok()?;
    pieces_of(
        &ImportedFile {
            path,
            bytes,
            options: ImportOptions::default(),
        },
        is_one_piece,
        materials,
        files,
        findings,
    )
}

fn pieces_of(
    import: &ImportedFile,
    is_one_piece: bool,
    materials: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<(String, ModelShape)>> {
    let pieces = gltf_file::read(import, is_one_piece, materials, files, findings)?;
    if pieces.is_empty() {
        findings.error(
            Code::EmptyTileset,
            &import.place(files),
            "this glTF file has no mesh in its scene",
            "export it with its meshes",
        );
        return None;
    }
    let (path, stem) = (
        import.path.to_string_lossy().replace('\\', "/"),
        import
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy(),
    );
    let named = |(name, surfaces): (String, _)| {
        if is_one_piece {
            (
                stem.to_string(),
                ModelShape {
                    source: path.clone(),
                    surfaces,
                },
            )
        } else {
            (
                name.clone(),
                ModelShape {
                    source: format!("{path}#{name}"),
                    surfaces,
                },
            )
        }
    };
    Some(pieces.into_iter().map(named).collect())
}

/// A width, or a width and a height.
pub(super) fn read_cell(value: Value, findings: &mut Findings) -> Option<(f32, Option<f32>)> {
    let expected = "a width, or a width and a height such as `(2.0, 1.5)`";
    let items = if value.is_tuple() {
        value.items(expected, findings)?
    } else {
        vec![value]
    };
    match all_or_none::<_, Vec<_>>(
        items
            .iter()
            .map(|item| item.number(0.0001..=100_000.0, findings)),
    )?[..]
    {
        [width] => Some((width as f32, None)),
        [width, height] => Some((width as f32, Some(height as f32))),
        _ => value.mismatch(expected, findings),
    }
}

pub(super) fn read_origin(value: Value, findings: &mut Findings) -> Option<[f32; 3]> {
    let expected =
        "the middle of the cell's floor in the models' x, y and z, such as `(0.0, -0.5, 0.0)`";
    let parts = Vec::from_iter(
        value
            .items(expected, findings)?
            .iter()
            .filter_map(|item| item.parse::<f32>().or(item.parse::<i16>().map(f32::from)))
            .filter(|part| part.abs() < 1e9),
    );
    parts
        .try_into()
        .ok()
        .or_else(|| value.mismatch(expected, findings))
}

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
    let tolerance = record.get_or("tolerance", USUAL_TOLERANCE, |value| {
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
    let (place, mut materials) = (import.place(files), Vec::new());
    let pieces = pieces_of(import, false, &mut materials, files, findings)?;
    let options = KitOptions {
        levels: None,
        matching: Matching::USUAL,
        pieces: None,
    };
    into_tiles(
        Kit::new(pieces, materials, WrittenCell::default(), &place, findings)?,
        &options,
        &place,
        findings,
    )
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
    let mut faces = face::of_all(&kit.models, sides, options.matching);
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
                face::MAX_EDGES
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
        read_overrides(pieces, &mut tiles, sides, levels, findings)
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
                    pieces: Vec::new(),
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
    std::collections::HashSet::<_>::from_iter(
        bits::members(&content.rules.everything())
            .map(|variant| content.catalog.variants[variant].tile),
    )
    .len()
}

/// The number of a piece, and the socket that its author gives one of its sides.
type Override = (usize, Side, (Socket, Place));

fn read_overrides(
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
