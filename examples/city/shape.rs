//! Flat-shaded shapes in a cell: x and z from -0.5 to 0.5, y from 0 to 1, and north at -z.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::prelude::*;

/// Where a face gets its colour.
#[derive(Clone, Copy)]
pub enum Paint {
    /// The tile's `color`, so many times as bright.
    Tile(f32),
    /// The colour of the building.
    Wall,
    Fixed(Srgba),
}

/// Faces, each counter-clockwise from the outside. A triangle repeats a corner.
#[derive(Clone, Default)]
pub struct Shape(pub Vec<([Vec3; 4], Paint)>);

impl Shape {
    pub fn face(mut self, corners: [[f32; 3]; 4], paint: Paint) -> Self {
        self.0.push((corners.map(Vec3::from), paint));
        self
    }

    /// Adds a shape that is turned so many quarters counter-clockwise.
    pub fn turned(mut self, turns: impl IntoIterator<Item = u8>, other: &Shape) -> Self {
        for rotation in turns
            .into_iter()
            .map(|turns| Quat::from_rotation_y(f32::from(turns) * FRAC_PI_2))
        {
            self.0.extend(
                other
                    .0
                    .iter()
                    .map(|(corners, paint)| (corners.map(|corner| rotation * corner), *paint)),
            );
        }
        self
    }

    /// A level rectangle.
    pub fn floor(self, [x0, z0]: [f32; 2], [x1, z1]: [f32; 2], y: f32, paint: Paint) -> Self {
        self.face([[x0, y, z1], [x1, y, z1], [x1, y, z0], [x0, y, z0]], paint)
    }

    /// An upright rectangle that faces north.
    pub fn panel(self, [x0, y0]: [f32; 2], [x1, y1]: [f32; 2], z: f32, paint: Paint) -> Self {
        self.face([[x1, y0, z], [x0, y0, z], [x0, y1, z], [x1, y1, z]], paint)
    }

    pub fn walls(self, [x0, y0, z0]: [f32; 3], [x1, y1, z1]: [f32; 3], paint: Paint) -> Self {
        let ring = [(x0, z1), (x1, z1), (x1, z0), (x0, z0), (x0, z1)];
        ring.windows(2).fold(self, |shape, pair| {
            let [(xa, za), (xb, zb)] = [pair[0], pair[1]];
            shape.face(
                [[xa, y0, za], [xb, y0, zb], [xb, y1, zb], [xa, y1, za]],
                paint,
            )
        })
    }

    /// Walls with a top.
    pub fn block(self, low: [f32; 3], high: [f32; 3], paint: Paint) -> Self {
        self.walls(low, high, paint)
            .floor([low[0], low[2]], [high[0], high[2]], high[1], paint)
    }

    /// A round thing with so many sides, from its radius at each of some heights.
    pub fn lathe(
        mut self,
        [x, z]: [f32; 2],
        sides: u8,
        outline: &[(f32, f32)],
        paint: Paint,
    ) -> Self {
        let point = |side: u8, (radius, y): (f32, f32)| {
            let (sin, cos) = (TAU * (f32::from(side) + 0.5) / f32::from(sides)).sin_cos();
            [x + radius * sin, y, z + radius * cos]
        };
        for (side, pair) in
            (0..sides).flat_map(|side| outline.windows(2).map(move |pair| (side, pair)))
        {
            self = self.face(
                [
                    point(side, pair[0]),
                    point(side + 1, pair[0]),
                    point(side + 1, pair[1]),
                    point(side, pair[1]),
                ],
                paint,
            );
        }
        self
    }
}
