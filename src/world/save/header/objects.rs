//! The stored form of a map's objects: where they appear, and all that they are but their pictures.
//!
//! A saved world keeps an object that its map no longer has, so that no id goes stale.

use serde::{Deserialize, Serialize};

use crate::{
    generate::{
        grid::CellPos,
        objects::{Footing, Link, ObjectCount, ObjectSource, ObjectSpec},
    },
    tileset::{Layer, MapObject, ObjectLayer, ObjectModel, PictureFrame, Property, Shape},
    world::save::{looks::SavedObjects, property::PropertyRecord},
};

#[derive(Serialize, Deserialize)]
pub(super) struct ObjectsRecord {
    /// The name of each, the tile layer that it lies over, and whether it is drawn.
    layers: Vec<(String, i16, bool)>,
    objects: Vec<ObjectRecord>,
    /// The fields of each [`ObjectSource`] and [`ObjectCount`], in their order.
    sources: Vec<(u32, u32, u16)>,
    counts: Vec<(Vec<u32>, u32, u32)>,
    /// The x and y of a cell, and the number of its object.
    at_start: Vec<(i32, i32, u32)>,
}

/// The fields of a [`MapObject`] and of its [`Footing`].
#[derive(Serialize, Deserialize)]
struct ObjectRecord {
    key: String,
    name: String,
    class: String,
    layer: u32,
    /// Always a map.
    properties: PropertyRecord,
    position: [f32; 2],
    shape: ShapeRecord,
    picture: Option<PictureRecord>,
    /// The turns and the rise of a prop, whose piece is found by its name.
    model: Option<(u8, f32)>,
    is_visible: bool,
    is_solid: bool,
    ground: Vec<(i8, i8)>,
    may_miss: u8,
    links: Vec<((i8, i8), Option<u32>)>,
    body: Option<[(i8, i8); 2]>,
    blocks: Vec<(i8, i8)>,
}

/// The id of a tile, and the fields of a [`PictureFrame`].
#[derive(Serialize, Deserialize)]
struct PictureRecord {
    tile: String,
    center: [f32; 2],
    size: [f32; 2],
    turn: f32,
    flips: [bool; 2],
}

#[derive(Serialize, Deserialize)]
enum ShapeRecord {
    Point([f32; 2]),
    Rectangle([f32; 2], [f32; 2]),
    Ellipse([f32; 2], [f32; 2]),
    Polygon(Vec<[f32; 2]>),
    Polyline(Vec<[f32; 2]>),
}

impl ObjectsRecord {
    pub fn new(spec: &ObjectSpec, saved: &SavedObjects) -> Self {
        let layers = saved.layers.iter();
        let objects = saved.list.iter().zip(&spec.footings);
        Self {
            layers: layers
                .map(|layer| (layer.style.name.clone(), layer.depth, layer.style.is_drawn))
                .collect(),
            objects: objects
                .map(|((object, picture), footing)| ObjectRecord::new(object, picture, footing))
                .collect(),
            sources: spec
                .sources
                .iter()
                .map(|each| (each.source, each.object, each.chance))
                .collect(),
            counts: spec
                .counts
                .iter()
                .map(|count| (count.objects.clone(), count.least, count.most))
                .collect(),
            at_start: spec
                .at_start
                .iter()
                .map(|(cell, object)| (cell.x as i32, cell.y as i32, *object))
                .collect(),
        }
    }

    /// The spec has yet to be checked. `None` if an object is out of range.
    pub fn into_objects(self) -> Option<(ObjectSpec, SavedObjects)> {
        let layer = |(name, depth, is_drawn)| ObjectLayer {
            style: Layer {
                is_drawn,
                ..Layer::named(name)
            },
            depth,
        };
        let mut saved = SavedObjects {
            layers: self.layers.into_iter().map(layer).collect(),
            list: Vec::new(),
        };
        let mut spec = ObjectSpec {
            footings: Vec::new(),
            sources: self
                .sources
                .into_iter()
                .map(|(source, object, chance)| ObjectSource {
                    source,
                    object,
                    chance,
                })
                .collect(),
            at_start: self
                .at_start
                .into_iter()
                .map(|(x, y, object)| (CellPos::new(x.into(), y.into()), object))
                .collect(),
            counts: self
                .counts
                .into_iter()
                .map(|(objects, least, most)| ObjectCount {
                    objects,
                    least,
                    most,
                })
                .collect(),
        };
        for record in self.objects {
            record.add_to(&mut spec, &mut saved)?;
        }
        Some((spec, saved))
    }
}

impl ObjectRecord {
    fn new(
        object: &MapObject,
        picture: &Option<(String, PictureFrame)>,
        footing: &Footing,
    ) -> Self {
        Self {
            key: object.key.clone(),
            name: object.name.clone(),
            class: object.class.clone(),
            layer: object.layer as u32,
            properties: PropertyRecord::new(&Property::Map(object.properties.clone())),
            position: object.position.into(),
            shape: match object.shape.clone() {
                Shape::Point(point) => ShapeRecord::Point(point),
                Shape::Rectangle { min, max } => ShapeRecord::Rectangle(min, max),
                Shape::Ellipse { center, radii } => ShapeRecord::Ellipse(center, radii),
                Shape::Polygon(points) => ShapeRecord::Polygon(points),
                Shape::Polyline(points) => ShapeRecord::Polyline(points),
            },
            picture: picture.clone().map(|(tile, frame)| PictureRecord {
                tile,
                center: frame.center.into(),
                size: frame.size.into(),
                turn: frame.turn,
                flips: frame.flips,
            }),
            model: object.model.map(|model| (model.turns, model.rise)),
            is_visible: object.is_visible,
            is_solid: object.is_solid,
            ground: footing.ground.clone(),
            may_miss: footing.may_miss,
            body: footing.body,
            blocks: footing.blocks.clone(),
            links: footing
                .links
                .iter()
                .map(|link| (link.offset, link.object))
                .collect(),
        }
    }

    fn add_to(self, spec: &mut ObjectSpec, saved: &mut SavedObjects) -> Option<()> {
        let Property::Map(properties) = self.properties.into_property()? else {
            return None;
        };
        let object = MapObject {
            key: self.key,
            name: self.name,
            class: self.class,
            layer: Some(self.layer as usize).filter(|&layer| layer < saved.layers.len())?,
            properties,
            position: self.position.into(),
            shape: match self.shape {
                ShapeRecord::Point(point) => Shape::Point(point),
                ShapeRecord::Rectangle(min, max) => Shape::Rectangle { min, max },
                ShapeRecord::Ellipse(center, radii) => Shape::Ellipse { center, radii },
                ShapeRecord::Polygon(points) => Shape::Polygon(points),
                ShapeRecord::Polyline(points) => Shape::Polyline(points),
            },
            picture: None,
            model: self.model.map(|(turns, rise)| ObjectModel {
                shape: None,
                turns,
                rise,
            }),
            is_visible: self.is_visible,
            is_solid: self.is_solid,
        };
        let picture = self.picture.map(|record| {
            let frame = PictureFrame {
                center: record.center.into(),
                size: record.size.into(),
                turn: record.turn,
                flips: record.flips,
            };
            (record.tile, frame)
        });
        saved.list.push((object, picture));
        spec.footings.push(Footing {
            ground: self.ground,
            may_miss: self.may_miss,
            body: self.body,
            blocks: self.blocks,
            links: self
                .links
                .into_iter()
                .map(|(offset, object)| Link { offset, object })
                .collect(),
        });
        Some(())
    }
}
