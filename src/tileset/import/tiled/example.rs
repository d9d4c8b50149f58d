//! A map's tile layer as a sample.

use std::collections::BTreeSet;

use super::{
    Element, Example, Import, Source, layer,
    sample::report_too_varied,
    source::{Added, MAX_ID},
    unknown_set,
};
use crate::{
    diagnostic::{Code, Findings, Place},
    grid::Pose,
    rules::MAX_VARIANTS,
    tileset::{Art, Files, Tile},
};

pub(super) fn read(
    import: &Import,
    map: Element,
    wanted: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Example> {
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
    let sources = Source::all(import, map, files, findings)?;
    let source_of = |id: u32| {
        (0..sources.len())
            .filter(|&each| sources[each].first_id <= id)
            .max_by_key(|&each| sources[each].first_id)
    };
    let used = BTreeSet::from_iter(ids.iter().filter_map(|&id| source_of(id)));

    let (mut art, mut added, mut tiles) = (Art::default(), Added::new(), Vec::new());
    for &id in &ids {
        if id == 0 {
            tiles.push((Tile::new("empty".into(), place.clone()), art.flat([0; 4])));
            continue;
        }
        let Some(number) = source_of(id) else {
            findings.error(
                Code::UnknownTile,
                &place,
                format!("the layer has tile {id}, which is in none of the map's tilesets"),
                "erase it in Tiled",
            );
            return None;
        };
        let (source, own_id) = (&sources[number], id - sources[number].first_id);
        let name = if used.len() == 1 {
            own_id.to_string()
        } else {
            format!("{}:{own_id}", number + 1)
        };
        let look = source.look(own_id, &place, (&mut art, &mut added), files, findings);
        tiles.push((source.tile(own_id, name, &place, findings), look));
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
        art.check_can_turn(&place, findings);
    }
    Some(Example {
        place,
        width,
        cells,
        tiles,
        art,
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
