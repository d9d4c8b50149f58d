//! What a piece shows on one side of its cell: the outline in which its surface meets that side.
//!
//! Outlines are compared by distance, so it does not matter how they are cut into edges.

use std::collections::{BTreeSet, HashMap};

use crate::{
    generate::grid::Side,
    tileset::{ModelShape, Models, Surface, cross, dot, normal_of},
};

/// The points of an edge that are compared with the other outline.
const SAMPLES: usize = 9;
/// Of all directions, the part in which the backs of triangles must outweigh their fronts for a point to be inside.
const INSIDE: f32 = 0.01;

/// In widths of the cell. On a side it is to the right as seen from within the cell, and up; on the top and the bottom, east and north.
type Point = [f32; 2];

#[derive(Clone, Copy)]
pub(crate) struct Matching {
    /// As a part of the cell's width.
    pub tolerance: f32,
    pub by_material: bool,
}

impl Matching {
    pub const USUAL: Self = Self {
        tolerance: 0.01,
        by_material: false,
    };
}

#[derive(Clone, Copy)]
struct OutlineEdge {
    ends: [Point; 2],
    material: usize,
    /// Whether it is the rim of a cap that reaches neither end of the side, as the foot of a lamp post is.
    is_of_fitting: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Face {
    edges: Vec<OutlineEdge>,
    /// Whether the piece has a cap over all of the outline, so that it shows no hole there.
    pub is_closed: bool,
    /// Whether an empty face lies behind the piece's surface.
    pub is_inside: bool,
}

impl Face {
    pub const MAX_EDGES: usize = 512;

    /// For each piece, its face on each side.
    pub fn of_all(models: &Models, sides: &[Side], matching: Matching) -> Vec<Vec<Self>> {
        let faces = |shape: &ModelShape| {
            Vec::from_iter(sides.iter().map(|&side| {
                let mut face = Self::of(shape, models, [0.0; 3], side, matching);
                face.is_inside = face.is_empty() && is_inside(shape, models, side);
                face
            }))
        };
        models.shapes.iter().map(faces).collect()
    }

