//! The projects of the LDtk level editor. Each level is a map.

mod schema;

use std::{collections::HashMap, path::Path};

use image::{RgbaImage, imageops};
use schema::{Definitions, LayerInstance, Level, Project, Text, TilesetDefinition, text};

use super::{
    Files, ImportedFile,
    files::{FileError, written_path},
    painted::{Mark, Painted, PaintedMap, Stroke},
    syntax::json::JsonFile,
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::grid::{Pose, Window},
    tileset::{
        Art, Atlas, CellGrid, Clue, Cutout, Identity, Layer, MAX_TILE_SIZE, Origins, Placing,
        Property, Sheet, SourceTile, Tile, color,
    },
};

/// In one cell of one layer. A sheet's depth is a byte.
const MAX_DEPTH: usize = 256;

pub(super) fn read(
    import: &ImportedFile,
    painted: &mut Painted,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<()> {
    let file = JsonFile::new(import.text(files, findings)?);
    let project: Project = file.read(findings)?;
    let in_worlds = project.worlds.iter().flat_map(|world| {
        world
            .levels
            .iter()
            .map(|level| (Some(&*world.identifier), level))
    });
    let mut levels = Vec::from_iter(
        project
            .levels
            .iter()
            .map(|level| (None, level))
            .chain(in_worlds),
    );
    levels.retain(|(world, level)| {
        painted
            .levels
            .has(&Vec::from_iter(
                [&*level.identifier].into_iter().chain(*world),
            ))
            .unwrap_or(true)
    });

    // All are fetched before any is missed, since a game gets its files in rounds.
    let mut externals = Vec::new();
    for (_, level) in &levels {
        externals.push(
            match level
                .external_rel_path
                .filter(|_| level.layer_instances.is_none())
            {
                Some(path) => read_external(import, path, &file, files, findings).map(Some),
                None => Some(None),
            },
        );
    }
    let externals: Vec<Option<JsonFile>> = externals.into_iter().collect::<Option<_>>()?;
    let mut reader = Reader {
        definitions: &project.defs,
        project: &file,
        folder: &import.path,
        atlases: HashMap::new(),
        layers: Vec::new(),
        painted,
        files,
        findings,
    };
    for ((_, level), external) in levels.into_iter().zip(&externals) {
        match external {
            Some(own) => {
                let level = own.read(reader.findings)?;
                reader.level(&level, own)?;
            }
            None => reader.level(level, &file)?,
        }
    }
    reader.add_unpainted_values();
    reader.add_unpainted_tiles();
    Some(())
}

fn read_external(
    project: &ImportedFile,
    path: Text,
    file: &JsonFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<JsonFile> {
    let (written, place) = (text(path), file.place(path));
    let path = project
        .path
        .with_file_name(written_path(&written, &place, findings));
    let level = ImportedFile::at(path, &place, &["ldtkl"], files, findings)?;
    Some(JsonFile::new(level.text(files, findings)?))
}

/// What the IntGrid values of a layer take from it.
#[derive(Clone)]
struct LayerFacts {
    uid: i64,
    name: String,
    grid_size: u16,
    has_tileset: bool,
    place: Place,
}

impl LayerFacts {
    fn of(layer: &LayerInstance, place: &Place) -> Self {
        Self {
            uid: layer.layer_def_uid,
            name: text(layer.identifier),
            grid_size: layer.grid_size,
            has_tileset: layer.tileset.is_some(),
            place: place.clone(),
        }
    }
}

struct Reader<'a, 'f> {
    definitions: &'a Definitions<'a>,
    project: &'a JsonFile,
    /// The project's path, against which others are relative.
    folder: &'a Path,
    /// By the number of a tileset. `None` has been reported.
    atlases: HashMap<usize, Option<usize>>,
    /// Each different layer that the levels have, learnt or not.
    layers: Vec<LayerFacts>,
    painted: &'a mut Painted,
    files: &'a mut Files<'f>,
    findings: &'a mut Findings,
}

impl Reader<'_, '_> {
    fn level(&mut self, level: &Level, file: &JsonFile) -> Option<()> {
        self.painted.left_out.extend(
            level
                .bg_rel_path
                .as_ref()
                .map(|path| format!("the background image {}", quoted(path))),
        );
        let mut layers = Vec::new();
        for layer in level.layer_instances.iter().flatten().rev() {
            let name = text(layer.identifier);
            let is_new = self
                .layers
                .iter()
                .all(|known| known.uid != layer.layer_def_uid);
            if is_new && self.layers.len() < Origins::MAX_IDENTITIES {
                self.layers
                    .push(LayerFacts::of(layer, &file.place(layer.identifier)));
            }
            if layer.kind == "Entities" {
                self.painted.left_out.extend(
                    (!layer.entity_instances.is_empty())
                        .then(|| format!("the entity layer {}", quoted(&name))),
                );
            } else if self
                .painted
                .layers
                .has(&[&name])
                .unwrap_or(layer.visible != Some(false))
            {
                layers.push(layer);
            } else {
                self.painted
                    .left_out
                    .push(format!("the hidden layer {}", quoted(&name)));
            }
        }
        // Finer layers then have several tiles in a cell.
        let Some(coarsest) = layers.iter().max_by_key(|layer| layer.grid_size) else {
            return Some(());
        };
        let (cell, place) = (
            u32::from(coarsest.grid_size),
            file.place(coarsest.identifier),
        );
        if cell > MAX_TILE_SIZE || layers.iter().any(|layer| layer.grid_size == 0) {
            self.findings.error(
                Code::BadValue,
                &place,
                format!("a layer's grid must be from 1 to {MAX_TILE_SIZE} pixels"),
                "change it in LDtk",
            );
            return None;
        }
        self.painted
            .set_grid(CellGrid::square((cell, cell)), &place, self.findings)?;
        let (width, height) = (
            level.px_wid.div_ceil(cell).max(1) as usize,
            level.px_hei.div_ceil(cell).max(1) as usize,
        );
        let mut map = PaintedMap {
            bounds: Window {
                x: 0,
                y: -(height as i64),
                width,
                height,
            },
            strokes: Vec::new(),
        };
        let mut below = Vec::new();
        for layer in layers {
            let place = file.place(layer.identifier);
            let shift = |offset: i32| offset.clamp(-CellGrid::MAX_OFFSET, CellGrid::MAX_OFFSET);
            let style = Layer {
                name: text(layer.identifier),
                tint: [1.0, 1.0, 1.0, layer.opacity.unwrap_or(1.0).clamp(0.0, 1.0)],
                offset: (shift(layer.offset_x), shift(layer.offset_y)),
                is_drawn: layer.visible != Some(false),
            };
            let identity = Identity::named(&style.name).with(Clue::Uid, Some(layer.layer_def_uid));
            below.push(
                self.painted
                    .layer(style, identity, &below, &place, self.findings)?,
            );
            self.layer(layer, below[below.len() - 1], &place, &mut map)?;
            self.painted
                .check_size(&map.strokes, &place, self.findings)?;
        }
        self.painted.maps.push(map);
        Some(())
    }

    /// Adds the tiles of a layer, and on top of those its IntGrid values.
    fn layer(
        &mut self,
        layer: &LayerInstance,
        number: i16,
        place: &Place,
        map: &mut PaintedMap,
    ) -> Option<()> {
        let (cell, mut depths) = (i64::from(self.painted.art.grid.size.0), HashMap::new());
        let mut paint = |tile: u32, (left, top): (i64, i64), size: i64, pose: Pose, alpha: f32| {
            let [x, row] = [left, top].map(|start| (start + size.min(cell) / 2).div_euclid(cell));
            if map.bounds.contains(x, -1 - row) && i32::try_from(x.max(row)).is_ok() {
                let depth: &mut usize = depths.entry((x, row)).or_default();
                let sheet = Sheet {
                    layer: number,
                    depth: *depth as u8,
                    alpha: (255.0 * alpha).round() as u8,
                };
                *depth += 1;
                let nudge = (
                    (left - x * cell) as i16,
                    (top + size - (row + 1) * cell) as i16,
                );
                map.strokes.push(Stroke {
                    x: x as i32,
                    y: -1 - row as i32,
                    mark: Mark {
                        tile,
                        placing: Placing { sheet, pose, nudge },
                    },
                });
            }
        };
        let tileset = self
            .definitions
            .tilesets
            .iter()
            .position(|tileset| Some(tileset.uid) == layer.tileset);
        for tile in layer.auto_layer_tiles.iter().chain(&layer.grid_tiles) {
            let Some(tileset) = tileset else {
                self.findings.error(
                    Code::MissingAtlas,
                    place,
                    "the layer has tiles, and no tileset of the project",
                    "give it one in LDtk",
                );
                return None;
            };
            let pose = [0, 4, 6, 2].map(Pose::new)[usize::from(tile.flips % 4)].unwrap_or_default();
            let size = self.definitions.tilesets[tileset].tile_grid_size.into();
            paint(
                self.tile(tileset, tile.id, place)?,
                (tile.px.0.into(), tile.px.1.into()),
                size,
                pose,
                tile.alpha.unwrap_or(1.0),
            );
        }
        let facts = LayerFacts::of(layer, place);
        let (columns, grid) = (i64::from(layer.columns.max(1)), i64::from(layer.grid_size));
        for (index, &value) in (0..)
            .zip(&layer.int_grid_csv)
            .filter(|(_, value)| **value != 0)
        {
            paint(
                self.value(&facts, value.into()),
                (index % columns * grid, index / columns * grid),
                grid,
                Pose::default(),
                1.0,
            );
        }
        if depths.values().any(|&depth| depth > MAX_DEPTH) {
            let message = format!(
                "the layer is past the limit of {MAX_DEPTH} tiles in one cell of {cell} pixels"
            );
            let remedy = "leave it out of `layers`, or else the layers whose grid is far coarser";
            self.findings.error(Code::Limit, place, message, remedy);
            return None;
        }
        Some(())
    }

    /// It is drawn in its colour only if no tiles are made from its layer.
    fn value(&mut self, layer: &LayerFacts, value: i64) -> u32 {
        let name = &layer.name;
        let definitions = &self.definitions.layers;
        let is_source = layer.has_tileset
            || definitions
                .iter()
                .any(|other| other.auto_source_layer_def_uid == Some(layer.uid));
        let values = definitions
            .iter()
            .filter(|own| own.uid == layer.uid)
            .flat_map(|own| &own.int_grid_values);
        let is_drawn = !is_source && u32::from(layer.grid_size) == self.painted.art.grid.size.0;
        self.painted.tile(format!("{name}={value}"), |id, _| {
            let definition = values.into_iter().find(|own| own.value == value);
            let mut tile = Tile::new(id.clone(), layer.place.clone());
            tile.class = definition.and_then(|own| own.identifier.clone());
            tile.tags.extend(tile.class.clone());
            tile.properties.extend([
                ("value".into(), Property::Int(value)),
                (name.clone(), Property::Int(value)),
            ]);
            let color = definition
                .filter(|_| is_drawn)
                .and_then(|own| color::parse(own.color.as_ref()?));
            SourceTile {
                id,
                tile,
                frames: Vec::new(),
                fps: 0.0,
                color: color.unwrap_or([0; 4]),
            }
        })
    }

    fn tile(&mut self, tileset: usize, index: u32, place: &Place) -> Option<u32> {
        let definition = &self.definitions.tilesets[tileset];
        let add = || {
            add_atlas(
                definition,
                self.project,
                self.folder,
                &mut self.painted.art,
                self.files,
                self.findings,
            )
        };
        let atlas = (*self.atlases.entry(tileset).or_insert_with(add))?;
        let own = &self.painted.art.atlases()[atlas];
        if index >= own.count() {
            self.findings.push(own.outside(own.count(), place));
            return None;
        }
        Some(
            self.painted
                .tile(format!("{}:{index}", tileset + 1), |id, _| {
                    let mut tile = Tile::new(id.clone(), place.clone());
                    tile.tags.extend(
                        definition
                            .enum_tags
                            .iter()
                            .filter(|tag| tag.tile_ids.contains(&index))
                            .map(|tag| tag.enum_value_id.clone()),
                    );
                    let data = definition
                        .custom_data
                        .iter()
                        .find(|data| data.tile_id == index);
                    tile.properties.extend(
                        data.map(|data| ("data".into(), Property::Text(data.data.clone()))),
                    );
                    SourceTile {
                        id,
                        tile,
                        frames: vec![Cutout { atlas, index }],
                        fps: 1.0,
                        color: [0; 4],
                    }
                }),
        )
    }

    /// Adds every IntGrid value that the project defines, since a save may have one that is erased.
    fn add_unpainted_values(&mut self) {
        for layer in std::mem::take(&mut self.layers) {
            if !self.painted.has_layer_with_uid(layer.uid) {
                let identity = Identity::named(&layer.name).with(Clue::Uid, Some(layer.uid));
                self.painted.unlearnt_layers.push(identity);
            }
            let definitions = self
                .definitions
                .layers
                .iter()
                .filter(|own| own.uid == layer.uid);
            let values = definitions.flat_map(|own| &own.int_grid_values);
            for value in values.take(self.painted.room_for_unpainted()) {
                self.value(&layer, value.value);
            }
        }
    }

    /// Adds every tile of every tileset, since a save may have one that is erased. A mistake in a
    /// tileset that no level uses matters to nobody else, and is not reported.
    fn add_unpainted_tiles(&mut self) {
        let tilesets = &self.definitions.tilesets
            [..self.definitions.tilesets.len().min(Origins::MAX_IDENTITIES)];
        for definition in tilesets {
            let identity = Identity::named(text(definition.identifier))
                .with(Clue::Uid, Some(definition.uid))
                .with(Clue::Image, definition.rel_path.map(text));
            self.painted.tilesets.push(identity);
        }
        // The room for unpainted tiles is limited, so tilesets that are in use go first.
        let mut numbers = Vec::from_iter(0..tilesets.len());
        numbers.sort_by_key(|number| !self.atlases.contains_key(number));
        for number in numbers {
            let definition = &tilesets[number];
            let art = &mut self.painted.art;
            let unheard = &mut Findings::default();
            let add = || {
                add_atlas(
                    definition,
                    self.project,
                    self.folder,
                    art,
                    self.files,
                    unheard,
                )
            };
            let Some(atlas) = *self.atlases.entry(number).or_insert_with(add) else {
                continue;
            };
            let place = self.project.place(definition.identifier);
            let count = self.painted.art.atlases()[atlas].count();
            for index in 0..count.min(self.painted.room_for_unpainted() as u32) {
                self.tile(number, index, &place);
            }
        }
    }
}

fn add_atlas(
    tileset: &TilesetDefinition,
    project: &JsonFile,
    folder: &Path,
    art: &mut Art,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<usize> {
    let (Some(path), 1..) = (tileset.rel_path, tileset.tile_grid_size) else {
        findings.error(
            Code::MissingAtlas,
            &project.place(tileset.identifier),
            "the tileset has no image of its own",
            "give it one in LDtk, or leave its layers out",
        );
        return None;
    };
    let (written, place) = (text(path), project.place(path));
    let path = folder.with_file_name(written_path(&written, &place, findings));
    let (size, padding, spacing) = (
        tileset.tile_grid_size.into(),
        tileset.padding.into(),
        tileset.spacing.into(),
    );
    let atlas = files.picture(&path).and_then(|image| {
        let atlas = Atlas {
            tile_size: (size, size),
            margin: (padding, padding),
            spacing,
            ..Atlas::whole(path, image)
        };
        with_cut_tiles(atlas, files)
    });
    let what = format!("the image {}", quoted(&written));
    let report = |error: FileError| findings.push(error.finding(Code::MissingAtlas, &place, &what));
    art.add_atlas(atlas.map_err(report).ok()?, &place, findings)
}

/// LDtk numbers a last column and row that are cut short too, so transparent pixels are added for them.
fn with_cut_tiles(mut atlas: Atlas, files: &mut Files) -> Result<Atlas, FileError> {
    let (size, padding, spacing) = (atlas.tile_size.0, atlas.margin.0, atlas.spacing);
    let needed = |length: u32| {
        let count = length.saturating_sub(2 * padding).div_ceil(size + spacing);
        count.checked_sub(1).map_or(length, |last| {
            length.max(padding + last * (size + spacing) + size)
        })
    };
    let (width, height) = (needed(atlas.image.width()), needed(atlas.image.height()));
    // A tile that is too large is refused as that.
    if size <= MAX_TILE_SIZE && (width, height) != atlas.image.dimensions() {
        files.count_pixels((width, height))?;
        let mut image = RgbaImage::new(width, height);
        imageops::replace(&mut image, &*atlas.image, 0, 0);
        atlas.image = image.into();
    }
    Ok(atlas)
}
