//! The atlas of `village.tmx`. A row has sixteen pictures.

use crate::{
    canvas::{Canvas, SIZE, center_of, chance, cut_up, wobble},
    dungeon,
    palette::*,
    plants::{flowers, grass, tall_grass},
    ways,
};

/// The first of each kind. Paths, ponds and fences have one for each set of sides or corners, clockwise
/// from the north or the north-west, as bits.
pub const GRASSES: u32 = 0;
pub const FLOWERS: u32 = 4;
pub const CROP: u32 = 6;
/// The pictures of objects. The chest is followed by an open one.
pub const CHEST: u32 = 7;
pub const SHEEP: u32 = 9;
pub const STAIRS: u32 = 10;
pub const PATHS: u32 = 16;
pub const PONDS: u32 = 32;
/// The second frame of each pond tile.
pub const RIPPLES: u32 = 48;
pub const FENCES: u32 = 64;
/// The top left tiles of things that take several.
pub const HOUSES: [u32; 3] = [80, 83, 86];
pub const TREES: [u32; 2] = [89, 91];
pub const FIR: u32 = 93;

pub fn rows() -> Vec<Vec<Canvas>> {
    let path = |sides: i32| {
        ways::tile(
            &String::from_iter((0..4).map(|side| if sides >> side & 1 == 1 { 'p' } else { 'g' })),
            sides,
            0,
        )
    };
    let mut rows = vec![
        vec![
            grass(0),
            grass(1),
            grass(2),
            tall_grass(6),
            flowers(PETALS[0], 10),
            flowers(PETALS[2], 15),
            crop(),
            standing(&dungeon::CHEST),
            standing(&OPEN_CHEST),
            standing(&WOOLLY),
            standing(&dungeon::STAIRS),
        ],
        (0..16).map(path).collect(),
        (0..16).map(|corners| pond(corners, 0)).collect(),
        (0..16).map(|corners| pond(corners, 1)).collect(),
        (0..16).map(fence).collect(),
    ];
    let houses = ROOFS.map(|roof| cut_up(3, 3, |x, y| house(x, y, roof)));
    let trees = [OAK, BLOSSOM].map(|ramp| cut_up(2, 3, |x, y| tree(x, y, ramp)));
    let things = Vec::from_iter(
        houses
            .into_iter()
            .chain(trees)
            .chain([cut_up(1, 3, |x, y| fir(x, y - 2))]),
    );
    rows.extend((0..3).map(|row| things.iter().flat_map(|thing| thing[row].clone()).collect()));
    rows
}

const OPEN_CHEST: [&str; 14] = [
    " kkkkkkkkkk ",
    "kddddddddddk",
    "kdkkkkkkkkdk",
    "kdkkkkkkkkdk",
    "kkkkkkkkkkkk",
    "kwkkykkkkkwk",
    "kwkyyokyykwk",
    "kwyyoyyyoywk",
    "kkkkkyykkkkk",
    "kwywkyokwywk",
    "kwywwkkwwywk",
    "kwywwwwwwywk",
    "kdoddddddodk",
    "kkkkkkkkkkkk",
];

const WOOLLY: [&str; 11] = [
    "   kkk kkk      ",
    "  kbbbkbbbkkkk  ",
    " kbbbbbbbbkbbbk ",
    "kbbbbbbbbk1bb11k",
    "kbbbbbbbbk11b11k",
    "kbbbbbbbbbk1111k",
    "k3bbbbbbbbbk11k ",
    " k33bbb3bb3kkk  ",
    "  kk333k33kk    ",
    "   k1kk k1k     ",
    "   kkk  kkk     ",
];

/// A small picture on nothing, with its foot near the bottom.
fn standing(rows: &[&str]) -> Canvas {
    let mut canvas = Canvas::new();
    let width = rows[0].len() as i32;
    canvas.shadow(
        (SIZE as f32 / 2.0, SIZE as f32 - 4.0),
        (width as f32 / 2.0 + 1.0, 2.5),
    );
    canvas.stamp(
        (SIZE - width) / 2,
        SIZE - 4 - rows.len() as i32,
        rows,
        &dungeon::INKS,
    );
    canvas
}

fn crop() -> Canvas {
    let mut canvas = Canvas::new();
    canvas.paint(|x, y| {
        Some(match (x % 6, y % 8) {
            (2, 2..=4) | (1 | 3, 2) => OAK[4],
            (2, 5) => OAK[2],
            (_, 6) => WOOD[1],
            (_, 7) => WOOD[3],
            _ => WOOD[2],
        })
    });
    canvas
}

fn pond(corners: i32, frame: i32) -> Canvas {
    let mut canvas = grass(corners);
    canvas.paint(|x, y| {
        let (east, south) = center_of(x, y);
        let east = east / SIZE as f32;
        let south = south / SIZE as f32;
        let parts = [
            (1.0 - east) * (1.0 - south),
            east * (1.0 - south),
            east * south,
            (1.0 - east) * south,
        ];
        let wet: f32 = (0..4)
            .filter(|corner| corners >> corner & 1 == 1)
            .map(|corner| parts[corner])
            .sum();
        match wet + 0.05 * wobble(x, y, corners) {
            ..0.3 => None,
            ..0.36 => Some(GRASS[0]),
            ..0.44 => Some(EARTH[2]),
            ..0.5 => Some(WATER[3]),
            ..0.66 => Some(WATER[2]),
            _ if chance((x + 2 * frame) / 3, y, corners) < 0.025 => Some(WATER[3]),
            _ => Some(WATER[1]),
        }
    });
    canvas
}

