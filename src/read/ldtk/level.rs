//! Turns the layers of an LDtk level into strokes and objects.

use std::collections::HashMap;

use super::{
    ProjectTiles,
    entities::EntityReader,
    schema::{LayerInstance, Level, TileInstance, text},
    tiles::layer_identity,
};
use crate::{
    diagnostic::{Code, Findings, quoted},
    generate::grid::{Pose, Window},
    read::{
        Files,
        painted::{LayerOnMap, MapLocation, Mark, Painted, PaintedMap, Plane, Stroke, TileOnLayer},
        syntax::json::JsonFile,
    },
    tileset::{CellGrid, Layer, Marker, Placing, Properties, Sheet},
};

/// The most tiles in one cell of one layer. A sheet's depth is a byte.
const MAX_DEPTH: usize = 256;
/// A square of a hidden layer's grid marks at most so many cells along each axis.
const MAX_CELLS_ALONG_A_MARK: usize = 8;

/// A level as the project's file lists it, which may be without its layers.
pub(super) struct ListedLevel<'a> {
    pub level: &'a Level<'a>,
    /// The number of its world, if the layout of that gives levels positions.
    pub world: Option<usize>,
}

impl ListedLevel<'_> {
    pub fn location(&self, cell_size: u32) -> Option<MapLocation> {
        let [left, top] = self.level.position()?.map(i64::from);
        // Even a level of no size gets a cell, in which no neighbour may lie.
        let width = i64::from(self.level.px_wid.max(1));
        let height = i64::from(self.level.px_hei.max(1));
        Some(MapLocation {
            plane: Plane {
                world: self.world?,
                depth: self.level.depth()?,
            },
            cell_size: [cell_size.into(); 2],
            origin: [left, -top],
            extent: [left..left + width, -top - height..-top],
        })
    }
}

/// A level, with the layers of it that are learnt.
pub(super) struct SelectedLevel<'a> {
    level: &'a Level<'a>,
    /// The project's file, or the level's own.
    pub file: &'a JsonFile,
    /// Lowest first.
    pub layers: Vec<&'a LayerInstance<'a>>,
    /// The other layers of tiles or values, which may mark what is solid.
    unlearnt: Vec<&'a LayerInstance<'a>>,
    /// The layers of entities. Each that is learnt has the number of the learnt `layers` below it.
    of_entities: Vec<(&'a LayerInstance<'a>, Option<usize>)>,
}

impl<'a> SelectedLevel<'a> {
    /// Selects the layers that the import names, or else the visible ones, and notes the rest as
    /// left out.
    pub fn new(level: &'a Level<'a>, file: &'a JsonFile, painted: &mut Painted) -> Self {
        if let Some(path) = &level.bg_rel_path {
            painted
                .left_out
                .push(format!("the background image {}", quoted(path)));
        }
        let mut layers = Vec::new();
        let mut unlearnt = Vec::new();
        let mut of_entities = Vec::new();
        for layer in level.layer_instances.iter().flatten().rev() {
            let name = text(layer.identifier);
            if layer.kind == "Entities" {
                let is_learnt = painted.selected_layers.offer(&[&name]).unwrap_or(true);
                of_entities.push((layer, is_learnt.then_some(layers.len())));
            } else if painted
                .selected_layers
                .offer(&[&name])
                .unwrap_or(layer.is_visible())
            {
                layers.push(layer);
            } else {
                unlearnt.push(layer);
                painted
                    .left_out
                    .push(format!("the hidden layer {}", quoted(&name)));
            }
        }
        Self {
            level,
            file,
            layers,
            unlearnt,
            of_entities,
        }
    }

