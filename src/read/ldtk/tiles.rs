//! Makes the tiles of an LDtk project as its levels ask for them: the pictures of its tilesets,
//! and the values of its IntGrid layers.

use std::{
    collections::{BTreeMap, HashMap},
    path::Path,
};

use super::{
    atlas,
    schema::{
        Definitions, EntityInstance, LayerDefinition, LayerInstance, Level, TileRectangle, text,
    },
};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    read::{Files, painted::Painted, syntax::json::JsonFile},
    tileset::{Atlas, Clue, Cutout, Identity, Origins, Property, SourceTile, Tile, TileId, color},
};

pub(super) struct ProjectTiles<'a> {
    definitions: &'a Definitions<'a>,
    project_file: &'a JsonFile,
    /// Images are named relative to this.
    project_path: &'a Path,
    /// The atlas of each tileset that has been asked for, by index. `None` if it cannot be had.
    atlases: HashMap<usize, Option<usize>>,
    /// Each different layer that the levels have, learnt or not, by uid.
    layers: BTreeMap<i64, KnownLayer<'a>>,
}

struct KnownLayer<'a> {
    /// The layer in the first level that has it.
    instance: &'a LayerInstance<'a>,
    place: Place,
    /// Whether some value of it has been painted on a map.
    has_painted_values: bool,
}

/// What a save knows a layer by.
pub(super) fn layer_identity(layer: &LayerInstance) -> Identity {
    let mut identity =
        Identity::named(text(layer.identifier)).with(Clue::Uid, Some(layer.layer_def_uid));
    identity.grid_size = Some(layer.grid_size.into());
    identity
}

impl<'a> ProjectTiles<'a> {
    pub fn new(
        definitions: &'a Definitions<'a>,
        project_file: &'a JsonFile,
        project_path: &'a Path,
    ) -> Self {
        Self {
            definitions,
            project_file,
            project_path,
            atlases: HashMap::new(),
            layers: BTreeMap::new(),
        }
    }

    /// Notes the layers of a level, for [`finish`](Self::finish).
    pub fn note_layers(&mut self, level: &'a Level<'a>, file: &JsonFile) {
        for instance in level.layer_instances.iter().flatten() {
            if self.layers.len() < Origins::MAX_IDENTITIES {
                self.layers
                    .entry(instance.layer_def_uid)
                    .or_insert_with(|| KnownLayer {
                        instance,
                        place: file.place(instance.identifier),
                        has_painted_values: false,
                    });
            }
        }
    }

    /// Where a layer aligns pictures that are not of the size of its grid, from 0 to 1 on each axis.
    pub fn pivot_of(&self, layer: &LayerInstance) -> (f32, f32) {
        let definition = self.definition_of(layer);
        definition.map_or((0.0, 0.0), |own| (own.tile_pivot_x, own.tile_pivot_y))
    }

    /// The number of a tile of a layer's tileset, and the side of its picture in pixels. `None` if
    /// it cannot be had, which is reported.
    pub fn painted_tile(
        &mut self,
        layer: &LayerInstance,
        index: u32,
        place: &Place,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<(u32, u16)> {
        let tilesets = &self.definitions.tilesets;
        let Some(tileset) = tilesets
            .iter()
            .position(|own| Some(own.uid) == layer.tileset)
        else {
            let message = "the layer has tiles, and no tileset of the project";
            findings.error(Code::MissingAtlas, place, message, "give it one in LDtk");
            return None;
        };
        let atlas = self.atlas(tileset, painted, files, findings)?;
        let pictures = &painted.art.atlases()[atlas];
        if index >= pictures.count() {
            findings.push(pictures.outside(pictures.count(), place));
            return None;
        }
        let number = self.tile(tileset, Cutout { atlas, index }, place, painted);
        Some((number, tilesets[tileset].tile_grid_size))
    }

    /// LDtk's name for how an entity's picture is fitted into it.
    pub fn render_mode_of(&self, entity: &EntityInstance) -> &'a str {
        let mut definitions = self.definitions.entities.as_array().into_iter().flatten();
        let own = definitions.find(|own| own["identifier"] == entity.identifier.as_str());
        own.and_then(|own| own["tileRenderMode"].as_str())
            .unwrap_or_default()
    }

