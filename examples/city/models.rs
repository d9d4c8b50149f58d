//! The model of each `class` in the tileset, in pose 0.

use std::{collections::HashMap, f32::consts::PI};

use bevy::prelude::*;

use crate::shape::{
    Paint::{self, Fixed, Tile, Wall},
    Shape,
};

const STONE: Paint = Fixed(Srgba::rgb(0.82, 0.76, 0.64));
const PAVING: Paint = Fixed(Srgba::rgb(0.72, 0.68, 0.6));
const LAWN: Paint = Fixed(Srgba::rgb(0.5, 0.66, 0.32));
const LEAVES: Paint = Fixed(Srgba::rgb(0.3, 0.53, 0.27));
const BLOSSOM: Paint = Fixed(Srgba::rgb(0.88, 0.45, 0.58));
const GLASS: Paint = Fixed(Srgba::rgb(0.17, 0.22, 0.3));
const SHUTTER: Paint = Fixed(Srgba::rgb(0.3, 0.48, 0.45));
const WOOD: Paint = Fixed(Srgba::rgb(0.4, 0.26, 0.17));
const CANVAS: Paint = Fixed(Srgba::rgb(0.96, 0.93, 0.86));

pub fn all() -> HashMap<&'static str, Shape> {
    let tree = [
        (0.0, 0.35),
        (0.36, 0.55),
        (0.43, 0.9),
        (0.27, 1.25),
        (0.0, 1.35),
    ];
    let cypress = [
        (0.0, 0.1),
        (0.19, 0.35),
        (0.21, 0.8),
        (0.11, 1.5),
        (0.0, 2.0),
    ];
    HashMap::from([
        ("rock", cube(Tile(1.0))),
        ("street", ground(Tile(1.0))),
        ("fountain", fountain()),
        ("stairs", stairs()),
        (
            "house",
            cube(Wall).turned([0], &door()).turned(1..4, &window()),
        ),
        ("storey", cube(Wall).turned(0..4, &window())),
        (
            "gate",
            ground(PAVING).turned([0], &archway(0.5, 0.36, 0.42, 1.0)),
        ),
        (
            "arch",
            archway(0.24, 0.5, 0.0, 0.8).turned([1], &narrow_roof()),
        ),
        (
            "roof",
            roof(-0.12, 0.12).block([0.18, 0.1, 0.15], [0.32, 0.6, 0.29], Wall),
        ),
        ("roof end", roof(-0.5, 0.1)),
        (
            "ridge",
            roof(-0.5, 0.5).block([-0.33, 0.1, -0.1], [-0.2, 0.58, 0.08], Wall),
        ),
        ("terrace", terrace()),
        ("spire", spire()),
        ("garden", garden()),
        ("tree", trunk().lathe([0.0; 2], 6, &tree, Tile(1.0))),
        ("cypress", trunk().lathe([0.0; 2], 5, &cypress, Tile(1.0))),
    ])
}

/// A whole house, for the far view.
pub fn far_house() -> Shape {
    Shape::default()
        .walls([-0.5, -2.0, -0.5], [0.5, 1.0, 0.5], Wall)
        .lathe([0.0; 2], 4, &[(0.8, 1.0), (0.0, 1.4)], Tile(1.0))
}

pub fn far_tree() -> Shape {
    Shape::default().lathe([0.0; 2], 4, &[(0.2, -0.5), (0.45, 0.4), (0.0, 1.0)], LEAVES)
}

fn cube(paint: Paint) -> Shape {
    Shape::default().walls([-0.5, 0.0, -0.5], [0.5, 1.0, 0.5], paint)
}

fn ground(paint: Paint) -> Shape {
    Shape::default().floor([-0.5; 2], [0.5; 2], 0.0, paint)
}

fn window() -> Shape {
    let shutters = Shape::default().panel([-0.24, 0.32], [0.24, 0.74], -0.506, SHUTTER);
    shutters.panel([-0.11, 0.32], [0.11, 0.74], -0.514, GLASS)
}

fn door() -> Shape {
    let awning = [
        [0.3, 0.66, -0.7],
        [-0.3, 0.66, -0.7],
        [-0.3, 0.82, -0.5],
        [0.3, 0.82, -0.5],
    ];
    Shape::default()
        .panel([-0.14, 0.0], [0.14, 0.62], -0.51, WOOD)
        .face(awning, CANVAS)
}

fn stairs() -> Shape {
    (0..6u8).fold(Shape::default(), |shape, step| {
        let z = 0.5 - f32::from(step) / 6.0;
        let top = f32::from(step + 1) / 6.0;
        shape.block(
            [-0.5, 0.0, z - 1.0 / 6.0],
            [0.5, top, z],
            Tile(1.0 - 0.08 * f32::from(step % 2)),
        )
    })
}

