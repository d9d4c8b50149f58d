//! Paths and streams, drawn by their distance from lines through the tile.
//!
//! These tiles are turned and mirrored, so they are lit from straight above.

use std::f32::consts::PI;

use crate::{
    canvas::{Canvas, MIDDLE, center_of, chance, wobble},
    palette::*,
    plants::grass,
};

pub const FRAMES: i32 = 4;
const PATH_HALF_WIDTH: f32 = 4.0;
const STREAM_HALF_WIDTH: f32 = 5.0;
const STEPS: usize = 40;

type Point = (f32, f32);
/// From the middle of the tile to the middle of each edge, clockwise from the north.
const OUTWARD: [Point; 4] = [(0.0, -1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0)];

/// Lines through a tile, as points with the way gone to reach each.
#[derive(Default)]
struct Course(Vec<(Point, f32)>);

impl Course {
    /// Joins the edges that carry `letter`. A lone one leads to `end`.
    fn new(edges: &str, letter: char, end: Point, sway: f32) -> Self {
        let sides: Vec<Point> = edges
            .chars()
            .zip(OUTWARD)
            .filter(|(edge, _)| *edge == letter)
            .map(|(_, side)| side)
            .collect();
        let mut course = Self::default();
        if let [only] = sides[..] {
            course.add(
                only,
                end,
                (MIDDLE + only.0 * 4.0, MIDDLE + only.1 * 4.0),
                0.0,
            );
        }
        for (index, &from) in sides.iter().enumerate() {
            for &to in &sides[index + 1..] {
                let sway = if sides.len() == 2 && from == (-to.0, -to.1) {
                    sway
                } else {
                    0.0
                };
                course.add(from, edge_middle(to), (MIDDLE, MIDDLE), sway);
            }
        }
        course
    }

    fn add(&mut self, side: Point, to: Point, via: Point, sway: f32) {
        let from = edge_middle(side);
        let mut last = from;
        let mut gone = 0.0;
        for t in (0..=STEPS).map(|step| step as f32 / STEPS as f32) {
            let curve = |a: f32, b: f32, c: f32| {
                (1.0 - t).powi(2) * a + 2.0 * t * (1.0 - t) * b + t * t * c
            };
            let aside = sway * (t * PI).sin().powi(4);
            let point = (
                curve(from.0, via.0, to.0) + aside * side.1,
                curve(from.1, via.1, to.1) + aside * side.0,
            );
            gone += distance(last, point);
            last = point;
            self.0.push((point, gone));
        }
    }

    /// The distance to the nearest point, and the way gone there.
    fn nearest(&self, at: Point) -> (f32, f32) {
        let measured = self
            .0
            .iter()
            .map(|&(point, gone)| (distance(point, at), gone));
        measured
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((f32::MAX, 0.0))
    }
}

fn edge_middle(side: Point) -> Point {
    (MIDDLE + side.0 * MIDDLE, MIDDLE + side.1 * MIDDLE)
}

fn distance(a: Point, b: Point) -> f32 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// One frame of a tile. `edges` has `g`, `p` or `s` for grass, path or stream, from the north.
pub fn tile(edges: &str, seed: i32, frame: i32) -> Canvas {
    tile_with_path_to((MIDDLE, MIDDLE), edges, seed, frame)
}