    /// Adds the level to the maps. The size of a cell must have been set.
    pub fn paint(
        &self,
        location: Option<MapLocation>,
        tiles: &mut ProjectTiles,
        painted: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<()> {
        let cell_size = painted.art.grid.size.0;
        let width = self.level.px_wid.div_ceil(cell_size).max(1) as usize;
        let height = self.level.px_hei.div_ceil(cell_size).max(1) as usize;
        // The top row is at y = -1, since LDtk counts rows down and the world counts north.
        let bounds = Window {
            x: 0,
            y: -(height as i64),
            width,
            height,
        };
        let mut map = PaintedMap::new(self.level.identifier.clone(), bounds, location);
        let mut below = Vec::new();
        for layer in &self.layers {
            let place = self.file.place(layer.identifier);
            let on_map = LayerOnMap {
                style: style(layer),
                identity: layer_identity(layer),
                is_blended: false,
                is_painted: layer.is_painted(),
                place: place.clone(),
            };
            let number = painted.layers.add(on_map, &below, findings)?;
            below.push(number);

            let mut brush = LayerBrush {
                map: &mut map,
                layer: number,
                cell_size: cell_size.into(),
                depths: HashMap::new(),
            };
            // The pivot of an auto-layer's rule is already part of a tile's position.
            let auto_tiles = layer.auto_layer_tiles.iter().map(|tile| (tile, (0.0, 0.0)));
            let pivot = tiles.pivot_of(layer);
            for (tile, pivot) in auto_tiles.chain(layer.grid_tiles.iter().map(|tile| (tile, pivot)))
            {
                let (number, size) =
                    tiles.painted_tile(layer, tile.id, &place, painted, files, findings)?;
                brush.paint(number, Square::of_tile(tile, size, layer.grid_size, pivot));
            }
            // IntGrid values lie on top of the tiles that are made from them.
            for (index, &value) in layer.int_grid_csv.iter().enumerate() {
                if value != 0 {
                    let number = tiles.painted_value(layer, value.into(), &place, painted);
                    brush.paint(number, Square::of_value(layer, index));
                }
            }

            if brush.depths.values().any(|&depth| depth > MAX_DEPTH) {
                let message = format!(
                    "the layer is past the limit of {MAX_DEPTH} tiles in one cell of {cell_size} \
                     pixels"
                );
                let remedy =
                    "leave it out of `layers`, or else the layers whose grid is far coarser";
                findings.error(Code::Limit, &place, message, remedy);
                return None;
            }
            painted.check_size(&map.strokes, &place, findings)?;
        }
        for layer in &self.unlearnt {
            map.marks.extend(self.marks_of(layer, tiles, painted));
        }
        for &(layer, layers_below) in self
            .of_entities
            .iter()
            .filter(|(layer, _)| !layer.entity_instances.is_empty())
        {
            let index = layers_below.map(|count| {
                painted
                    .objects
                    .layer(&style(layer), below[..count].last().copied())
            });
            let reader = EntityReader {
                layer,
                place: self.file.place(layer.identifier),
                tiles,
                files,
            };
            self.add_entities(reader, index, &mut map, painted, findings);
        }
        painted.maps.push(map);
        Some(())
    }

    /// `index` is that of the layer among the object layers, if it is learnt.
    fn add_entities(
        &self,
        mut reader: EntityReader,
        index: Option<usize>,
        map: &mut PaintedMap,
        painted: &mut Painted,
        findings: &mut Findings,
    ) {
        let style = style(reader.layer);
        let map_key = painted.map_key(map);
        for (number, &raw) in reader.layer.entity_instances.iter().enumerate() {
            match serde_json::from_str(raw.get()) {
                Ok(entity) => {
                    let written = reader.read(
                        &entity,
                        format!("{map_key}#{}#{number}", style.name),
                        painted,
                        findings,
                    );
                    painted.add_object(written, &style, index, map, findings);
                }
                Err(_) => findings.warning(
                    Code::LeftOut,
                    &self.file.place(raw),
                    "this entity is not as LDtk writes one, and is left out",
                    "save the project again in LDtk",
                ),
            }
        }
    }

    /// The cells under the values and the tiles of a layer that is not learnt, if they may be solid.
    fn marks_of(
        &self,
        layer: &LayerInstance,
        tiles: &ProjectTiles,
        painted: &mut Painted,
    ) -> Vec<Mark> {
        let place = self.file.place(layer.identifier);
        let marker = Marker {
            layer: text(layer.identifier),
            layer_properties: Properties::new(),
            object: None,
        };
        let mut squares = Vec::new();
        let mut numbers = HashMap::new();
        for (index, &value) in layer
            .int_grid_csv
            .iter()
            .enumerate()
            .filter(|&(_, &value)| value != 0)
        {
            let number = *numbers.entry(value).or_insert_with(|| {
                let tile = (painted.room_for_unpainted() > 0)
                    .then(|| tiles.value(layer, value.into(), &place, painted));
                painted.marks.number(marker.clone(), tile)
            });
            squares.extend(number.map(|number| (number, Square::of_value(layer, index))));
        }
        if !layer.grid_tiles.is_empty()
            && let Some(number) = painted.marks.number(marker, None)
        {
            let square = |tile| Square::of_tile(tile, layer.grid_size, layer.grid_size, (0.0, 0.0));
            squares.extend(layer.grid_tiles.iter().map(|tile| (number, square(tile))));
        }
        let cell_size = i64::from(painted.art.grid.size.0);
        let mut marks = Vec::new();
        for (marker, square) in squares {
            // A cell is marked if a square has its middle. A coarse square marks several.
            let cells = |start: i64| {
                let first_from =
                    |pixel: i64| (pixel + (cell_size - 1) / 2).div_euclid(cell_size) as i32;
                (first_from(start)..first_from(start + square.size)).take(MAX_CELLS_ALONG_A_MARK)
            };
            // The budget is far more than can be learnt.
            if !painted
                .marks
                .take_room(cells(square.top).count() * cells(square.left).count())
            {
                break;
            }
            for row in cells(square.top) {
                marks.extend(cells(square.left).map(|x| Mark {
                    x,
                    y: -1 - row,
                    marker,
                }));
            }
        }
        marks
    }
}

fn style(layer: &LayerInstance) -> Layer {
    let limited = |offset: i32| offset.clamp(-CellGrid::MAX_OFFSET, CellGrid::MAX_OFFSET);
    Layer {
        tint: [1.0, 1.0, 1.0, layer.opacity.unwrap_or(1.0).clamp(0.0, 1.0)],
        offset: (limited(layer.offset_x), limited(layer.offset_y)),
        is_drawn: layer.is_visible(),
        ..Layer::named(text(layer.identifier))
    }
}

/// Where and how a tile or a value lies on its layer, in pixels and with y growing down.
struct Square {
    /// The top left of the place on the layer's grid where it was painted.
    left: i64,
    top: i64,
    size: i64,
    /// How far to the right and down from there its picture begins.
    shift: (i64, i64),
    pose: Pose,
    opacity: f32,
}

impl Square {
    /// A picture that is not of the size of its layer's grid is aligned by the layer's pivot: 0 is
    /// the left or the top, and 1 the right or the bottom. A flip mirrors that within the grid.
    fn of_tile(tile: &TileInstance, size: u16, grid_size: u16, pivot: (f32, f32)) -> Self {
        let is_flipped_across = tile.flips & 1 != 0;
        let is_flipped_down = tile.flips & 2 != 0;
        let spare = f32::from(grid_size) - f32::from(size);
        let shift = |pivot: f32, is_flipped: bool| {
            let pivot = pivot.clamp(0.0, 1.0);
            let alignment = if is_flipped { 1.0 - pivot } else { pivot };
            (alignment * spare).round() as i64
        };
        Self {
            left: tile.px.0.into(),
            top: tile.px.1.into(),
            size: size.into(),
            shift: (
                shift(pivot.0, is_flipped_across),
                shift(pivot.1, is_flipped_down),
            ),
            pose: Pose::from_flips([false, is_flipped_across, is_flipped_down]),
            opacity: tile.alpha.unwrap_or(1.0),
        }
    }

