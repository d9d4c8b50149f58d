//! What a game gets for an object of its world.

use std::{collections::BTreeMap, fmt};

use glam::Vec2;
use image::RgbaImage;

use super::{Art, MapObject, MapObjects, Property, Shape, Tile};
use crate::generate::{
    grid::{CellPos, ObjectId},
    objects::Link,
};

/// An object of Tiled's, an entity of LDtk's or a prop of a pack, as it lies in the world.
///
/// Lengths are in pixels, with y up.
#[derive(Clone, Copy)]
pub struct PlacedObject<'a> {
    pub(crate) id: ObjectId,
    pub(crate) objects: &'a MapObjects,
    pub(crate) art: &'a Art,
    /// All that its properties point at, and a bit for each of those that the world has.
    pub(crate) links: &'a [Link],
    pub(crate) kept_links: u64,
    pub(crate) value: Option<&'a Property>,
}

impl<'a> PlacedObject<'a> {
    pub(crate) fn on_map(&self) -> &'a MapObject {
        &self.objects.list[self.id.number as usize]
    }

    /// What tells it from every other object of its world, in every run and every save.
    pub fn id(&self) -> ObjectId {
        self.id
    }

    /// The cell that it stands in. That decides its chunk.
    pub fn cell(&self) -> CellPos {
        self.id.cell()
    }

    /// Its name in Tiled, which may be empty. An entity of LDtk's has its identifier, and a prop the name of its piece.
    pub fn name(&self) -> &'a str {
        &self.on_map().name
    }

    /// Its class in Tiled, or else that of its template or its tile, which may be empty. An entity of
    /// LDtk's has its identifier, and a prop has `prop`.
    pub fn class(&self) -> &'a str {
        &self.on_map().class
    }

    /// The name of its layer.
    pub fn layer(&self) -> &'a str {
        &self.objects.layers[self.on_map().layer].style.name
    }

    /// One of its [`properties`](Self::properties).
    pub fn property(&self, name: &str) -> Option<Property> {
        self.resolved(self.on_map().properties.get(name)?)
    }

    /// Its custom properties or fields, over those of its template and its tile.
    ///
    /// A reference is left out unless its object was copied along, and so is a path of which any
    /// point was not.
    pub fn properties(&self) -> BTreeMap<String, Property> {
        self.resolved_members(&self.on_map().properties)
    }

    fn resolved_members(&self, members: &BTreeMap<String, Property>) -> BTreeMap<String, Property> {
        let resolved =
            |(name, value): (&String, &Property)| Some((name.clone(), self.resolved(value)?));
        members.iter().filter_map(resolved).collect()
    }

    fn resolved(&self, value: &Property) -> Option<Property> {
        match value {
            Property::Map(members) => Some(Property::Map(self.resolved_members(members))),
            Property::List(items) => {
                let is_path = matches!(items.first(), Some(Property::Point(_)));
                let kept = Vec::from_iter(items.iter().filter_map(|item| self.resolved(item)));
                (!is_path || kept.len() == items.len()).then_some(Property::List(kept))
            }
            Property::Object(_) | Property::Point(_) => {
                let link = link_of(value, self.on_map(), self.art)?;
                let bit = self.links.iter().position(|&known| known == link)?;
                (self.kept_links >> bit & 1 == 1).then(|| match *value {
                    Property::Object(target) => {
                        Property::Object(ObjectId::new(self.cell() + target.cell(), target.number))
                    }
                    _ => value.clone(),
                })
            }
            _ => Some(value.clone()),
        }
    }

    /// The value that the game [keeps on it](crate::Land::set_object_value), if any.
    pub fn value(&self) -> Option<&'a Property> {
        self.value
    }

    /// Where its middle is, from the middle of its [`cell`](Self::cell).
    pub fn offset(&self) -> [f32; 2] {
        let from_middle = self.on_map().position - 0.5;
        self.art
            .grid
            .pixels_from_cells()
            .transform_vector2(from_middle)
            .into()
    }

    /// Its outline, from its middle.
    pub fn shape(&self) -> Shape {
        self.on_map().shape_in_pixels(self.art.grid)
    }

    /// The tile that it shows, if it has a picture.
    pub fn tile(&self) -> Option<&'a Tile> {
        Some(&self.on_map().picture.as_ref()?.source.tile)
    }

    /// Whether it and its layer are shown in the editor.
    pub fn is_visible(&self) -> bool {
        let object = self.on_map();
        object.is_visible && self.objects.layers[object.layer].style.is_drawn
    }

    /// Whether it stops a player, by the tileset's `solid`.
    pub fn is_solid(&self) -> bool {
        self.on_map().is_solid
    }

    /// What stops a player, from its middle: the collision shapes of its tile, or else its own shape.
    /// There is nothing unless it is solid.
    pub fn solid_shapes(&self) -> Vec<Shape> {
        self.on_map().solid_shapes(self.art)
    }

    /// Its picture as it is stretched, mirrored and turned, and where the top left of that lies from
    /// its middle. Only the rows and columns within `limit` pixels of its middle are drawn.
    pub(crate) fn picture(&self, limit: f32) -> Option<(RgbaImage, Vec2)> {
        let picture = self.on_map().picture.as_ref()?;
        let still = self.art.still(&picture.look);
        let to_pixels = picture.frame.pixels_from_picture();
        let (least, most) = Shape::between(Vec2::ZERO, Vec2::ONE)
            .transformed(to_pixels)
            .bounds();
        let least = least.max(Vec2::splat(-limit));
        let size = (most.min(Vec2::splat(limit)) - least)
            .round()
            .max(Vec2::ZERO);
        let top_left = Vec2::new(least.x, least.y + size.y);
        let to_picture = to_pixels.inverse();
        let drawn = RgbaImage::from_fn(size.x as u32, size.y as u32, |x, y| {
            let point = to_picture
                .transform_point2(top_left + Vec2::new(x as f32 + 0.5, -(y as f32) - 0.5));
            let is_within = point.cmpge(Vec2::ZERO).all() && point.cmplt(Vec2::ONE).all();
            let pixel = point * Vec2::new(still.width() as f32, still.height() as f32);
            let found = still
                .get_pixel_checked(pixel.x as u32, pixel.y as u32)
                .filter(|_| is_within);
            found.copied().unwrap_or(image::Rgba([0; 4]))
        });
        Some((drawn, top_left))
    }
}

/// What a reference or a point among an object's properties points at. `None` for any other value,
/// and if that is too far away to be copied along.
pub(crate) fn link_of(value: &Property, owner: &MapObject, art: &Art) -> Option<Link> {
    let (cell, object) = match *value {
        Property::Object(target) => (target.cell(), Some(target.number)),
        Property::Point(pixels) => {
            let cells = art
                .grid
                .pixels_from_cells()
                .inverse()
                .transform_vector2(pixels.into());
            let cell = (owner.position + cells).floor();
            (CellPos::new(cell.x as i64, cell.y as i64), None)
        }
        _ => return None,
    };
    let offset = (cell.x.try_into().ok()?, cell.y.try_into().ok()?);
    Some(Link { offset, object })
}

impl fmt::Debug for PlacedObject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?} of class {:?} at {}",
            self.name(),
            self.class(),
            self.cell()
        )
    }
}
