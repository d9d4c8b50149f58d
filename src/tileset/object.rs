//! The *objects* of a map, as they were read: Tiled's objects and LDtk's entities. A pack's props are objects too.

use std::sync::Arc;

use glam::{Affine2, Vec2};

use super::{Art, CellGrid, Layer, Look, Properties, Shape, SourceTile};
use crate::generate::grid::CellPos;

/// The objects of all maps of a tileset, or the props of a pack. Any other tileset has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct MapObjects {
    /// In the order in which they were met.
    pub layers: Vec<ObjectLayer>,
    /// By number.
    pub list: Vec<MapObject>,
}

#[derive(Clone, Debug)]
pub(crate) struct ObjectLayer {
    /// It has no offset, since that is part of each object's position.
    pub style: Layer,
    /// The index of the tile layer that it lies over, or -1 if it lies under all.
    pub depth: i16,
}

#[derive(Clone, Debug)]
pub(crate) struct MapObject {
    /// What the editor knows it by, with its map. A save finds today's properties by this.
    pub key: String,
    pub name: String,
    pub class: String,
    /// An index into the object layers.
    pub layer: usize,
    /// A reference has the offset of its target's cell in place of that cell.
    pub properties: Properties,
    /// Its middle, in cells from the south-west corner of its own cell.
    pub position: Vec2,
    /// In cells from its position, so that a rectangle on an isometric map stays one.
    pub shape: Shape,
    pub picture: Option<ObjectPicture>,
    pub model: Option<ObjectModel>,
    pub is_visible: bool,
    pub is_solid: bool,
}

/// How a prop stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ObjectModel {
    /// `None` in a saved world whose pack has lost the piece.
    pub shape: Option<usize>,
    /// Quarter turns counter-clockwise.
    pub turns: u8,
    /// How far above the pack's floor it stands, in widths of the cell.
    pub rise: f32,
}

#[derive(Clone, Debug)]
pub(crate) struct ObjectPicture {
    pub source: Arc<SourceTile>,
    pub look: Look,
    pub frame: PictureFrame,
}

/// Where a picture lies, in pixels from its object's position and with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PictureFrame {
    pub center: Vec2,
    pub size: Vec2,
    /// In radians, counter-clockwise.
    pub turn: f32,
    /// From left to right, and from top to bottom.
    pub flips: [bool; 2],
}

impl PictureFrame {
    /// From a point of the picture to pixels. The picture reaches from 0 to 1, and its y grows down.
    pub fn pixels_from_picture(self) -> Affine2 {
        let sign = |is_flipped: bool| if is_flipped { -1.0 } else { 1.0 };
        let scale = self.size * Vec2::new(sign(self.flips[0]), -sign(self.flips[1]));
        Affine2::from_scale_angle_translation(scale, self.turn, self.center)
            * Affine2::from_translation(Vec2::splat(-0.5))
    }
}

impl MapObject {
    /// Whether it has this name or class, with or without `object:` before it.
    pub fn is_called(&self, name: &str) -> bool {
        let name = name.strip_prefix("object:").unwrap_or(name);
        !name.is_empty() && (self.name == name || self.class == name)
    }

    /// Its shape in pixels from its position.
    pub fn shape_in_pixels(&self, grid: CellGrid) -> Shape {
        self.shape.transformed(grid.pixels_from_cells())
    }

    /// See [`PlacedObject::solid_shapes`](super::PlacedObject::solid_shapes).
    pub fn solid_shapes(&self, art: &Art) -> Vec<Shape> {
        match &self.picture {
            _ if !self.is_solid => Vec::new(),
            Some(picture) if !picture.source.tile.shapes.is_empty() => {
                let (width, height) = art.size_of(&picture.look);
                let to_picture =
                    Affine2::from_scale(Vec2::new(width as f32, height as f32).recip());
                let transform = picture.frame.pixels_from_picture() * to_picture;
                let shapes = picture.source.tile.shapes.iter();
                shapes.map(|shape| shape.transformed(transform)).collect()
            }
            _ => vec![self.shape_in_pixels(art.grid)],
        }
    }

    /// Whether it stops a player at a point, in cells from the south-west corner of its own cell.
    pub fn is_solid_at(&self, point: Vec2, art: &Art) -> bool {
        let pixels = art
            .grid
            .pixels_from_cells()
            .transform_vector2(point - self.position);
        self.solid_shapes(art)
            .iter()
            .any(|shape| shape.contains(pixels))
    }

    /// Whether it makes a cell solid that lies so far from its own: it stands there, or covers the middle.
    pub fn blocks(&self, apart: CellPos, art: &Art) -> bool {
        let middle = Vec2::new(apart.x as f32, apart.y as f32) + 0.5;
        self.is_solid && (apart == CellPos::default() || self.is_solid_at(middle, art))
    }

    /// How many pixels above its position its lowest point is, which is 0 or less.
    pub fn foot(&self, grid: CellGrid) -> f32 {
        self.shape_in_pixels(grid).bounds().0.y
    }
}

impl MapObjects {
    /// The factors on the red, green, blue and opacity of an object's picture, after that picture.
    /// `None` if it has none, or is hidden.
    pub fn shown<'a>(&self, object: &'a MapObject) -> Option<(&'a ObjectPicture, [f32; 4])> {
        let style = &self.layers[object.layer].style;
        let picture = object
            .picture
            .as_ref()
            .filter(|_| object.is_visible && style.is_drawn)?;
        Some((picture, style.tint))
    }
}