pub fn tile_with_path_to(end: Point, edges: &str, seed: i32, frame: i32) -> Canvas {
    let has = |letter| edges.matches(letter).count();
    let sway = if has('p') * has('s') == 0 {
        [0.0, 2.0, -1.5][seed as usize % 3]
    } else {
        0.0
    };
    let path = Course::new(edges, 'p', end, sway);
    let stream = Course::new(edges, 's', (MIDDLE, MIDDLE), sway);
    let pond = if has('s') == 1 { 9.3 } else { 0.0 };
    // Both are negative inside.
    let to_water = |x, y| {
        let at = center_of(x, y);
        let to_pond = distance(at, (MIDDLE, MIDDLE)) - pond;
        let to_stream = stream.nearest(at).0 - STREAM_HALF_WIDTH;
        (if pond > 0.0 {
            to_stream.min(to_pond)
        } else {
            to_stream
        }) + wobble(x, y, seed) * 1.1
    };
    let to_path = |x, y| path.nearest(center_of(x, y)).0 - PATH_HALF_WIDTH;

    let mut canvas = grass(seed);
    canvas.paint(|x, y| earth(to_path(x, y) + wobble(x, y, seed + 1) * 1.2, x, y, seed));
    canvas.paint(|x, y| {
        water(to_water(x, y), x, y, seed, frame)
            .filter(|_| to_water(x, y) < 0.0 || to_path(x, y) > 0.0)
    });
    if has('p') == 0 && pond > 0.0 {
        lily_pads(&mut canvas, seed);
    }
    let crosses_water =
        crate::canvas::pixels().any(|(x, y)| to_path(x, y) < -2.5 && to_water(x, y) < 0.0);
    if crosses_water {
        canvas.paint(|x, y| {
            let (off_line, gone) = path.nearest(center_of(x, y));
            let from_edge = x.min(y).min(23 - x).min(23 - y);
            let is_decked = from_edge > 1 && to_water(x, y) < 3.5;
            let is_past_end =
                has('p') == 1 && gone > distance(path.0[0].0, end) - 0.1 && off_line > 3.2;
            is_decked
                .then(|| planks(off_line, gone, is_past_end, to_water(x, y) < 0.0))
                .flatten()
        });
    }
    canvas
}

fn earth(to_edge: f32, x: i32, y: i32, seed: i32) -> Option<Color> {
    let grit = chance(x, y, seed);
    Some(match to_edge {
        1.0.. => return None,
        0.0.. => GRASS[1],
        -1.0.. => EARTH[1],
        _ if grit < 0.05 => EARTH[1],
        _ if grit > 0.93 => EARTH[3],
        _ => EARTH[2],
    })
}

fn water(to_bank: f32, x: i32, y: i32, seed: i32, frame: i32) -> Option<Color> {
    let age = glint_age(x, y, seed, frame, 44.0);
    Some(match (to_bank, age) {
        (2.0.., _) => return None,
        (1.0.., _) => GRASS[1],
        (0.0.., _) => OAK[2],
        (-1.0.., _) => WATER[3],
        (_, Some(0)) if x % 2 == 0 => WATER[4],
        (_, Some(0 | 1)) => WATER[3],
        (-2.6.., _) => WATER[2],
        _ => WATER[1],
    })
}

/// Frames since a glint here. Each has its own moment in the loop.
pub fn glint_age(x: i32, y: i32, seed: i32, frame: i32, rarity: f32) -> Option<i32> {
    let glint = (chance(x / 2, y, seed + 5) * rarity) as i32;
    (glint < FRAMES).then(|| (frame - glint).rem_euclid(FRAMES))
}

fn planks(off_line: f32, gone: f32, is_end: bool, over_water: bool) -> Option<Color> {
    let plank = (gone + 0.01) as usize;
    Some(match off_line {
        6.0.. => return None,
        5.0.. => return (over_water && !is_end).then_some(WATER[0]),
        4.0.. if is_end => return over_water.then_some(WATER[0]),
        _ if is_end => WOOD[0],
        4.0.. => WOOD[0],
        3.0.. => WOOD[1],
        _ if plank % 3 == 2 => WOOD[1],
        _ => WOOD[2 + plank / 3 % 2],
    })
}

fn lily_pads(canvas: &mut Canvas, seed: i32) {
    let inks = [
        ('l', OAK[4]),
        ('m', OAK[3]),
        ('f', BLOSSOM[3]),
        ('d', WATER[0]),
    ];
    let shift = seed % 2 * 3;
    canvas.stamp(7, 10 + shift, &[" ll ", "lmfm", "lmm ", " dd "], &inks);
    canvas.stamp(14, 14 - shift * 2, &["l l", "mlm", "dmd"], &inks);
}
