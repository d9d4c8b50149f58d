//! Things that stand upright on the grass.

use crate::{
    canvas::{Canvas, pick},
    palette::*,
    plants::grass,
};

const COTTAGE: [&str; 18] = [
    "            kkk   ",
    "  kkkkkkkkkkkSkk  ",
    " kllllllllllksklk ",
    " kmlmmmlmmmlkkkmk ",
    " kdddddddddddddddk",
    "kmmmlmmmlmmmlmmmlk",
    "kmmmmmmmmmmmmmmmmk",
    "kddddddddddddddddk",
    "kmlmmmlmmmlmmmlmmk",
    "kddddddddddddddddk",
    " kkkkkkkkkkkkkkkk ",
    " kbeeeeeeeeeeeebk ",
    " kbwggwwbbwwggwbk ",
    " kbwGgwbDDbwGgwbk ",
    " kbwbbwbDDbwbbwbk ",
    " kbwwwwbDybwwwwbk ",
    " ksSsSsbDDbsSsSsk ",
    " kkkkkkkSSkkkkkkk ",
];

/// Builds a cottage on `ground`, with its top-left corner at `left`, `top`.
pub fn cottage(mut ground: Canvas, left: i32, top: i32, roof: [Color; 3]) -> Canvas {
    ground.shadow((left as f32 + 10.0, top as f32 + 16.5), (10.0, 3.0));
    let inks = [
        ('k', WOOD[0]),
        ('d', roof[0]),
        ('m', roof[1]),
        ('l', roof[2]),
        ('w', WHITE),
        ('e', EARTH[1]),
        ('b', WOOD[1]),
        ('D', WOOD[2]),
        ('y', PETALS[1]),
        ('g', WATER[0]),
        ('G', WATER[3]),
        ('s', STONE[1]),
        ('S', STONE[2]),
    ];
    ground.stamp(left, top, &COTTAGE, &inks);
    ground
}

/// Stands a small drawing somewhere on a tile of grass.
fn on_grass(rows: &[&str], inks: &[(char, Color)], seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    let width = rows[rows.len() / 2].len() as i32;
    let height = rows.len() as i32;
    let left = pick(2, 21 - width, 3, seed);
    let top = pick(2, 21 - height, 4, seed);
    let half = width as f32 / 2.0;
    canvas.shadow(
        (left as f32 + half + 0.5, (top + height) as f32 - 0.5),
        (half + 1.0, 2.0),
    );
    canvas.stamp(left, top, rows, inks);
    canvas
}

pub fn rock(seed: i32) -> Canvas {
    let shapes: [&[&str]; 2] = [
        &[
            "   0000   ",
            " 00333210 ",
            "0333222110",
            "0322221110",
            "0222111110",
            "0111111010",
            " 00000000 ",
        ],
        &[
            " 000     ",
            "03320    ",
            "03210 00 ",
            "021100320",
            " 000 0110",
            "      00 ",
        ],
    ];
    let inks = [
        ('0', STONE[0]),
        ('1', STONE[1]),
        ('2', STONE[2]),
        ('3', STONE[3]),
    ];
    on_grass(shapes[seed as usize % 2], &inks, seed)
}

pub fn stump(seed: i32) -> Canvas {
    let rows = [
        "  0000  ", " 0e33e0 ", " 03ee30 ", " 011110 ", " 021210 ", "00211100",
    ];
    let inks = [
        ('0', WOOD[0]),
        ('1', WOOD[1]),
        ('2', WOOD[2]),
        ('3', WOOD[3]),
        ('e', EARTH[2]),
    ];
    on_grass(&rows, &inks, seed)
}

pub fn mushrooms(seed: i32) -> Canvas {
    let rows = [
        " rrr     ",
        "rwrrr    ",
        "rrrwr rwr",
        " dsd  rrr",
        "  s    s ",
    ];
    on_grass(
        &rows,
        &[
            ('r', PETALS[2]),
            ('w', WHITE),
            ('s', EARTH[3]),
            ('d', ROOFS[0][0]),
        ],
        seed,
    )
}

pub fn sheep(is_grazing: bool, seed: i32) -> Canvas {
    let head_up = [
        " ww         ",
        "kkkw wwwww  ",
        "kekkwwwwwww ",
        " kkwwwwwwwww",
        "   wwwwwwwsw",
        "   swwwswws ",
        "    ssssss  ",
        "    k k k k ",
    ];
    let head_down = [
        "            ",
        "     wwwww  ",
        "   wwwwwwww ",
        " wwwwwwwwwww",
        "kkkwwwwwwwsw",
        "kekswwwswws ",
        "kk  ssssss  ",
        "    k k k k ",
    ];
    let inks = [('w', WHITE), ('s', STONE[3]), ('k', INK), ('e', STONE[2])];
    on_grass(if is_grazing { &head_down } else { &head_up }, &inks, seed)
}
