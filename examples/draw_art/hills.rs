//! The atlas of `hills.tileset.ron`, a side view.

use crate::{
    canvas::{Canvas, SIZE, center_of, chance, cut_up},
    palette::*,
    village,
};

const SKY: Color = 0xa9dcf0;
pub const SOIL: [Color; 3] = [0x5e4030, 0x7a5239, 0x8b6144];

/// The sky and what grows in it, the ground, and then the big tiles.
pub fn rows() -> Vec<Vec<Canvas>> {
    let painted = |shader: &dyn Fn(i32, i32) -> Option<Color>| {
        cut_up(1, 1, |x, y| shader(x, y).or(Some(SKY)))
            .remove(0)
            .remove(0)
    };
    let plants = (0..5).map(|seed| painted(&|x, y| plant(x, y, seed)));
    let earth = (0..4).map(|seed| painted(&|x, y| Some(soil(x, y, seed))));
    // Turf lies on top, on top and to the left, and in the top left corner.
    let turfs: [fn(i32, i32) -> i32; 3] =
        [|_, y| y, |x, y| x.min(y).min(x + y - 3), |x, y| x.max(y)];
    let turfed = turfs.map(|depth| painted(&|x, y| turf(depth(x, y), x, y)));
    let mut rows = vec![
        [painted(&|_, _| None)].into_iter().chain(plants).collect(),
        earth.chain(turfed).collect(),
    ];
    let tree = |ramp| {
        cut_up(2, 3, move |x, y| {
            village::tree(x, y - 3, ramp).or(Some(SKY))
        })
    };
    let trees = [tree(OAK), tree(AUTUMN)];
    let cloud = cut_up(3, 1, |x, y| cloud(x, y).or(Some(SKY)));
    let ledge = cut_up(3, 1, ledge);
    let beside = [cloud[0].clone(), ledge[0].clone(), Vec::new()];
    rows.extend(
        beside
            .into_iter()
            .enumerate()
            .map(|(row, beside)| [trees[0][row].clone(), trees[1][row].clone(), beside].concat()),
    );
    rows
}

pub fn soil(x: i32, y: i32, seed: i32) -> Color {
    let to_stone = (x - 7 - 3 * seed).abs() + 2 * (y - 12).abs();
    match chance(x / 2, y / 2, seed) {
        _ if seed == 3 && to_stone < 6 => STONE[usize::from(y < 13)],
        ..0.06 => SOIL[0],
        0.9.. => SOIL[2],
        _ => SOIL[1],
    }
}

/// `depth` is that below the surface.
pub fn turf(depth: i32, x: i32, y: i32) -> Option<Color> {
    let fringe = 5 + i32::from(chance((x + y) / 2, 0, 7) < 0.5);
    Some(match depth {
        ..0 => return None,
        0..2 => GRASS[3],
        _ if depth < fringe => GRASS[1],
        _ if depth == fringe => SOIL[0],
        _ => soil(x, y, 0),
    })
}

/// Bare air, grass, two flowers and a bush.
pub fn plant(x: i32, y: i32, seed: i32) -> Option<Color> {
    let up = SIZE - 1 - y;
    let (px, py) = center_of(x, y);
    let blade = if seed > 0 && chance(x, 0, seed) < 0.3 {
        2 + (chance(x, 1, seed) * 4.0) as i32
    } else {
        0
    };
    let stem = 5 * seed - 2;
    match seed {
        2 | 3 if (x - stem).abs() + (up - 8).abs() <= 2 => Some(
            PETALS[if (x, up) == (stem, 8) {
                1
            } else {
                seed as usize
            }],
        ),
        2 | 3 if x == stem && up < 8 => Some(OAK[2]),
        4 if (px - 12.0).hypot(py - 22.0) < 10.0 => {
            Some(OAK[2 + usize::from(chance(x / 2, y / 2, 1) < 0.7 - (y - 12) as f32 / 14.0)])
        }
        _ => (up < blade).then_some(GRASS[1]),
    }
}

pub fn cloud(x: i32, y: i32) -> Option<Color> {
    let (px, py) = center_of(x, y);
    let is_inside = [
        (16.0, 16.0, 8.0),
        (30.0, 12.0, 11.0),
        (45.0, 14.0, 9.0),
        (57.0, 17.0, 7.0),
    ]
    .iter()
    .any(|(cx, cy, radius)| (px - cx).hypot(py - cy) < *radius);
    match y {
        ..18 if is_inside => Some(WHITE),
        ..21 if is_inside => Some(WATER[4]),
        _ => None,
    }
}

fn ledge(x: i32, y: i32) -> Option<Color> {
    let from_end = x.min(3 * SIZE - 1 - x);
    let is_inside = y < 12 + from_end.min(10) - i32::from(chance(x / 3, 0, 2) < 0.5);
    is_inside
        .then(|| turf(y.min(from_end + y - 3), x, y))
        .flatten()
        .or(Some(SKY))
}
