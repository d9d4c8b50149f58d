//! The atlas of `traffic.tileset.ron`. All is seen from straight above, since it is turned.
//!
//! Each road comes in from the south. Its row has it empty, and then with a cart at five places from edge to edge.

use std::f32::consts::FRAC_PI_2;

use crate::{
    canvas::{Canvas, MIDDLE, SIZE, center_of},
    palette::*,
    plants::*,
    ways,
};

const PLACES: i32 = 4;

/// How far along a road a pixel lies, from 0 to 1, and how many pixels beside it.
type Course = fn(f32, f32) -> (f32, f32);

fn straight(x: f32, y: f32) -> (f32, f32) {
    (1.0 - y / SIZE as f32, x - MIDDLE)
}

fn bend(x: f32, y: f32) -> (f32, f32) {
    let west = SIZE as f32 - x;
    let north = SIZE as f32 - y;
    (north.atan2(west) / FRAC_PI_2, west.hypot(north) - MIDDLE)
}

pub fn rows() -> Vec<Vec<Canvas>> {
    let road = |edges: &str, course: Course, shed: Option<i32>| {
        let places = [None].into_iter().chain((0..=PLACES).map(Some));
        Vec::from_iter(places.map(|place| {
            let mut canvas = ways::tile(edges, 0, 0);
            canvas.paint(|x, y| {
                let (x, y) = center_of(x, y);
                let (along, beside) = course(x, y);
                cart(
                    (along - place? as f32 / PLACES as f32) * SIZE as f32,
                    beside,
                )
            });
            canvas.paint(|x, y| roof(x, y - shed?));
            canvas
        }))
    };
    vec![
        vec![
            grass(0),
            grass(1),
            tall_grass(6),
            flowers(PETALS[0], 10),
            broadleaf(OAK, 20),
            broadleaf(OAK, 21),
        ],
        road("pgpg", straight, None),
        road("gppg", bend, None),
        road("pggg", straight, Some(6)),
        road("ggpg", straight, Some(1)),
    ]
}

/// In pixels ahead of its middle, and beside that.
fn cart(ahead: f32, beside: f32) -> Option<Color> {
    Some(match (ahead.abs(), beside.abs()) {
        (5.0.., _) | (_, 5.0..) => return None,
        (1.0..4.0, 4.0..) => INK,
        (_, 4.0..) => return None,
        (4.0.., _) | (_, 3.0..) => WOOD[0],
        _ if ahead > 2.0 => WOOD[2],
        _ => ROOFS[2][1 + usize::from(beside < 0.0)],
    })
}

fn roof(x: i32, y: i32) -> Option<Color> {
    Some(match (x, y) {
        (..2 | 22.., _) | (_, ..0 | 17..) => return None,
        (2 | 21, _) | (_, 0 | 16) => WOOD[0],
        (11 | 12, _) => ROOFS[0][2],
        _ => ROOFS[0][usize::from(x % 3 != 2)],
    })
}
