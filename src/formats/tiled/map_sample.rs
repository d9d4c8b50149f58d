//! A map's tile layer as a sample.

use std::collections::BTreeSet;

use super::{
    TiledTileset, layer,
    tileset::{MAX_ID, Pictures},
};
use crate::{
    diagnostic::{Code, Findings, Place},
    formats::{
        Files, ImportedFile,
        import::unknown_set,
        overlapping::{Sample, report_too_varied},
        syntax::Element,
    },
    grid::Pose,
    rules::MAX_VARIANTS,
    tileset::Tile,
};

pub(super) fn read(
    import: &ImportedFile,
    map: Element,
    wanted: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    if matches!(map.get("orientation"), Some("hexagonal" | "staggered")) {
        return map.mismatch(
            "orientation",
            "orthogonal or isometric, since cells have four sides",
            findings,
        );
    }
    let layer = choose(&map, wanted, findings)?;
    let (place, cells) = (layer.place.clone(), layer::read(layer, findings)?);
    let ids = Vec::from_iter(BTreeSet::from_iter(cells.ids.iter().map(|id| id & MAX_ID)));
    if ids == [0] {
        findings.error(
            Code::EmptyTileset,
            &place,
            "the layer is empty",
            "paint it, or name another with `layer`",
        );
        return None;
    }
    if ids.len() > MAX_VARIANTS {
        report_too_varied(&place, findings);
        return None;
    }
    let tilesets = TiledTileset::all(import, map, files, findings)?;
    let tileset_of = |id: u32| {
        (0..tilesets.len())
            .filter(|&each| tilesets[each].first_id <= id)
            .max_by_key(|&each| tilesets[each].first_id)
    };
    let used = BTreeSet::from_iter(ids.iter().filter_map(|&id| tileset_of(id)));

    let (mut pictures, mut tiles) = (Pictures::default(), Vec::new());
    for &id in &ids {
        if id == 0 {
            tiles.push((
                Tile::new("empty".into(), place.clone()),
                pictures.art.flat([0; 4]),
            ));
            continue;
        }
        let Some(number) = tileset_of(id) else {
            findings.error(
                Code::UnknownTile,
                &place,
                format!("the layer has tile {id}, which is in none of the map's tilesets"),
                "erase it in Tiled",
            );
            return None;
        };
        let (tileset, own_id) = (&tilesets[number], id - tilesets[number].first_id);
        let name = if used.len() == 1 {
            own_id.to_string()
        } else {
            format!("{}:{own_id}", number + 1)
        };
        let look = tileset.look(own_id, &place, &mut pictures, files, findings);
        tiles.push((tileset.tile(own_id, name, &place, findings), look));
    }
    let cell = |&id: &u32| {
        let pose = Pose::from_flips([29, 31, 30].map(|bit| id >> bit & 1 == 1));
        (
            ids.partition_point(|&known| known < id & MAX_ID) as u16,
            pose,
        )
    };
    let (width, cells) = (cells.width, Vec::from_iter(cells.ids.iter().map(cell)));
    if cells.iter().any(|(_, pose)| pose.turns() % 2 == 1) {
        pictures.art.check_can_turn(&place, findings);
    }
    Some(Sample {
        place,
        width,
        cells,
        tiles,
        art: pictures.art,
    })
}

/// The named layer, or else the lowest.
fn choose<'a>(
    map: &'a Element,
    wanted: Option<&(String, Place)>,
    findings: &mut Findings,
) -> Option<&'a Element> {
    let layers = layer::all(map);
    let found = layers
        .iter()
        .find(|layer| wanted.is_none_or(|wanted| layer.get("name") == Some(&wanted.0)));
    match (found, wanted) {
        (Some(layer), _) => return Some(layer),
        (None, Some(wanted)) => findings.push(unknown_set(
            "layer",
            wanted,
            &Vec::from_iter(layers.iter().filter_map(|layer| layer.get("name"))),
        )),
        (None, None) => findings.error(
            Code::EmptyTileset,
            &map.place,
            "the map has no tile layer",
            "paint one in Tiled",
        ),
    }
    None
}