    /// `index` counts the cells of the layer's own grid, row by row from the top left.
    fn of_value(layer: &LayerInstance, index: usize) -> Self {
        let columns = i64::from(layer.columns.max(1));
        let size = i64::from(layer.grid_size);
        Self {
            left: index as i64 % columns * size,
            top: index as i64 / columns * size,
            size,
            shift: (0, 0),
            pose: Pose::default(),
            opacity: 1.0,
        }
    }
}

/// Paints one layer of a map.
struct LayerBrush<'a> {
    map: &'a mut PaintedMap,
    layer: i16,
    cell_size: i64,
    /// How many tiles each column and row has on this layer so far.
    depths: HashMap<(i32, i32), usize>,
}

impl LayerBrush<'_> {
    /// Adds a tile to the cell that holds the middle of its square, or of the square's first cell
    /// if it covers several. One that lies off the level is not drawn by LDtk either.
    fn paint(&mut self, number: u32, square: Square) {
        let to_the_middle = square.size.min(self.cell_size) / 2;
        let column = (square.left + to_the_middle).div_euclid(self.cell_size);
        let row = (square.top + to_the_middle).div_euclid(self.cell_size);
        let is_on_the_level = self.map.bounds.contains(column, -1 - row);
        if !is_on_the_level || i32::try_from(column.max(row)).is_err() {
            return;
        }
        let x = column as i32;
        let y = -1 - row as i32;
        let depth = self.depths.entry((x, y)).or_default();
        let sheet = Sheet {
            layer: self.layer,
            depth: *depth as u8,
            alpha: (255.0 * square.opacity).round() as u8,
        };
        *depth += 1;
        // Without a nudge, a picture stands on the bottom left of its cell.
        let left = square.left + square.shift.0;
        let bottom = square.top + square.shift.1 + square.size;
        let nudge = (
            (left - column * self.cell_size) as i16,
            (bottom - (row + 1) * self.cell_size) as i16,
        );
        let placing = Placing {
            sheet,
            pose: square.pose,
            nudge,
        };
        self.map.strokes.push(Stroke {
            x,
            y,
            tile: TileOnLayer { number, placing },
        });
    }
}