    /// The number of the tile for an entity's picture, which need not lie on its tileset's grid. `None`
    /// if it cannot be had, which is a warning. LDtk's own icons are no pictures.
    pub fn entity_tile(
        &mut self,
        rectangle: TileRectangle,
        place: &Place,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<u32> {
        let TileRectangle {
            tileset_uid,
            x,
            y,
            w,
            h,
        } = rectangle;
        let mut tilesets = self.definitions.tilesets.iter();
        let tileset = tilesets.position(|own| own.uid == tileset_uid && own.rel_path.is_some())?;
        if !painted.has_room_for_an_objects_tile() {
            return None;
        }
        let atlas =
            findings.as_warnings(|findings| self.atlas(tileset, painted, files, findings))?;
        let id = format!("#{tileset_uid} {w}x{h} at {x},{y}");
        let number = painted.tile(id, |id, art| {
            let part = Atlas {
                tile_size: (w, h),
                margin: (x, y),
                spacing: 0,
                grid_limit: Some((1, 1)),
                ..art.atlases()[atlas].clone()
            };
            let (width, height) = part.image.dimensions();
            let is_within = |start: u32, length: u32, room: u32| {
                length > 0 && start.saturating_add(length) <= room
            };
            let added = if is_within(x, w, width) && is_within(y, h, height) {
                findings.as_warnings(|findings| art.add_atlas(part, place, findings))
            } else {
                let message =
                    "an entity's picture reaches beyond its image, so the entity has none";
                findings.warning(
                    Code::AtlasIndex,
                    place,
                    message,
                    "choose its tile again in LDtk",
                );
                None
            };
            SourceTile {
                tile: Tile::new(id.clone(), place.clone()),
                id,
                frames: Vec::from_iter(added.map(|atlas| Cutout { atlas, index: 0 })),
                fps: 1.0,
                color: [0; 4],
                color_size: None,
            }
        });
        painted.source_tile(number).frames.first().map(|_| number)
    }

    /// The number of the tile that stands for a value of an IntGrid layer.
    pub fn painted_value(
        &mut self,
        layer: &LayerInstance,
        value: i64,
        place: &Place,
        painted: &mut Painted,
    ) -> u32 {
        if let Some(known) = self.layers.get_mut(&layer.layer_def_uid) {
            known.has_painted_values = true;
        }
        self.value(layer, value, place, painted)
    }

    /// Warns of values that are not drawn, and adds all that the project defines and no level has
    /// painted, since a save may still need it.
    pub fn finish(mut self, painted: &mut Painted, files: &mut Files, findings: &mut Findings) {
        for known in self.layers.values() {
            self.warn_if_too_fine_to_draw(known, painted, findings);
            painted
                .layers
                .note_unless_learnt(layer_identity(known.instance));
            let definition = self.definition_of(known.instance);
            let values = definition.map_or(&[][..], |own| &own.int_grid_values);
            for value in values.iter().take(painted.room_for_unpainted()) {
                self.value(known.instance, value.value, &known.place, painted);
            }
        }

        let tilesets = self
            .definitions
            .tilesets
            .iter()
            .take(Origins::MAX_IDENTITIES);
        painted.tilesets = Vec::from_iter(tilesets.map(|tileset| {
            Identity::named(text(tileset.identifier))
                .with(Clue::Uid, Some(tileset.uid))
                .with(Clue::Image, tileset.rel_path.map(text))
        }));
        files.optionally(|files| self.add_unpainted_tiles(painted, files));
    }

    fn add_unpainted_tiles(&mut self, painted: &mut Painted, files: &mut Files) {
        // The room for unpainted tiles is limited, so tilesets that are in use go first.
        let mut indices = Vec::from_iter(0..painted.tilesets.len());
        indices.sort_by_key(|tileset| !self.atlases.contains_key(tileset));
        for tileset in indices {
            // A mistake in a tileset that no level uses matters to nobody, and is not reported.
            let Some(atlas) = self.atlas(tileset, painted, files, &mut Findings::default()) else {
                continue;
            };
            let place = self
                .project_file
                .place(self.definitions.tilesets[tileset].identifier);
            let count = painted.art.atlases()[atlas].count();
            for index in 0..count.min(painted.room_for_unpainted() as u32) {
                self.tile(tileset, Cutout { atlas, index }, &place, painted);
            }
        }
    }

    /// A flat colour fills a whole cell, so the values of a finer grid cannot be drawn.
    fn warn_if_too_fine_to_draw(
        &self,
        known: &KnownLayer,
        painted: &Painted,
        findings: &mut Findings,
    ) {
        let layer = known.instance;
        let cell_size = painted.art.grid.size.0;
        let ldtk_draws_it =
            known.has_painted_values && layer.is_visible() && !self.makes_tiles(layer);
        if ldtk_draws_it && u32::from(layer.grid_size) != cell_size {
            let message = format!(
                "the values of the layer {} are not drawn, because its grid of {} pixels is finer \
                 than the cells of {cell_size}; a game can still read them",
                quoted(&text(layer.identifier)),
                layer.grid_size,
            );
            let remedy = "to see them, give the layer auto-layer rules; if they are only for the \
                          game, hide the layer in LDtk and name it in `layers`";
            findings.warning(Code::Unsupported, &known.place, message, remedy);
        }
    }

    fn atlas(
        &mut self,
        tileset: usize,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<usize> {
        *self.atlases.entry(tileset).or_insert_with(|| {
            let definition = &self.definitions.tilesets[tileset];
            let (atlas, place) = atlas::read(
                definition,
                self.project_file,
                self.project_path,
                files,
                findings,
            )?;
            painted.art.add_atlas(atlas, &place, findings)
        })
    }

    /// The number of the tile of a picture. Its enum values are its tags, and its custom data is
    /// the property `data`.
    fn tile(&self, tileset: usize, cutout: Cutout, place: &Place, painted: &mut Painted) -> u32 {
        let definition = &self.definitions.tilesets[tileset];
        let index = cutout.index;
        let id = TileId::InTileset {
            tileset,
            tile: index,
        };
        painted.tile(id.to_string(), |id, _| {
            let mut tile = Tile::new(id.clone(), place.clone());
            for tag in &definition.enum_tags {
                if tag.tile_ids.contains(&index) {
                    tile.tags.push(tag.enum_value_id.clone());
                }
            }
            if let Some(custom) = definition
                .custom_data
                .iter()
                .find(|data| data.tile_id == index)
            {
                tile.properties
                    .insert("data".into(), Property::Text(custom.data.clone()));
            }
            SourceTile {
                id,
                tile,
                frames: vec![cutout],
                fps: 1.0,
                color: [0; 4],
                color_size: None,
            }
        })
    }

    /// The number of the tile of a value. Its identifier is its class, and that and the name of its
    /// group are its tags.
    pub fn value(
        &self,
        layer: &LayerInstance,
        value: i64,
        place: &Place,
        painted: &mut Painted,
    ) -> u32 {
        let layer_name = text(layer.identifier);
        let id = TileId::Value {
            layer: &layer_name,
            value,
        };
        painted.tile(id.to_string(), |id, _| {
            let mut tile = Tile::new(id.clone(), place.clone());
            tile.properties.insert("value".into(), Property::Int(value));
            tile.properties
                .insert(layer_name.clone(), Property::Int(value));
            let mut color = None;
            if let Some(definition) = self.definition_of(layer)
                && let Some(own) = definition
                    .int_grid_values
                    .iter()
                    .find(|own| own.value == value)
            {
                tile.class = own.identifier.clone();
                tile.tags.extend(own.identifier.clone());
                tile.tags.extend(definition.group_of(own).map(String::from));
                tile.tags.dedup();
                // As in LDtk, the tiles that are made from a value are drawn in its place.
                if !self.makes_tiles(layer) {
                    color = own.color.as_deref().and_then(color::parse);
                }
            }
            SourceTile {
                id,
                tile,
                frames: Vec::new(),
                fps: 0.0,
                color: color.unwrap_or([0; 4]),
                color_size: Some(layer.grid_size.into()),
            }
        })
    }

    /// Whether auto-layer rules make tiles from a layer's values, on that layer or on another.
    fn makes_tiles(&self, layer: &LayerInstance) -> bool {
        let mut definitions = self.definitions.layers.iter();
        layer.tileset.is_some()
            || definitions.any(|other| other.auto_source_layer_def_uid == Some(layer.layer_def_uid))
    }

    fn definition_of(&self, layer: &LayerInstance) -> Option<&'a LayerDefinition> {
        self.definitions
            .layers
            .iter()
            .find(|own| own.uid == layer.layer_def_uid)
    }
}