/// A wall from east to west, with a round opening that springs from a height.
fn archway(half_depth: f32, radius: f32, spring: f32, top: f32) -> Shape {
    let z = half_depth;
    let paint = Tile(1.0);
    let point = |step: u8| {
        let (sin, cos) = (PI * f32::from(step) / 8.0).sin_cos();
        (-radius * cos, spring + 1.25 * radius * sin)
    };
    let half = (0..8).fold(Shape::default(), |shape, step| {
        let [(x0, y0), (x1, y1)] = [point(step), point(step + 1)];
        let front = [[x0, y0, z], [x1, y1, z], [x1, top, z], [x0, top, z]];
        shape.face(front, paint).face(
            [[x0, y0, 0.0], [x1, y1, 0.0], [x1, y1, z], [x0, y0, z]],
            Tile(0.8),
        )
    });
    let half = if radius < 0.5 {
        half.walls([radius, 0.0, -z], [0.5, top, z], paint)
    } else {
        half
    };
    Shape::default().turned([0, 2], &half)
}

fn narrow_roof() -> Shape {
    let slope = [
        [0.3, 0.78, 0.5],
        [0.3, 0.78, -0.5],
        [0.0, 1.0, -0.5],
        [0.0, 1.0, 0.5],
    ];
    Shape::default().turned(
        [0, 2],
        &Shape::default().face(slope, Fixed(Srgba::rgb(0.72, 0.36, 0.23))),
    )
}

/// A roof whose ridge runs between two values of z. An end that stops short is hipped.
fn roof(north: f32, south: f32) -> Shape {
    const EAVES: f32 = 0.56;
    const RIDGE: f32 = 0.5;
    let edge = |end: f32| {
        if end.abs() < 0.5 {
            EAVES.copysign(end)
        } else {
            end
        }
    };
    let z0 = edge(north);
    let z1 = edge(south);
    let y = -0.03;
    let top_north = [0.0, RIDGE, north];
    let top_south = [0.0, RIDGE, south];
    Shape::default()
        .face(
            [[EAVES, y, z1], [EAVES, y, z0], top_north, top_south],
            Tile(1.0),
        )
        .face(
            [[-EAVES, y, z0], [-EAVES, y, z1], top_south, top_north],
            Tile(1.0),
        )
        .face(
            [[EAVES, y, z0], [-EAVES, y, z0], top_north, top_north],
            Tile(0.92),
        )
        .face(
            [[-EAVES, y, z1], [EAVES, y, z1], top_south, top_south],
            Tile(0.92),
        )
}

fn terrace() -> Shape {
    let parapet = Shape::default().block([-0.5, 0.0, -0.5], [0.42, 0.2, -0.42], Wall);
    (ground(Tile(1.0)).turned(0..4, &parapet))
        .lathe([0.14, 0.14], 3, &[(0.02, 0.0), (0.02, 0.5)], WOOD)
        .lathe([0.14, 0.14], 6, &[(0.27, 0.45), (0.0, 0.6)], CANVAS)
        .lathe(
            [-0.25, -0.25],
            5,
            &[(0.06, 0.0), (0.13, 0.2), (0.0, 0.36)],
            LEAVES,
        )
}

fn spire() -> Shape {
    let opening = Shape::default().panel([-0.13, 0.25], [0.13, 0.75], -0.41, GLASS);
    (Shape::default().block([-0.55, 0.0, -0.55], [0.55, 0.1, 0.55], STONE))
        .walls([-0.4, 0.1, -0.4], [0.4, 0.95, 0.4], Wall)
        .turned(0..4, &opening)
        .lathe(
            [0.0; 2],
            4,
            &[(0.7, 0.92), (0.3, 1.35), (0.0, 2.5)],
            Tile(1.0),
        )
}

fn fountain() -> Shape {
    (ground(PAVING).lathe(
        [0.0; 2],
        8,
        &[(0.38, 0.0), (0.38, 0.17), (0.31, 0.17), (0.31, 0.1)],
        STONE,
    ))
    .lathe([0.0; 2], 8, &[(0.31, 0.12), (0.0, 0.12)], Tile(1.0))
    .lathe(
        [0.0; 2],
        5,
        &[(0.05, 0.1), (0.04, 0.4), (0.13, 0.46), (0.0, 0.46)],
        STONE,
    )
}

fn garden() -> Shape {
    let bush = [(0.12, 0.0), (0.18, 0.16), (0.0, 0.33)];
    ground(Tile(1.0))
        .lathe([0.22, -0.2], 5, &bush, LEAVES)
        .lathe(
            [-0.2, 0.24],
            5,
            &[(0.13, 0.0), (0.1, 0.13), (0.0, 0.18)],
            BLOSSOM,
        )
}

fn trunk() -> Shape {
    ground(LAWN).lathe([0.0; 2], 4, &[(0.07, 0.0), (0.05, 0.5)], WOOD)
}
