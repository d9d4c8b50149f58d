//! The demo's character: a row of four steps each for south, north, east and west.

use crate::{canvas::Canvas, palette::*};

const HAT: [&str; 5] = [
    "    kkkk    ",
    "   khhhhk   ",
    " kkkrrrrkkk ",
    "khhhhhhhhhhk",
    " kkHHHHHHkk ",
];
const FRONT: [&str; 8] = [
    "  kassssak  ",
    "  kskssksk  ",
    "  kssssssk  ",
    "  kkrrrrkk  ",
    " kcccrcccck ",
    " ksCccccCsk ",
    "  kkbbybkk  ",
    "   kCCCCk   ",
];
const BACK: [&str; 8] = [
    "  kaaaaaak  ",
    "  kaaaaaak  ",
    "  kkaaaakk  ",
    "  kkrrrrkk  ",
    " kcbppppbck ",
    " ksbpyypbsk ",
    "  kkbbbbkk  ",
    "   kCCCCk   ",
];
const SIDE: [&str; 8] = [
    "  kaassssk  ",
    "  kaassksk  ",
    "   kassssk  ",
    " kkkrrrrk   ",
    "kppbcccck   ",
    "kppbcsCck   ",
    " kkkbbbbk   ",
    "   kCCCCk   ",
];

const STANDING: [&str; 2] = ["   kbkkbk   ", "   kkkkkk   "];
const LEFT_FOOT: [&str; 3] = ["   kbkkbk   ", "   kbkkkk   ", "   kkk      "];
const RIGHT_FOOT: [&str; 3] = ["   kbkkbk   ", "   kkkkbk   ", "      kkk   "];
const STRIDE: [&str; 3] = ["  kbbkkbbk  ", "  kbk  kbbk ", "  kkk   kkk "];

const INKS: [(char, Color); 11] = [
    ('k', INK),
    ('h', ROOFS[2][2]),
    ('H', ROOFS[2][0]),
    ('r', PETALS[2]),
    ('a', WOOD[1]),
    ('s', 0xf5c9a0),
    ('c', ROOFS[1][2]),
    ('C', ROOFS[1][1]),
    ('b', WOOD[1]),
    ('p', WOOD[3]),
    ('y', PETALS[1]),
];

pub fn rows() -> Vec<Vec<Canvas>> {
    let toward_us: [&[&str]; 4] = [&STANDING, &LEFT_FOOT, &STANDING, &RIGHT_FOOT];
    let sideways: [&[&str]; 4] = [&STANDING, &STRIDE, &STANDING, &STRIDE];
    let east = steps(&SIDE, sideways);
    let west = east.iter().map(Canvas::mirrored).collect();
    vec![
        steps(&FRONT, toward_us),
        steps(&BACK, toward_us),
        east,
        west,
    ]
}

fn steps(body: &[&str], legs: [&[&str]; 4]) -> Vec<Canvas> {
    let step = |legs: &[&str]| {
        let figure = [&HAT, body, legs].concat();
        let mut canvas = Canvas::new();
        canvas.shadow((12.0, 20.0), (6.0, 2.2));
        canvas.stamp(6, 21 - figure.len() as i32, &figure, &INKS);
        canvas
    };
    legs.map(step).into()
}
