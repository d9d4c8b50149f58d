//! Where a player can stand, and the shapes that stop one.

use glam::{Affine2, Vec2};

use super::Land;
use crate::{
    generate::grid::{CellPos, ChunkPos, Window},
    tileset::{PlacedObject, Shape},
};

/// How far [`Land::nearest_free`] looks, in cells.
const MOST_DISTANCE: i64 = 128;
/// An object makes no cell solid that is further than this from its own.
const OBJECT_REACH: usize = 8;

impl Land {
    /// Whether a cell stops a player: its [tile](crate::PlacedTile::is_solid) is solid, or a solid
    /// object stands in it or covers its middle. `None` where there is no [tile](Self::tile).
    pub fn is_solid(&self, cell: CellPos) -> Option<bool> {
        let to_pixels = self.proof.catalog().art.grid.pixels_from_cells();
        let blocks = |object: PlacedObject| {
            let apart = cell - object.cell();
            let middle = to_pixels.transform_vector2(Vec2::new(apart.x as f32, apart.y as f32))
                - Vec2::from(object.offset());
            let covers = |shape: &Shape| {
                let (least, most) = shape.bounds();
                middle.cmpge(least).all() && middle.cmple(most).all()
            };
            object.cell() == cell || object.solid_shapes().iter().any(covers)
        };
        let near = Window::at(cell, 1).grown(OBJECT_REACH);
        let objects = near
            .chunks(self.proof.chunk_size())
            .filter_map(|at| self.objects(at))
            .flatten();
        let mut solid_nearby =
            objects.filter(|object| object.is_solid() && near.index(object.cell()).is_some());
        Some(self.tile(cell)?.is_solid() || solid_nearby.any(blocks))
    }

    /// The cell nearest to `from` that is not [solid](Self::is_solid), on the
    /// same level. It generates what it looks at, as [`fetch`](Self::fetch) does.
    ///
    /// `None` if there is none within 128 cells along both axes.
    pub fn nearest_free(&mut self, from: CellPos) -> Option<CellPos> {
        let mut best: Option<(i64, CellPos)> = None;
        for ring in 0..=MOST_DISTANCE {
            // A corner of one ring is further away than the middle of the next.
            if best.is_some_and(|(squared, _)| squared <= ring * ring) {
                break;
            }
            for along in -ring..=ring {
                for (x, y) in [(along, -ring), (along, ring), (-ring, along), (ring, along)] {
                    let squared = x * x + y * y;
                    let cell = CellPos::new(from.x.saturating_add(x), from.y.saturating_add(y))
                        .with_level(from.level);
                    if best.is_none_or(|(least, _)| squared < least)
                        && self.fetch(cell).is_some()
                        && self.is_solid(cell) == Some(false)
                    {
                        best = Some((squared, cell));
                    }
                }
            }
        }
        best.map(|(_, cell)| cell)
    }

    /// All that is solid in a chunk that is [ready](Self::is_ready), as few shapes, with edits.
    ///
    /// A solid tile gives its [collision shapes](crate::PlacedTile::shapes), or else its whole cell.
    /// A solid object gives [its own](PlacedObject::solid_shapes). Rectangles that share a whole side are merged. The shapes are in pixels from the chunk's
    /// south-west corner, as the children of a chunk's entity are in 2D. Levels are laid over each
    /// other.
    pub fn solid_shapes(&self, at: ChunkPos) -> Option<Vec<Shape>> {
        let from_cells = self.proof.catalog().art.grid.pixels_from_cells();
        let mut cells = Vec::new();
        let mut shapes = Vec::new();
        for tile in self.tiles(at)?.filter(|tile| tile.is_solid()) {
            let (_, (x, y)) = tile.cell().split(self.proof.chunk_size());
            let corner = Vec2::new(x as f32, y as f32);
            match tile.solid_shapes() {
                Some(own) => {
                    let to_middle =
                        Affine2::from_translation(from_cells.transform_point2(corner + 0.5));
                    shapes.extend(own.iter().map(|shape| shape.transformed(to_middle)));
                }
                None => cells.push(Shape::between(corner, corner + 1.0)),
            }
        }
        for object in self.objects(at)? {
            let to_middle = Affine2::from_translation(self.position_in_chunk(&object));
            shapes.extend(
                object
                    .solid_shapes()
                    .iter()
                    .map(|shape| shape.transformed(to_middle)),
            );
        }
        // Diamonds can be merged only while they are still squares.
        shapes.extend(
            merged(cells)
                .iter()
                .map(|shape| shape.transformed(from_cells)),
        );
        Some(merged(shapes))
    }
}

/// The same area, with rectangles merged into rows, and those rows into blocks.
fn merged(shapes: Vec<Shape>) -> Vec<Shape> {
    let mut rectangles = Vec::new();
    let mut others = Vec::new();
    for shape in shapes {
        match shape {
            Shape::Rectangle { min, max } => rectangles.push((min, max)),
            other => others.push(other),
        }
    }
    for (along, across) in [(0, 1), (1, 0)] {
        let order = |(min, max): &([f32; 2], [f32; 2])| [min[across], max[across], min[along]];
        rectangles.sort_by(|one, other| {
            order(one)
                .partial_cmp(&order(other))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        rectangles.dedup_by(|(min, max), (kept_min, kept_max)| {
            let is_flush = (min[across], max[across]) == (kept_min[across], kept_max[across]);
            let joins = is_flush && min[along] <= kept_max[along];
            if joins {
                kept_max[along] = kept_max[along].max(max[along]);
            }
            joins
        });
    }
    others.extend(
        rectangles
            .into_iter()
            .map(|(min, max)| Shape::Rectangle { min, max }),
    );
    others
}