    /// `origin` is the middle of the cell's floor among the shape's positions.
    pub fn of(
        shape: &ModelShape,
        models: &Models,
        origin: [f32; 3],
        side: Side,
        matching: Matching,
    ) -> Self {
        let (width, height, near) = (
            models.cell.0,
            models.cell.1 / models.cell.0,
            matching.tolerance / 2.0,
        );
        let (mut edges, mut caps) = (Vec::new(), Vec::new());
        for (surface, triangle) in shape
            .surfaces
            .iter()
            .flat_map(|surface| surface.triangles().map(move |triangle| (surface, triangle)))
        {
            let corners = triangle.map(|[x, y, z]| {
                [x - origin[0], origin[2] - z, y - origin[1]].map(|along| along / width)
            });
            // Some pieces of a kit have an underside, and others lack it.
            let is_underside = side.rise() == 0
                && corners.iter().all(|corner| corner[2].abs() <= near)
                && normal_of(triangle)[1] < 0.0;
            let on_side = corners.map(|[east, north, up]| {
                let (depth, point) = match side {
                    Side::North => (north - 0.5, [east, up]),
                    Side::East => (east - 0.5, [-north, up]),
                    Side::South => (north + 0.5, [-east, up]),
                    Side::West => (east + 0.5, [north, up]),
                    Side::Up => (up - height, [east, north]),
                    Side::Down => (up, [east, north]),
                };
                (depth.abs() <= near).then_some(point)
            });
            match on_side {
                [Some(a), Some(b), Some(c)] => caps.push([a, b, c]),
                [Some(a), Some(b), None] | [Some(a), None, Some(b)] | [None, Some(a), Some(b)]
                    if !is_underside =>
                {
                    edges.push(OutlineEdge {
                        ends: [a, b],
                        material: if matching.by_material {
                            surface.material
                        } else {
                            0
                        },
                        is_of_fitting: false,
                    })
                }
                _ => {}
            }
        }
        let mut seen = BTreeSet::new();
        edges.retain(|edge| {
            let [a, b] = edge.ends.map(key);
            a != b && seen.insert((a.min(b), a.max(b), edge.material))
        });
        let islands = islands(&caps);
        let spanning = BTreeSet::from_iter(
            islands
                .iter()
                .filter(|(point, _)| point[0].abs() >= key([0.5 - near, 0.0])[0])
                .map(|(_, island)| *island),
        );
        for edge in &mut edges {
            edge.is_of_fitting = side.rise() == 0
                && edge.ends.iter().all(|&end| {
                    islands
                        .get(&key(end))
                        .is_some_and(|island| !spanning.contains(island))
                });
        }
        let is_closed = !edges.is_empty()
            && edges
                .iter()
                .flat_map(|edge| edge.ends)
                .all(|end| islands.contains_key(&key(end)));
        Self {
            edges,
            is_closed,
            is_inside: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    pub fn is_too_detailed(&self) -> bool {
        self.edges.len() > Self::MAX_EDGES
    }

    /// `None` if it has no fittings.
    pub fn without_fittings(&self) -> Option<Self> {
        let edges = Vec::from_iter(
            self.edges
                .iter()
                .copied()
                .filter(|edge| !edge.is_of_fitting),
        );
        (edges.len() < self.edges.len()).then_some(Self { edges, ..*self })
    }

    /// The face that fits this one across a side of the compass.
    pub fn mirrored(&self) -> Self {
        self.moved(|[right, up]| [-right, up])
    }

    /// A top or a bottom after so many quarter turns counter-clockwise.
    pub fn turned(&self, turns: usize) -> Self {
        self.moved(|point| (0..turns).fold(point, |[east, north], _| [-north, east]))
    }

    fn moved(&self, moved: impl Fn(Point) -> Point) -> Self {
        Self {
            edges: self
                .edges
                .iter()
                .map(|edge| OutlineEdge {
                    ends: edge.ends.map(&moved),
                    ..*edge
                })
                .collect(),
            ..*self
        }
    }

    pub fn is_like(&self, other: &Self, matching: Matching) -> bool {
        self.gap_between(other, matching.tolerance, matching.tolerance)
            .is_some()
    }

    /// How far a point of either outline lies from the other at most, unless that is more than `limit`.
    pub fn gap_within(&self, other: &Self, limit: f32) -> Option<f32> {
        self.gap_between(other, 0.0, limit)
    }

    /// The same, but no less than `least`.
    fn gap_between(&self, other: &Self, least: f32, limit: f32) -> Option<f32> {
        let mut gap = least;
        for (own, theirs) in [(self, other), (other, self)] {
            let mut last = 0;
            for (edge, step) in
                (0..SAMPLES).flat_map(|step| own.edges.iter().map(move |edge| (edge, step)))
            {
                let (part, [a, b]) = (step as f32 / (SAMPLES - 1) as f32, edge.ends);
                let point = [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * part);
                gap = gap.max(theirs.distance_from(point, edge.material, gap, &mut last));
                if gap > limit {
                    return None;
                }
            }
        }
        Some(gap)
    }

    /// To the nearest edge of a material, or to any that is `near_enough`. Edges mostly follow the outline, so the
    /// search goes outward from the `last` that was found. That keeps fine outlines quick.
    fn distance_from(
        &self,
        point: Point,
        material: usize,
        near_enough: f32,
        last: &mut usize,
    ) -> f32 {
        let (count, first, mut nearest) = (self.edges.len(), *last, f32::INFINITY);
        for step in 0..count {
            let at = (first
                + if step % 2 == 0 {
                    step / 2
                } else {
                    count - 1 - step / 2
                })
                % count;
            let edge = &self.edges[at];
            let own = distance(point, edge.ends);
            if edge.material == material && own < nearest {
                (nearest, *last) = (own, at);
                if nearest <= near_enough {
                    break;
                }
            }
        }
        nearest
    }
}

fn distance(point: Point, [a, b]: [Point; 2]) -> f32 {
    let (way, offset) = (
        [b[0] - a[0], b[1] - a[1]],
        [point[0] - a[0], point[1] - a[1]],
    );
    let part = ((offset[0] * way[0] + offset[1] * way[1]) / (way[0] * way[0] + way[1] * way[1]))
        .clamp(0.0, 1.0);
    let miss = [offset[0] - part * way[0], offset[1] - part * way[1]];
    (miss[0] * miss[0] + miss[1] * miss[1]).sqrt()
}

/// Equal for the copies of one vertex.
fn key(point: Point) -> [i32; 2] {
    point.map(|along| (along.clamp(-1e4, 1e4) * 8191.0).round() as i32)
}

/// For each corner of some triangles, a number that it shares with those that they join it to.
fn islands(triangles: &[[Point; 3]]) -> HashMap<[i32; 2], usize> {
    let mut at_corner: HashMap<_, Vec<usize>> = HashMap::new();
    for (number, triangle) in triangles.iter().enumerate() {
        for &corner in triangle {
            at_corner.entry(key(corner)).or_default().push(number);
        }
    }
    let mut islands = HashMap::new();
    for first in 0..triangles.len() {
        let mut waiting = vec![first];
        while let Some(triangle) = waiting.pop() {
            for corner in triangles[triangle].map(key) {
                if let Some(others) = at_corner.remove(&corner) {
                    islands.insert(corner, first);
                    waiting.extend(others);
                }
            }
        }
    }
    islands
}

/// By the solid angle that the surface takes up as seen from the middle of a side, which counts against it where its front is seen.
fn is_inside(shape: &ModelShape, models: &Models, side: Side) -> bool {
    let ((width, height), (east, north)) = (models.cell, side.offset());
    let eye = [
        east as f32 * width / 2.0,
        (side.rise() + 1) as f32 * height / 2.0,
        -north as f32 * width / 2.0,
    ];
    let angle = |triangle: [[f32; 3]; 3]| {
        let [a, b, c] = triangle.map(|corner| [0, 1, 2].map(|axis| corner[axis] - eye[axis]));
        let [length_a, length_b, length_c] = [a, b, c].map(|to| dot(to, to).sqrt());
        2.0 * dot(a, cross(b, c)).atan2(
            length_a * length_b * length_c
                + dot(a, b) * length_c
                + dot(b, c) * length_a
                + dot(c, a) * length_b,
        )
    };
    shape
        .surfaces
        .iter()
        .flat_map(Surface::triangles)
        .map(angle)
        .sum::<f32>()
        > INSIDE * 4.0 * std::f32::consts::PI
}
