//! The shapes of Tiled's objects, on a tile or on a map. Here y grows down, as it does in Tiled.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine2, Vec2};

use crate::{
    diagnostic::Findings,
    read::syntax::Element,
    tileset::{CellGrid, Shape},
};

/// The furthest that anything lies from its origin, in pixels.
const MAX_DISTANCE: f32 = 1e8;
/// The corners of each round end of a capsule.
const CORNERS_OF_AN_END: usize = 9;

/// The collision shapes of a `<tile>`, in pixels from the top left of its picture. In an isometric
/// tileset they were drawn on its `grid`, which lies at the bottom of a picture of `height` pixels.
pub(super) fn of_tile(
    entry: &Element,
    grid: Option<CellGrid>,
    height: u32,
    findings: &mut Findings,
) -> Vec<Shape> {
    let to_picture = grid.map_or(Affine2::IDENTITY, |grid| {
        let size = Vec2::new(grid.size.0 as f32, grid.size.1 as f32);
        let across = size.x / size.y / 2.0;
        let top_corner = Vec2::new(size.x / 2.0, height as f32 - size.y);
        Affine2::from_cols(Vec2::new(across, 0.5), Vec2::new(-across, 0.5), top_corner)
    });
    let objects = entry.grandchildren("objectgroup", "object");
    let shapes = objects.filter_map(|object| of_object(object, findings));
    shapes.map(|shape| shape.transformed(to_picture)).collect()
}

/// What every `<object>` says of where it lies.
pub(super) struct Extent {
    pub position: Vec2,
    pub size: Vec2,
    /// In radians, clockwise.
    pub turn: f32,
}

/// `None` after a mistake, which is reported.
pub(super) fn extent(object: &Element, findings: &mut Findings) -> Option<Extent> {
    let mut number = |attribute: &str| match object.get(attribute) {
        Some(_) => object.parsed(attribute, is_in_range, "a number", findings),
        None => Some(0.0),
    };
    Some(Extent {
        position: Vec2::new(number("x")?, number("y")?),
        size: Vec2::new(number("width")?, number("height")?),
        turn: number("rotation")?.to_radians(),
    })
}

/// The shape of an `<object>`, in the pixels of its layer. `None` after a mistake, which is reported.
pub(super) fn of_object(object: &Element, findings: &mut Findings) -> Option<Shape> {
    let Extent {
        position,
        size,
        turn,
    } = extent(object, findings)?;
    let child = |name: &'static str| object.children(name).next();
    let shape = if let Some(polygon) = child("polygon") {
        Shape::Polygon(points(polygon, findings)?)
    } else if let Some(polyline) = child("polyline") {
        Shape::Polyline(points(polyline, findings)?)
    } else if object.get("gid").is_some() {
        // A picture stands on its position, and all else hangs from it.
        Shape::between(Vec2::ZERO, Vec2::new(size.x, -size.y))
    } else if child("point").is_some() || size == Vec2::ZERO {
        Shape::Point([0.0; 2])
    } else if child("ellipse").is_some() {
        Shape::Ellipse {
            center: (size / 2.0).into(),
            radii: (size / 2.0).abs().into(),
        }
    } else if child("capsule").is_some() {
        capsule(size)
    } else {
        Shape::between(Vec2::ZERO, size)
    };
    Some(shape.transformed(Affine2::from_angle_translation(turn, position)))
}

fn is_in_range(number: &f32) -> bool {
    number.abs() <= MAX_DISTANCE
}

fn points(element: &Element, findings: &mut Findings) -> Option<Vec<[f32; 2]>> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some([
            x.parse().ok().filter(is_in_range)?,
            y.parse().ok().filter(is_in_range)?,
        ])
    };
    let pairs = element.require("points", findings)?.split_whitespace();
    let points = pairs
        .map(point)
        .collect::<Option<Vec<_>>>()
        .filter(|points| !points.is_empty());
    points.or_else(|| {
        element.mismatch(
            "points",
            "pairs of numbers, such as `0,0 8,0 4,6`",
            findings,
        )
    })
}

/// A rectangle from the origin whose shorter sides are half circles.
fn capsule(size: Vec2) -> Shape {
    let radius = size.min_element() / 2.0;
    let first_angle = if size.x >= size.y { FRAC_PI_2 } else { PI };
    let mut corners = Vec::new();
    for (center, start) in [
        (Vec2::splat(radius), first_angle),
        (size - radius, first_angle + PI),
    ] {
        for corner in 0..CORNERS_OF_AN_END {
            let angle = start + PI * corner as f32 / (CORNERS_OF_AN_END - 1) as f32;
            corners.push((center + radius * Vec2::from_angle(angle)).into());
        }
    }
    Shape::Polygon(corners)
}
