//! The atlas of `dungeon.tileset.ron`. Its walls are turned, so they are lit from straight above.

use crate::{
    canvas::{Canvas, SIZE, center_of, chance, cut_up},
    palette::*,
};

const ROCK: [Color; 2] = [0x1b1a26, 0x23222f];
const BRICK: [Color; 3] = [0x34364a, 0x555c6e, 0x6b7385];
const FLAGS: [Color; 4] = [0x6f6256, 0x86776a, 0x918273, 0x9c8d7c];
/// Pixels from a tile's edge to the face of its wall.
const WALL: i32 = 5;

/// The walls of each tile, in three rows: rock, a passage's end, straight, bend, fork and crossing, then a room's side, corner and two doors.
const WALLS: [&str; 10] = [
    "### ### ###",
    "#.# #.# ###",
    "#.# #.# #.#",
    "#.# #.. ###",
    "#.# #.. #.#",
    "#.# ... #.#",
    "### ... ...",
    "### #.. #..",
    "#.# ... ...",
    "#.# #.. #..",
];

pub fn rows() -> Vec<Vec<Canvas>> {
    let mut first = Vec::from_iter(
        WALLS
            .iter()
            .zip(0..)
            .map(|(walls, seed)| walled(walls, seed)),
    );
    let door = |x: i32, y: i32| {
        ((WALL..SIZE - WALL).contains(&x) && (1..4).contains(&y))
            .then_some(WOOD[if x % 4 == 0 { 1 } else { 2 }])
    };
    first[8..].iter_mut().for_each(|canvas| canvas.paint(door));
    let mut two_doors = walled("#.# ... #..", 19);
    two_doors.paint(|x, y| door(x, y).or(door(y, x)));
    let floor = |seed| walled("... ... ...", seed);
    let things = [
        (&CHEST[..], 6, 7),
        (&KEY, 6, 9),
        (&STAIRS, 4, 4),
        (&BONES, 7, 10),
        (&BARREL, 7, 5),
    ];
    let furnished = things
        .into_iter()
        .zip(20..)
        .map(|((rows, left, top), seed)| {
            let mut canvas = floor(seed);
            canvas.stamp(left, top, rows, &INKS);
            canvas
        });
    let mut rows = vec![
        first,
        (10..14)
            .map(floor)
            .chain(furnished)
            .chain([two_doors])
            .collect(),
    ];
    rows.extend(cut_up(2, 2, fountain));
    rows
}

fn walled(walls: &str, seed: i32) -> Canvas {
    let third = |along: i32| usize::from(along >= WALL) + usize::from(along >= SIZE - WALL);
    let is_wall = |x: i32, y: i32| walls.as_bytes()[4 * third(y) + third(x)] == b'#';
    // How many pixels it is to the nearest of the other kind, up to a few.
    let depth = |x: i32, y: i32| {
        (1..=WALL).find(|&reach| {
            (-reach..=reach)
                .any(|dx| (-reach..=reach).any(|dy| is_wall(x + dx, y + dy) != is_wall(x, y)))
        })
    };
    let mut canvas = Canvas::new();
    canvas.paint(|x, y| {
        Some(match (is_wall(x, y), depth(x, y)) {
            (true, Some(1)) => BRICK[2],
            (true, Some(2..=3)) if (x + y) % 6 != 0 => BRICK[1],
            (true, Some(2..=4)) => BRICK[0],
            (true, _) => ROCK[usize::from(chance(x / 2, y / 2, seed) < 0.12)],
            (false, Some(1)) => FLAGS[0],
            (false, _) => flagstone(x, y, seed),
        })
    });
    canvas
}

fn flagstone(x: i32, y: i32, seed: i32) -> Color {
    let is_joint = (x + 4) % 8 == 0 || (y + 4) % 8 == 0;
    if is_joint || chance(x, y, seed) < 0.02 {
        FLAGS[1]
    } else {
        FLAGS[2 + usize::from(chance((x + 4) / 8 % 3, (y + 4) / 8 % 3, seed) < 0.3)]
    }
}

fn fountain(x: i32, y: i32) -> Option<Color> {
    let (px, py) = center_of(x, y);
    Some(match (px - 24.0).hypot(py - 24.0) {
        21.0.. => flagstone(x % SIZE, y % SIZE, 10),
        20.0.. => STONE[0],
        18.5.. => STONE[2],
        17.0.. => STONE[1],
        15.5.. => WATER[0],
        10.0..11.0 | 6.0..7.0 if chance(x, y, 3) < 0.7 => WATER[3],
        4.0.. => WATER[1],
        2.0.. => STONE[2],
        _ => WATER[4],
    })
}

pub const INKS: [(char, Color); 9] = [
    ('k', INK),
    ('d', WOOD[1]),
    ('w', WOOD[2]),
    ('y', PETALS[1]),
    ('o', AUTUMN[2]),
    ('b', WHITE),
    ('1', STONE[0]),
    ('2', STONE[1]),
    ('3', STONE[2]),
];

pub const CHEST: [&str; 10] = [
    " kkkkkkkkkk ",
    "kwywwwwwwywk",
    "kwywwwwwwywk",
    "kdoddddddodk",
    "kkkkkyykkkkk",
    "kwywkyokwywk",
    "kwywwkkwwywk",
    "kwywwwwwwywk",
    "kdoddddddodk",
    "kkkkkkkkkkkk",
];

const KEY: [&str; 7] = [
    " kkk         ",
    "kyyykkkkkkkk ",
    "kykyyyyyyyyyk",
    "kyyokkkkokok ",
    " kkk   kokok ",
    "        k k  ",
    "             ",
];

pub const STAIRS: [&str; 15] = [
    "kkkkkkkkkkkkkkkk",
    "k33333333333333k",
    "k3kkkkkkkkkkkk3k",
    "k3kkkkkkkkkkkk3k",
    "k3kkkkkkkkkkkk3k",
    "k3k1111111111k3k",
    "k3kkkkkkkkkkkk3k",
    "k31111111111113k",
    "k31111111111113k",
    "k3kkkkkkkkkkkk3k",
    "k32222222222223k",
    "k32222222222223k",
    "k31111111111113k",
    "k33333333333333k",
    "kkkkkkkkkkkkkkkk",
];

const BONES: [&str; 6] = [
    " bbb      b",
    "bbbbb    bb",
    "bkbkb   b  ",
    "bbbbb  b   ",
    " b b bb    ",
    "      b    ",
];

const BARREL: [&str; 12] = [
    "  kkkkkk  ",
    " kddddddk ",
    "kdwwwwwwdk",
    "kkddddddkk",
    "kwkkkkkkdk",
    "k22222211k",
    "kwwdwwdwdk",
    "kwwdwwdwdk",
    "k22222211k",
    "kwwdwwdwdk",
    " kwdwwddk ",
    "  kkkkkk  ",
];
