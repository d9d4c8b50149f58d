//! The atlas of `islands.tileset.ron`. A row has eight pictures.
//!
//! Each corner of a tile has a terrain. These tiles are turned, so they are lit from straight above.

use crate::{
    canvas::{Canvas, SIZE, center_of, chance, wobble},
    palette::*,
    plants::{bush, flowers, grass, tall_grass},
    props::{rock, sheep},
    ways::{FRAMES, glint_age},
};

/// Which corners have the higher terrain, clockwise from the north-west: a cape, a straight
/// shore, a bay and a strait.
const SHAPES: [[bool; 4]; 4] = [
    [true, false, false, false],
    [true, true, false, false],
    [true, true, true, false],
    [true, false, true, false],
];
const DEEP: [Color; 2] = [0x2f6ba3, 0x3c7db3];
const SHALLOW: [Color; 3] = [0x4297c4, 0x52b0d0, 0x7bcfd8];

pub fn rows() -> Vec<Vec<Canvas>> {
    let animated = |draw: fn([bool; 4], i32, i32) -> Canvas, corners| {
        Vec::from_iter(
            (0..2).flat_map(|seed| (0..FRAMES).map(move |frame| draw(corners, seed, frame))),
        )
    };
    let still = |draw: fn([bool; 4], i32) -> Canvas| {
        Vec::from_iter((0..8).map(|index| draw(SHAPES[index / 2], index as i32)))
    };
    let mut rows = vec![animated(shelf, [false; 4]), animated(shelf, [true; 4])];
    rows.extend(SHAPES.map(|corners| animated(shelf, corners)));
    rows.extend(SHAPES.map(|corners| animated(shore, corners)));
    rows.extend([
        still(dune),
        still(woods),
        (0..4)
            .map(beach)
            .chain((0..4).map(|seed| woods([true; 4], seed)))
            .collect(),
        vec![
            grass(0),
            grass(1),
            grass(2),
            tall_grass(6),
            flowers(PETALS[0], 10),
            flowers(PETALS[2], 15),
            bush(None, 35),
            rock(37),
        ],
        vec![sheep(false, 56), sheep(true, 56)],
    ]);
    rows
}

/// Roughly the pixels by which a pixel lies inside the higher terrain. Negative outside it.
fn inland(
    [north_west, north_east, south_east, south_west]: [bool; 4],
    x: i32,
    y: i32,
    seed: i32,
) -> f32 {
    // Level at the edges, so that a shore meets them square on.
    let ease = |along: f32| 0.5 - (along / SIZE as f32 * std::f32::consts::PI).cos() / 2.0;
    let across = ease(center_of(x, y).0);
    let down = ease(center_of(x, y).1);
    let blend =
        |west: bool, east: bool| f32::from(west) * (1.0 - across) + f32::from(east) * across;
    let height =
        blend(north_west, north_east) * (1.0 - down) + blend(south_west, south_east) * down;
    (height - 0.5) * 16.0 + wobble(x, y, seed) * 1.3
}

fn sparkling(base: Color, glint: Color, x: i32, y: i32, seed: i32, frame: i32) -> Color {
    if matches!(glint_age(x, y, seed, frame, 170.0), Some(0 | 1)) {
        glint
    } else {
        base
    }
}

/// Deep water to shallows.
fn shelf(corners: [bool; 4], seed: i32, frame: i32) -> Canvas {
    let mut canvas = Canvas::new();
    canvas.paint(|x, y| {
        Some(
            match inland(corners, x, y, seed) + ((x + y) % 2) as f32 * 0.9 {
                ..-2.5 => sparkling(DEEP[0], SHALLOW[0], x, y, seed, frame),
                ..0.5 => DEEP[1],
                ..3.5 => SHALLOW[0],
                _ => sparkling(SHALLOW[1], SHALLOW[2], x, y, seed, frame),
            },
        )
    });
    canvas
}

/// Shallows to beach, with surf that comes and goes.
fn shore(corners: [bool; 4], seed: i32, frame: i32) -> Canvas {
    let tide = [0.0, 0.7, 1.4, 0.7][frame as usize];
    let mut canvas = shelf([true; 4], seed, frame);
    canvas.paint(|x, y| match inland(corners, x, y, seed) {
        depth if depth < -4.5 => None,
        depth if depth < tide - 1.6 => Some(SHALLOW[2]),
        depth if depth < tide - 0.4 => Some(WATER[4]),
        ..2.2 => Some(EARTH[2]),
        _ => Some(sand(x, y, seed)),
    });
    canvas
}

fn sand(x: i32, y: i32, seed: i32) -> Color {
    EARTH[if chance(x, y, seed) < 0.04 { 2 } else { 3 }]
}

fn beach(seed: i32) -> Canvas {
    let mut canvas = Canvas::new();
    canvas.paint(|x, y| Some(sand(x, y, seed)));
    match seed {
        2 => canvas.stamp(
            6,
            12,
            &["  s", "sssss", " sss", " s s"],
            &[('s', AUTUMN[2])],
        ),
        3 => canvas.stamp(
            13,
            6,
            &[" ww", "wpwp", " pp"],
            &[('w', WHITE), ('p', BLOSSOM[2])],
        ),
        _ => {}
    }
    canvas
}

/// Beach to grass.
fn dune(corners: [bool; 4], seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    canvas.paint(
        |x, y| match inland(corners, x, y, seed) + (chance(x, y, seed) - 0.5) * 0.9 {
            ..-1.2 => Some(sand(x, y, seed)),
            ..0.0 => Some(EARTH[1]),
            ..1.2 => Some(GRASS[1]),
            _ => None,
        },
    );
    canvas
}

/// Grass to forest: round crowns, on each wooded corner and wherever else they have room.
fn woods(corners: [bool; 4], seed: i32) -> Canvas {
    let side = SIZE as f32;
    let mut crowns = Vec::new();
    let mut plant = |x: f32, y: f32, radius: f32| {
        if inland(
            corners,
            (x as i32).min(SIZE - 1),
            (y as i32).min(SIZE - 1),
            0,
        ) > 2.0
        {
            crowns.push((x, y, radius));
        }
    };
    for (x, y) in [(0.5, 0.0), (0.0, 0.5), (1.0, 0.5), (0.5, 1.0)] {
        plant(x * side, y * side, 6.5);
    }
    for (x, y) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
        plant(x * side, y * side, 9.0);
    }
    plant(
        10.0 + chance(1, 1, seed) * 4.0,
        10.0 + chance(2, 2, seed) * 4.0,
        7.0 + chance(3, 3, seed) * 2.0,
    );

    let mut canvas = grass(seed);
    canvas.paint(|x, y| {
        let (px, py) = center_of(x, y);
        let outward = crowns.iter().rev().map(|&(cx, cy, radius)| {
            let lobes = ((py - cy).atan2(px - cx) * 8.0).cos() * 0.55;
            (px - cx).hypot(py - cy) / (radius + lobes)
        });
        match outward.clone().find(|&share| share < 1.0) {
            Some(0.87..) => Some(OAK[0]),
            Some(share) => Some(
                OAK[(4.1 - share * 2.9 + (chance(x / 2, y / 2, seed) - 0.5) * 0.9).clamp(1.0, 4.0)
                    as usize],
            ),
            None if inland(corners, x, y, seed) > 5.0 => Some(OAK[0]),
            None => outward
                .into_iter()
                .any(|share| share < 1.22)
                .then_some(GRASS[0]),
        }
    });
    canvas
}
