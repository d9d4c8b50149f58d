//! Shapes in the plane, such as the collision shapes that Tiled lets an artist draw on a tile.

use std::f32::consts::TAU;

use glam::{Affine2, Vec2};

/// The corners of the polygon that stands for an ellipse.
const CORNERS_OF_AN_ELLIPSE: usize = 16;
/// A turn of less than this, in radians, is only the rounding of a quarter turn.
const LEAST_TURN: f32 = 1e-5;

/// A shape in pixels, with x to the right and y up. A point is `[x, y]`, which `Vec2::from` takes.
///
/// A rectangle or an ellipse that is slanted becomes a polygon.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A single point.
    Point([f32; 2]),
    /// An upright rectangle.
    Rectangle {
        /// Its bottom left corner.
        min: [f32; 2],
        /// Its top right corner.
        max: [f32; 2],
    },
    /// An upright ellipse.
    Ellipse {
        /// Its middle.
        center: [f32; 2],
        /// Half its width and half its height.
        radii: [f32; 2],
    },
    /// The corners of a polygon, counter-clockwise. It need not be convex.
    Polygon(Vec<[f32; 2]>),
    /// The points of an open line.
    Polyline(Vec<[f32; 2]>),
}

impl Shape {
    /// The shape's corners, counter-clockwise if it has an inside. An ellipse has 16. With these, a
    /// game can treat every shape alike.
    pub fn points(&self) -> Vec<[f32; 2]> {
        match self {
            Self::Point(point) => vec![*point],
            Self::Rectangle { min, max } => vec![*min, [max[0], min[1]], *max, [min[0], max[1]]],
            Self::Ellipse { center, radii } => {
                let on_the_rim = |corner: usize| {
                    let direction =
                        Vec2::from_angle(TAU * corner as f32 / CORNERS_OF_AN_ELLIPSE as f32);
                    (Vec2::from(*center) + direction * Vec2::from(*radii)).to_array()
                };
                (0..CORNERS_OF_AN_ELLIPSE).map(on_the_rim).collect()
            }
            Self::Polygon(points) | Self::Polyline(points) => points.clone(),
        }
    }

    /// The rectangle between two opposite corners.
    pub(crate) fn between(one: Vec2, other: Vec2) -> Self {
        Self::Rectangle {
            min: one.min(other).into(),
            max: one.max(other).into(),
        }
    }

    /// The least and the greatest corner of the upright rectangle around it.
    pub(crate) fn bounds(&self) -> (Vec2, Vec2) {
        let points = self.points().into_iter().map(Vec2::from);
        points.fold((Vec2::MAX, Vec2::MIN), |(least, most), point| {
            (least.min(point), most.max(point))
        })
    }

    /// Whether a point lies inside. A point and a line have no inside.
    pub(crate) fn contains(&self, point: Vec2) -> bool {
        match self {
            Self::Point(_) | Self::Polyline(_) => false,
            Self::Rectangle { min, max } => {
                point.cmpge((*min).into()).all() && point.cmple((*max).into()).all()
            }
            Self::Ellipse { center, radii } => {
                ((point - Vec2::from(*center)) / Vec2::from(*radii)).length_squared() <= 1.0
            }
            // A ray to the right crosses the outline an odd number of times.
            Self::Polygon(corners) => {
                let crosses = |&(from, to): &(Vec2, Vec2)| {
                    (from.y > point.y) != (to.y > point.y)
                        && point.x < from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y)
                };
                edges(corners).filter(crosses).count() % 2 == 1
            }
        }
    }

    pub(crate) fn transformed(&self, transform: Affine2) -> Self {
        let moved = |point: [f32; 2]| transform.transform_point2(point.into());
        let all_moved = || {
            Vec::from_iter(
                self.points()
                    .into_iter()
                    .map(|point| moved(point).to_array()),
            )
        };
        let is_upright =
            |axis: Vec2| axis.abs().min_element() <= LEAST_TURN * axis.abs().max_element();
        let stays_upright =
            is_upright(transform.matrix2.x_axis) && is_upright(transform.matrix2.y_axis);
        match *self {
            Self::Point(point) => Self::Point(moved(point).into()),
            Self::Polyline(_) => Self::Polyline(all_moved()),
            Self::Rectangle { min, max } if stays_upright => Self::between(moved(min), moved(max)),
            Self::Ellipse { center, radii } if stays_upright => Self::Ellipse {
                center: moved(center).into(),
                radii: transform.transform_vector2(radii.into()).abs().into(),
            },
            _ => {
                let mut corners = all_moved();
                // The shoelace formula gives twice the area, which is negative if clockwise.
                if edges(&corners)
                    .map(|(from, to)| from.perp_dot(to))
                    .sum::<f32>()
                    < 0.0
                {
                    corners.reverse();
                }
                Self::Polygon(corners)
            }
        }
    }
}

/// The two ends of each edge of a polygon.
pub(crate) fn edges(corners: &[[f32; 2]]) -> impl Iterator<Item = (Vec2, Vec2)> {
    let following = corners.iter().cycle().skip(1);
    corners
        .iter()
        .zip(following)
        .map(|(&from, &to)| (from.into(), to.into()))
}
