//! `from: Prototypes(..)`: the JSON that Martin Donald's Blender script writes, with an entry for each turn of each mesh.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{
    Files, ImportedFile, import,
    kit::{self, Kit},
    syntax::{Record, Value, json::JsonFile},
};
use crate::{
    diagnostic::{Code, Finding, Findings, Severity, quoted},
    generate::{
        grid::{Pose, Side},
        rules::{
            MAX_VARIANTS, Rules, VariantWeight,
            bits::{self, BitRows},
        },
    },
    tileset::{
        AIR, Art, Catalog, Content, Settings, Stacking, Storeys, Tile, Variant, Written, color,
        too_many_variants,
    },
};

/// The order of its lists of neighbours. Blender's y is north, and its z up.
const SIDES: [Side; 6] = [
    Side::East,
    Side::North,
    Side::West,
    Side::South,
    Side::Up,
    Side::Down,
];
/// The mesh's name in the entry for empty space.
const NO_MESH: &str = "-1";

#[derive(Deserialize)]
struct Prototype {
    mesh_name: String,
    mesh_rotation: u8,
    /// `bot` or `top`. Any other word limits nothing.
    #[serde(default)]
    constrain_to: String,
    #[serde(default)]
    constrain_from: String,
    weight: Option<f64>,
    valid_neighbours: [Vec<String>; 6],
}

pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let record = Record::read(
        from,
        "a `Prototypes` import",
        &["path", "models", "cell", "origin"],
        findings,
    )?;
    let import = ImportedFile::open(&record, &["json"], files, findings);
    let kit = record.get_or("models", None, |path| {
        Kit::open(path, &record, files, findings).map(Some)
    });
    learn(&import?, kit?, files, findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let finding = Finding::error(
        Code::MissingAtlas,
        &import.place(files),
        "these prototypes have no models, so they are drawn in flat colours",
        "name the models in a `.ron` file:",
    );
    findings.push(
        finding
            .with_suggestion(import.as_ron("Prototypes", r#", models: "kit.glb""#))
            .with_severity(Severity::Warning),
    );
    learn(import, None, files, findings)
}

fn learn(
    import: &ImportedFile,
    kit: Option<Kit>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let source = import.text(files, findings)?;
    let file = JsonFile::new(source.clone());
    let places: BTreeMap<String, &RawValue> = file.read(findings)?;
    let prototypes: BTreeMap<String, Prototype> = file.read(findings)?;
    let mut entries = Vec::from_iter(
        prototypes
            .into_iter()
            .map(|(id, own)| (file.place(places[&id]), id, own)),
    );
    entries.sort_by_key(|(place, ..)| place.bytes.start);
    if entries.is_empty() {
        findings.error(
            Code::EmptyTileset,
            &source.start(),
            "the file has no prototypes",
            "export it again",
        );
        return None;
    }
    if entries.len() > MAX_VARIANTS {
        findings.push(too_many_variants(&source.start(), entries.len()));
        return None;
    }

    let numbers = HashMap::<_, _>::from_iter(
        entries
            .iter()
            .enumerate()
            .map(|(number, (_, id, _))| (&**id, number)),
    );
    let (mut catalog, mut weights, mut listed) = (
        Catalog::new(Vec::new(), Vec::new(), Art::default()),
        Vec::new(),
        BitRows::new(6 * entries.len(), entries.len()),
    );
    for (number, (place, _, own)) in entries.iter().enumerate() {
        let name = if own.mesh_name == NO_MESH {
            AIR
        } else {
            &own.mesh_name
        };
        if name.is_empty() {
            let remedy = format!(
                "name its mesh, or write {} for empty space",
                quoted(NO_MESH)
            );
            findings.error(
                Code::BadValue,
                place,
                "this prototype's `mesh_name` is empty",
                remedy,
            );
        }
        let shape = kit
            .as_ref()
            .and_then(|kit| kit.names.iter().position(|known| known == name));
        let tile = catalog
            .tiles
            .iter()
            .position(|tile| tile.name == name)
            .unwrap_or_else(|| {
                if let Some(kit) = kit.as_ref().filter(|_| shape.is_none() && name != AIR) {
                    findings.push(import::unknown_set(
                        "model",
                        &(name.into(), place.clone()),
                        &Vec::from_iter(kit.names.iter().map(String::as_str)),
                    ));
                }
                catalog.tiles.push(Tile {
                    model: shape,
                    ..Tile::new(name.into(), place.clone())
                });
                catalog.tiles.len() - 1
            });
        let color = match shape.zip(kit.as_ref()) {
            Some((shape, kit)) => kit.models.color_of(shape),
            None if name == AIR => [0; 4],
            None => color::from_palette(tile),
        };
        catalog.variants.push(Variant::new(
            tile,
            vec![Pose::turned(own.mesh_rotation.into())],
            [catalog.art.flat(color)].into(),
        ));
        let weight = own.weight.unwrap_or(1.0);
        if weight < 0.0 {
            findings.error(
                Code::BadValue,
                place,
                "this prototype has a weight below 0",
                "use 0 or more",
            );
        }
        weights.push(VariantWeight::plain(tile, weight.max(0.0)));
        for (side, id) in SIDES
            .into_iter()
            .zip(&own.valid_neighbours)
            .flat_map(|(side, ids)| ids.iter().map(move |id| (side, id)))
        {
            match numbers.get(&**id) {
                Some(&other) => listed.insert(6 * number + side.index(), other),
                None => findings.error(
                    Code::UnknownTile,
                    place,
                    format!("this prototype lists {}, which the file lacks", quoted(id)),
                    "export it again",
                ),
            }
        }
    }
    let lists = |own: usize, side: Side, other: usize| {
        bits::contains(listed.row(6 * own + side.index()), other)
    };
    let rules = Rules::from_fn(&Side::ALL, entries.len(), |own, side, other| {
        lists(own, side, other) && lists(other, side.opposite(), own)
    });

    // As in the script's own demo, the world has air under it and over it.
    let air = entries
        .iter()
        .position(|(.., own)| own.mesh_name == NO_MESH);
    let storeys = entries.iter().enumerate().map(|(number, (.., own))| {
        let may_stand = |word: &str, other: &str, side| {
            own.constrain_to != other
                && own.constrain_from != word
                && air.is_none_or(|air| lists(number, side, air))
        };
        Storeys {
            bottom: may_stand("bot", "top", Side::Down),
            between: !["bot", "top"].contains(&&*own.constrain_to),
            top: may_stand("top", "bot", Side::Up),
        }
    });
    let stacking = Some(Stacking {
        count: kit::USUAL_LEVELS,
        loops: false,
        storeys: storeys.collect(),
    });
    catalog.art.models = kit.map(|kit| kit.models.into());
    let mut content = Content {
        stacking,
        verbatim: Some(import.as_ron("Prototypes", "")),
        ..Content::new(source.start(), catalog, rules, weights, Written::Pairs)
    };
    content.settings.chunk_size = Settings::CHUNK_SIZE_IN_3D;
    Some(content)
}
