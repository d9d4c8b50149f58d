//! Chooses the cells that must be under an object for it to come whole.

use glam::Vec2;

use crate::{
    generate::objects::{Footing, Offset},
    tileset::{CellGrid, MapObject, Shape, edges},
};

/// An area is sampled at up to so many points along each axis, and one of more cells than those is a
/// zone. A zone may lack one in so many of its samples, since it seldom fits in one piece.
const SAMPLES_ALONG: usize = 5;
const ONE_MISSING_IN: usize = 3;
/// Cells further than this from the object's own are not looked at.
const REACH: f32 = 24.0;

/// A footing without links. A picture needs the ground along its foot, a path that along its way, and
/// any other shape that within its bounds.
pub(super) fn of(object: &MapObject, grid: CellGrid) -> Footing {
    let (least, most) = object.shape.bounds();
    let mut is_zone = false;
    let points = match &object.shape {
        _ if object.picture.is_some() => {
            let (least, most) = object.shape_in_pixels(grid).bounds();
            let to_cells = grid.pixels_from_cells().inverse();
            let ends =
                [least.x, most.x].map(|x| to_cells.transform_vector2(Vec2::new(x, least.y + 1.0)));
            along(ends[0], ends[1], SAMPLES_ALONG)
        }
        Shape::Polyline(points) => {
            let stretches = edges(points).take(points.len() - 1);
            let between = stretches.flat_map(|(from, to)| along(from, to, SAMPLES_ALONG));
            points
                .iter()
                .map(|&point| point.into())
                .chain(between)
                .collect()
        }
        _ => {
            is_zone = (most - least).element_product() > (SAMPLES_ALONG * SAMPLES_ALONG) as f32;
            let column = along(least, Vec2::new(least.x, most.y), SAMPLES_ALONG);
            let row = |first: Vec2| along(first, Vec2::new(most.x, first.y), SAMPLES_ALONG);
            column.into_iter().flat_map(row).collect()
        }
    };
    let mut ground = Vec::new();
    for cell in points
        .into_iter()
        .map(|point| (object.position + point).floor())
    {
        let offset = (cell.x as i8, cell.y as i8);
        if cell.abs().max_element() <= REACH
            && ground.len() < Footing::MAX_GROUND
            && !ground.contains(&offset)
        {
            ground.push(offset);
        }
    }
    Footing {
        may_miss: if is_zone {
            ground.len() / ONE_MISSING_IN
        } else {
            0
        } as u8,
        ground,
        links: Vec::new(),
        body: (object.picture.is_some() && object.is_visible).then(|| body_of(object)),
        blocks: Vec::new(),
    }
}

/// The corners of the cells whose middles a picture covers, with its own cell.
fn body_of(object: &MapObject) -> [Offset; 2] {
    let (least, most) = object.shape.bounds();
    let limit = f32::from(Footing::MAX_BODY_REACH);
    let first = (object.position + least - 0.5)
        .ceil()
        .clamp(Vec2::splat(-limit), Vec2::ZERO);
    let last = (object.position + most - 0.5)
        .floor()
        .clamp(Vec2::ZERO, Vec2::splat(limit));
    [first, last].map(|corner| (corner.x as i8, corner.y as i8))
}

/// The middles of equal stretches of a line, about one for each cell and at most `most`.
fn along(from: Vec2, to: Vec2, most: usize) -> Vec<Vec2> {
    let count = (from.distance(to).round() as usize).clamp(1, most);
    let middle = |stretch: usize| from.lerp(to, (stretch as f32 + 0.5) / count as f32);
    (0..count).map(middle).collect()
}