fn fence(sides: i32) -> Canvas {
    let mut canvas = Canvas::new();
    let has = |side: i32| sides >> side & 1 == 1;
    canvas.paint(|x, y| match (x, y) {
        (10 | 13, 6..=18) | (10..=13, 5) => Some(WOOD[0]),
        (11..=12, 6..=18) => Some(WOOD[3]),
        (_, 9 | 14) if has(if x < 12 { 3 } else { 1 }) => Some(WOOD[3]),
        (_, 10 | 15) if has(if x < 12 { 3 } else { 1 }) => Some(WOOD[1]),
        (11..=12, _) if has(if y < 12 { 0 } else { 2 }) => Some(WOOD[(x - 10) as usize]),
        _ => None,
    });
    canvas
}

/// The roof fills the upper two rows of tiles, and the walls the lowest.
fn house(x: i32, y: i32, roof: [Color; 3]) -> Option<Color> {
    let from_middle = (2 * x - 71).abs() / 2;
    let eaves = 26 + (y - 12) / 4;
    match (from_middle, y) {
        _ if (50..=56).contains(&x) && (6..=18).contains(&y) => {
            Some(if x == 50 || x == 56 || y == 6 {
                WOOD[0]
            } else {
                STONE[1 + (y / 2 % 2) as usize]
            })
        }
        (_, 12..=48) if from_middle <= eaves => Some(match () {
            () if from_middle == eaves || y == 12 || y == 48 => WOOD[0],
            () if y % 6 == 5 || (x + y / 6 * 4) % 8 == 0 => roof[0],
            () if y % 6 == 0 => roof[2],
            () => roof[1],
        }),
        (32.., _) | (_, ..49) => None,
        (31, _) | (_, 71) => Some(WOOD[0]),
        (..=4, 55..) if (x, y) == (38, 63) => Some(PETALS[1]),
        (..=4, 55..) => Some(WOOD[1 + (x % 3).min(1) as usize]),
        (..=5, 54..) | (29..=30, _) => Some(WOOD[1]),
        (_, 49..=51) => Some(EARTH[1]),
        (_, 68..) => Some(STONE[1 + ((x / 4 + y / 2) % 2) as usize]),
        (13..=16 | 18..=21, 56..=58 | 60..=62) => Some(WATER[if y < 59 { 3 } else { 0 }]),
        (12..=22, 55..=63) => Some(WOOD[1]),
        _ => Some(WHITE),
    }
}

/// Its trunk stands in the lowest of three rows of tiles.
pub fn tree(x: i32, y: i32, ramp: [Color; 5]) -> Option<Color> {
    const PUFFS: [(f32, f32, f32); 6] = [
        (24.0, 45.0, 11.0),
        (12.0, 41.0, 10.0),
        (36.0, 41.0, 10.0),
        (15.0, 29.0, 11.0),
        (33.0, 29.0, 11.0),
        (24.0, 22.0, 12.0),
    ];
    let (px, py) = center_of(x, y);
    let depth = |&(east, south, radius): &(f32, f32, f32)| radius - (px - east).hypot(py - south);
    let Some(puff) = PUFFS.iter().rev().find(|puff| depth(puff) > 0.0) else {
        let from_middle = (2 * x - 47).abs() / 2 - (y - 63).max(0) / 2;
        return ((50..=68).contains(&y) && from_middle < 4).then(|| {
            WOOD[if from_middle == 3 || y == 68 {
                0
            } else if x < 24 {
                2
            } else {
                1
            }]
        });
    };
    if PUFFS.iter().all(|puff| depth(puff) < 1.2) {
        return Some(ramp[0]);
    }
    let light = (puff.0 - px + 1.5 * (puff.1 - py)) / puff.2 + 0.7 * chance(x / 2, y / 2, 5);
    Some(ramp[(2.2 + light).clamp(1.0, 4.0) as usize])
}

/// Its foot is at a height of 69 pixels.
pub fn fir(x: i32, y: i32) -> Option<Color> {
    let from_middle = (2 * x - 23).abs() / 2;
    let down = y - 24;
    let width = down / 10 * 2 + down % 10 / 2 + 1;
    match down {
        0..40 if from_middle == width || from_middle < width && down == 39 => Some(PINE[0]),
        0..40 if from_middle < width => Some(
            PINE[1
                + usize::from(x < 13)
                + usize::from(down % 10 > 2)
                + usize::from(x < 11 && chance(x, y, 1) < 0.2)],
        ),
        40..45 if from_middle < 2 => Some(WOOD[usize::from(x < 12)]),
        _ => None,
    }
}
