//! The tile layers of maps, to learn from.

use std::collections::HashMap;

use super::{
    TiledTileset,
    layer::{self, Found},
    parse,
    tileset::{Atlases, MAX_ID},
    wang_set,
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::grid::{CellPos, Window},
    read::{
        Files, ImportedFile,
        painted::{Mark, Painted, PaintedMap, Stroke},
        syntax::Element,
    },
    tileset::{Clue, Identity, Placing, Sheet},
};

/// Different ones, in all maps.
const MAX_TILESETS: usize = 1024;
/// So many painted cells are enough to tell a layer from the others.
const MAX_CELLS_IN_A_CHECKSUM: usize = 4096;

/// What the maps that have been read share.
#[derive(Default)]
pub(crate) struct Maps {
    /// Each different one, in the order in which they were met.
    tilesets: Vec<TiledTileset>,
    /// For each tileset, whether some layer has a tile of it, or it has a Wang set.
    is_in_use: Vec<bool>,
    atlases: Atlases,
    /// The cells of the layers that are learnt, and of those that are not.
    cells: u64,
    other_cells: u64,
}

impl Maps {
    pub fn read(
        &mut self,
        import: &ImportedFile,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<()> {
        let map = parse(import, files, findings)?;
        if map.name != "map" {
            findings.error(
                Code::BadValue,
                &map.place,
                "this is a tileset, and not a map",
                "name a map that is painted with it, or use its Wang set with `from: Tiled(..)`",
            );
            return None;
        }
        self.add(import, map, painted, files, findings)
    }

    pub(super) fn add(
        &mut self,
        import: &ImportedFile,
        mut map: Element,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<()> {
        layer::refuse_staggered(&map, findings)?;
        if let Some(grid) = layer::grid(&map, findings) {
            painted.set_grid(grid, &map.place, findings)?;
        }
        let is_first = self.tilesets.is_empty();
        let first_ids = self.add_tilesets(TiledTileset::of_map(import, &mut map, files, findings)?);
        if self.tilesets.len() > MAX_TILESETS {
            let message =
                format!("the maps are past the limit of {MAX_TILESETS} different tilesets");
            findings.error(Code::Limit, &map.place, message, "use fewer maps");
            return None;
        }
        let own_id = |id: u32| {
            first_ids
                .iter()
                .filter(|&&(first, _)| first <= id)
                .max()
                .map(|&(first, tileset)| (tileset, id - first))
        };

        let (mut strokes, mut below, mut tiles) = (Vec::new(), Vec::new(), HashMap::new());
        let mut bounds = Vec::new();
        for (number, (found, is_learnt)) in self
            .layers_to_read(&map, painted, findings)?
            .into_iter()
            .enumerate()
        {
            let Found { element, style, .. } = found;
            let mut unheard = Findings::default();
            let cells = layer::read(
                &map,
                element,
                layer::MAX_CELLS,
                if is_learnt { findings } else { &mut unheard },
            );
            let Some(cells) = cells else {
                if is_learnt {
                    return None;
                }
                continue;
            };
            let mut counts = HashMap::new();
            cells
                .painted()
                .for_each(|(.., id)| *counts.entry(id & MAX_ID).or_insert(0) += 1);
            for ((tileset, id), &count) in counts
                .iter()
                .filter_map(|(&id, count)| Some((own_id(id)?, count)))
            {
                self.is_in_use[tileset] = true;
                painted.likely.extend(
                    (is_first && number == 0).then(|| (format!("{}:{id}", tileset + 1), count)),
                );
            }
            if !is_learnt {
                painted.left_out.extend(
                    (!counts.is_empty())
                        .then(|| format!("the hidden layer {}", quoted(&style.name))),
                );
                continue;
            }
            let identity = layer_identity(&style.name, element, &cells);
            let sheet =
                Sheet::of(painted.layer(style, identity, &below, &element.place, findings)?);
            below.push(sheet.layer);
            bounds.extend(cells.corners());
            for (x, row, id) in cells.painted() {
                let tile = match tiles.get(&(id & MAX_ID)) {
                    Some(&known) => known,
                    None => {
                        let Some((tileset, own)) = own_id(id & MAX_ID) else {
                            findings.push(layer::unknown_tile(id & MAX_ID, &element.place));
                            return None;
                        };
                        painted.check_size(&strokes, &element.place, findings)?;
                        *tiles.entry(id & MAX_ID).or_insert(self.tile(
                            tileset,
                            own,
                            &element.place,
                            painted,
                            files,
                            findings,
                        ))
                    }
                };
                let pose = layer::pose_of(id);
                strokes.push(Stroke {
                    x,
                    y: -1 - row,
                    mark: Mark {
                        tile,
                        placing: Placing {
                            sheet,
                            pose,
                            nudge: (0, 0),
                        },
                    },
                });
            }
            painted.check_size(&strokes, &element.place, findings)?;
        }
        let bounds = Window::around(bounds.into_iter().map(|(x, row)| CellPos::new(x, -1 - row)));
        painted
            .maps
            .extend(bounds.map(|bounds| PaintedMap { bounds, strokes }));
        Some(())
    }

    /// The tile layers, each with whether it is learnt. `None` if those are past the limit.
    fn layers_to_read<'a>(
        &mut self,
        map: &'a Element,
        painted: &mut Painted,
        findings: &mut Findings,
    ) -> Option<Vec<(Found<'a>, bool)>> {
        let mut layers = Vec::new();
        for found in layer::all(map, findings) {
            if !note_if_no_tiles(&found, &mut painted.left_out) {
                continue;
            }
            let names = Vec::from_iter(found.names.iter().map(String::as_str));
            let is_learnt = painted.layers.has(&names).unwrap_or(found.style.is_drawn);
            let total = if is_learnt {
                &mut self.cells
            } else {
                &mut self.other_cells
            };
            *total += layer::stated_cells(found.element);
            if *total <= layer::MAX_CELLS_IN_ALL {
                layers.push((found, is_learnt));
            } else if is_learnt {
                let message = format!(
                    "this layer takes the maps past the limit of {} cells on all layers",
                    layer::MAX_CELLS_IN_ALL
                );
                let remedy = "cut out a part, or name fewer in `layers`";
                findings.error(Code::Limit, &found.element.place, message, remedy);
                return None;
            }
        }
        Some(layers)
    }

    /// The first id that each has on its map, and its number here.
    fn add_tilesets(&mut self, tilesets: Vec<TiledTileset>) -> Vec<(u32, usize)> {
        let earlier = self.tilesets.len();
        let add = |tileset: TiledTileset| {
            let (first_id, known) = (
                tileset.first_id,
                self.tilesets[..earlier]
                    .iter()
                    .position(|known| known.is_same_as(&tileset)),
            );
            if known.is_none() {
                self.is_in_use
                    .push(wang_set::all(&tileset.element).next().is_some());
                self.tilesets.push(tileset);
            }
            (first_id, known.unwrap_or(self.tilesets.len() - 1))
        };
        tilesets.into_iter().map(add).collect()
    }

    fn tile(
        &mut self,
        tileset: usize,
        id: u32,
        place: &Place,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> u32 {
        painted.tile(format!("{}:{id}", tileset + 1), |name, art| {
            let tileset = &self.tilesets[tileset];
            tileset.source_tile(id, name, place, (art, &mut self.atlases), files, findings)
        })
    }

    /// Adds the tiles that a save may have and the maps do not. A mistake in one matters to nobody else.
    pub fn add_unpainted(&mut self, painted: &mut Painted, files: &mut Files) {
        painted.tilesets = self.tilesets.iter().map(TiledTileset::identity).collect();
        // The room for unpainted tiles is limited, so tilesets that are in use go first.
        let mut numbers = Vec::from_iter(0..self.tilesets.len());
        numbers.sort_by_key(|&number| !self.is_in_use[number]);
        for number in numbers {
            let tileset = &self.tilesets[number];
            let place = tileset.element.place.clone();
            for id in tileset
                .ids((&mut painted.art, &mut self.atlases), files)
                .take(painted.room_for_unpainted())
            {
                self.tile(number, id, &place, painted, files, &mut Findings::default());
            }
        }
        // A map that defines a Wang set was once read as that set, and its tiles named by their number.
        let with_set = self.tilesets.iter().position(|tileset| {
            tileset.is_embedded && wang_set::all(&tileset.element).next().is_some()
        });
        if let Some(number) = with_set {
            let marked = wang_set::all(&self.tilesets[number].element)
                .flat_map(|set| set.markings(&mut Findings::default()))
                .flatten();
            for marking in marked {
                painted
                    .likely
                    .entry(format!("{}:{}", number + 1, marking.id))
                    .or_insert(0);
            }
        }
    }
}

/// What a save knows a layer by. All empty layers are alike, so those have no checksum.
fn layer_identity(name: &str, layer: &Element, cells: &layer::Cells) -> Identity {
    let mut bytes = Vec::new();
    for (x, row, id) in cells.painted().take(MAX_CELLS_IN_A_CHECKSUM) {
        bytes.extend([x.to_le_bytes(), row.to_le_bytes(), id.to_le_bytes()].as_flattened());
    }
    let checksum = (!bytes.is_empty()).then(|| crc32fast::hash(&bytes));
    Identity::named(name)
        .with(Clue::LayerId, layer.get("id"))
        .with(Clue::Checksum, checksum)
}

/// Whether it is a tile layer. Any other that has content is noted.
fn note_if_no_tiles(Found { element, style, .. }: &Found, left_out: &mut Vec<String>) -> bool {
    let has_objects = element.children("object").next().is_some()
        || element
            .get("objects")
            .is_some_and(|objects| !objects.trim().is_empty());
    match &*element.name {
        "objectgroup" if has_objects => {
            left_out.push(format!("the object layer {}", quoted(&style.name)))
        }
        "imagelayer" => left_out.push(format!("the image layer {}", quoted(&style.name))),
        _ => {}
    }
    element.name == "layer"
}
