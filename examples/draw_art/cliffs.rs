//! The atlas of `cliffs.tmx`, the level of the platformer.

use crate::{
    canvas::{Canvas, SIZE, center_of, cut_up},
    hills::{SOIL, cloud, plant, soil, turf},
    palette::*,
    village,
};

pub const COLUMNS: u32 = 16;
/// The ground comes first. Its id has a bit for each of these sides that is open, with y down.
pub const SIDES: [(i32, i32); 4] = [(0, -1), (1, 0), (0, 1), (-1, 0)];
/// A plank's id has a bit for a west end, and one for an east end.
pub const PLANKS: u32 = 16;
pub const LADDER: u32 = 20;
pub const SPIKES: u32 = 22;
pub const COIN: u32 = 24;
pub const PLANTS: u32 = 28;
pub const TREE: u32 = 32;
pub const CLOUD: u32 = 36;

pub fn rows() -> Vec<Vec<Canvas>> {
    let painted = |shader: &dyn Fn(i32, i32) -> Option<Color>| {
        let mut canvas = Canvas::new();
        canvas.paint(shader);
        canvas
    };
    let grounds = (0..16).map(|open| painted(&|x, y| ground(x, y, open)));
    let mut things = Vec::from_iter((0..4).map(|ends| painted(&|x, y| plank(x, y, ends))));
    things.extend([
        painted(&ladder),
        Canvas::new(),
        painted(&spikes),
        Canvas::new(),
    ]);
    things.extend([6.5, 4.5, 2.0, 4.5].map(|radius| painted(&|x, y| coin(x, y, radius))));
    things.extend((1..5).map(|seed| painted(&|x, y| plant(x, y, seed))));

    let mut large = cut_up(2, 3, |x, y| village::tree(x, y - 3, OAK));
    large[0].extend([Canvas::new(), Canvas::new()]);
    large[0].extend(cut_up(3, 1, cloud).remove(0));
    [vec![grounds.collect(), things], large].concat()
}

fn ground(x: i32, y: i32, open_sides: u32) -> Option<Color> {
    let from_sides = [y, SIZE - 1 - x, SIZE - 1 - y, x];
    let [top, right, bottom, left] = [0, 1, 2, 3].map(|side| match open_sides >> side & 1 {
        1 => from_sides[side],
        _ => SIZE,
    });
    let across = left.min(right);
    let from_edge = across.min(bottom).min(across + top.min(bottom) - 2);
    match from_edge {
        ..0 => None,
        _ if top < 7 => turf(top, x, y),
        0..2 => Some(SOIL[0]),
        _ => Some(soil(x, y, 0)),
    }
}

fn plank(x: i32, y: i32, ends: u32) -> Option<Color> {
    let from_end =
        [(1, x), (2, SIZE - 1 - x)].map(|(bit, from)| if ends & bit == 0 { SIZE } else { from });
    let from_end = from_end[0].min(from_end[1]);
    match y {
        0..6 if from_end == 0 => Some(WOOD[0]),
        0 => Some(WOOD[3]),
        1..5 => Some(WOOD[if x % 12 == 6 { 1 } else { 2 }]),
        5 => Some(WOOD[0]),
        6..10 if (3..6).contains(&from_end) => Some(WOOD[1]),
        _ => None,
    }
}

fn ladder(x: i32, y: i32) -> Option<Color> {
    match (x, y % 6) {
        (4 | 18, _) => Some(WOOD[2]),
        (5 | 19, _) => Some(WOOD[1]),
        (6..18, 0) => Some(WOOD[3]),
        (6..18, 1) => Some(WOOD[1]),
        _ => None,
    }
}

fn spikes(x: i32, y: i32) -> Option<Color> {
    let from_tip = x % 8 - 4;
    (y >= 11 + 3 * from_tip.abs()).then_some(STONE[if from_tip < 0 { 3 } else { 1 }])
}

/// A coin that is turned so that it is `radius` wide from its middle.
fn coin(x: i32, y: i32, radius: f32) -> Option<Color> {
    let (x, y) = center_of(x, y);
    match ((x - 12.0) / radius).hypot((y - 12.0) / 6.5) {
        ..0.35 => Some(WHITE),
        ..0.75 => Some(PETALS[1]),
        ..1.0 => Some(ROOFS[2][1]),
        _ => None,
    }
}
