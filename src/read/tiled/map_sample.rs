//! A map's tile layer as a sample.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    TiledTileset, layer,
    tileset::{MAX_ID, Pictures},
};
use crate::{
    diagnostic::{Code, Findings, Place, and_list, quoted},
    generate::{
        grid::{CellPos, Window},
        rules::MAX_VARIANTS,
    },
    read::{
        Files, ImportedFile,
        import::unknown_set,
        overlapping::{self, Sample, report_too_varied},
        syntax::Element,
    },
    tileset::Tile,
};

pub(super) fn read(
    import: &ImportedFile,
    map: Element,
    wanted: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    layer::refuse_staggered(&map, findings)?;
    let (layer, grid) = (choose(&map, wanted, findings)?, layer::grid(&map, findings));
    let (place, cells) = (
        layer.place.clone(),
        layer::read(&map, layer, 4 * overlapping::MAX_CELLS as u64, findings)?,
    );
    let cells = rectangle(&cells, &place, findings)?;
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
    // The tileset of each id of the map, and the id that the tile has there.
    let mut own_ids = BTreeMap::new();
    for &id in &ids {
        if let Some(tileset) = tileset_of(id) {
            own_ids.insert(id, (tileset, id - tilesets[tileset].first_id));
        }
    }
    let painted = cells
        .ids
        .iter()
        .filter_map(|id| own_ids.get(&(id & MAX_ID)));
    let names = Names::new(painted.copied());

    let (mut pictures, mut tiles) = (Pictures::on(grid), Vec::new());
    for &id in &ids {
        if id == 0 {
            tiles.push((
                Tile::new("empty".into(), place.clone()),
                pictures.art.flat([0; 4]),
            ));
            continue;
        }
        let Some(&(number, own_id)) = own_ids.get(&id) else {
            findings.push(layer::unknown_tile(id, &place));
            return None;
        };
        let tileset = &tilesets[number];
        let (name, aliases) = names.of(number, own_id);
        let look = tileset.look(own_id, &place, &mut pictures, files, findings);
        let tile = tileset.tile(own_id, name, &place, findings);
        tiles.push((Tile { aliases, ..tile }, look));
    }
    let cell = |&id: &u32| {
        let pose = layer::pose_of(id);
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

/// Ids with their flips, top row first. 0 is an empty cell.
struct Rectangle {
    width: usize,
    ids: Vec<u32>,
}

fn rectangle(cells: &layer::Cells, place: &Place, findings: &mut Findings) -> Option<Rectangle> {
    let bounds = Window::around(
        cells
            .corners()
            .into_iter()
            .map(|(x, row)| CellPos::new(x, row)),
    )
    .unwrap_or(Window::square(0, 0, 1));
    overlapping::check_size(bounds.width as u64, bounds.height as u64, place, findings)?;
    let mut ids = vec![0; bounds.area()];
    for (x, row, id) in cells.painted() {
        ids[bounds.index(CellPos::new(x.into(), row.into()))?] = id;
    }
    Some(Rectangle {
        width: bounds.width,
        ids,
    })
}

/// Tile 17 of a map's first tileset is named `17`, or `1:17` if the layer uses several tilesets. One
/// stroke of a brush can change that, so the other name is an alias.
struct Names {
    /// The number of cells that each tileset has painted.
    cells: BTreeMap<usize, usize>,
    /// The tilesets that have painted each id.
    painters: BTreeMap<u32, BTreeSet<usize>>,
}

impl Names {
    /// From the tileset and the id of each painted cell.
    fn new(painted: impl Iterator<Item = (usize, u32)>) -> Self {
        let mut names = Self {
            cells: BTreeMap::new(),
            painters: BTreeMap::new(),
        };
        for (tileset, id) in painted {
            *names.cells.entry(tileset).or_default() += 1;
            names.painters.entry(id).or_default().insert(tileset);
        }
        names
    }

    /// The name and the aliases of a tile that is painted.
    fn of(&self, tileset: usize, id: u32) -> (String, Vec<String>) {
        let (short, long) = (id.to_string(), format!("{}:{id}", tileset + 1));
        if self.cells.len() == 1 {
            return (short, vec![long]);
        }
        // Of the tilesets that have this id, the one that the layer uses most keeps the short name.
        let painters = self.painters[&id].iter().rev();
        if painters.max_by_key(|painter| self.cells[painter]) == Some(&tileset) {
            (long, vec![short])
        } else {
            (long, Vec::new())
        }
    }
}

/// The named layer, or else the lowest, with a warning if it hides that there are others.
fn choose<'a>(
    map: &'a Element,
    wanted: Option<&(String, Place)>,
    findings: &mut Findings,
) -> Option<&'a Element> {
    let layers = layer::all(map, &mut Findings::default())
        .into_iter()
        .map(|found| found.element);
    let layers = Vec::from_iter(layers.filter(|layer| layer.name == "layer"));
    let found = layers
        .iter()
        .find(|layer| wanted.is_none_or(|wanted| layer.get("name") == Some(&wanted.0)));
    match (found, wanted) {
        (Some(layer), _) => {
            let others = layers
                .iter()
                .copied()
                .filter(|other| !std::ptr::eq(*other, *layer));
            let others = layer::painted(map, others);
            let others =
                Vec::from_iter(others.map(|other| quoted(other.get("name").unwrap_or_default())));
            if !others.is_empty() {
                let message = format!(
                    "a sample is one layer, so these are not learnt: {}",
                    and_list(others)
                );
                findings.warning(
                    Code::LeftOut,
                    &layer.place,
                    message,
                    "to learn from all layers, use `from: Map(..)`",
                );
            }
            return Some(layer);
        }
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
