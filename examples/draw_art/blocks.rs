//! The atlas of `blocks.tileset.ron`: isometric blocks of 48x72 pixels, for cells of 48x24.

use crate::{
    canvas::{Canvas, chance, cut_up},
    palette::*,
    village::{fir, tree},
};

pub fn rows() -> Vec<Vec<Canvas>> {
    let water = |frame: i32| {
        cut_up(2, 3, |x, y| {
            block(
                x,
                y,
                0,
                [
                    WATER[1],
                    if chance((x + 2 * frame) / 4, y, 0) < 0.04 {
                        WATER[3]
                    } else {
                        WATER[1]
                    },
                ],
                WATER[0],
                WATER[0],
            )
        })
    };
    let lawn = |x, y| block(x, y, 6, [GRASS[2], GRASS[1]], WOOD[2], WOOD[1]);
    let pictures = [
        water(0),
        water(1),
        cut_up(2, 3, |x, y| {
            block(x, y, 3, [EARTH[3], EARTH[2]], EARTH[1], EARTH[0])
        }),
        cut_up(2, 3, lawn),
        cut_up(2, 3, |x, y| fir(x - 12, y + 12).or_else(|| lawn(x, y))),
        cut_up(2, 3, |x, y| tree(x, y + 10, OAK).or_else(|| lawn(x, y))),
        cut_up(2, 3, |x, y| {
            block(x, y, 16, [STONE[2], STONE[3]], STONE[1], STONE[0])
        }),
        cut_up(2, 3, |x, y| {
            block(x, y, 28, [WHITE, STONE[3]], STONE[1], STONE[0])
        }),
    ];
    (0..3)
        .map(|row| {
            pictures
                .iter()
                .flat_map(|picture| picture[row].clone())
                .collect()
        })
        .collect()
}

/// A diamond that is raised by some pixels, with two colours for its top and one for each face.
fn block(x: i32, y: i32, height: i32, top: [Color; 2], left: Color, right: Color) -> Option<Color> {
    // Half the height of the diamond in this column.
    let half = (24 - (2 * x - 47).abs() / 2 + 1) / 2;
    match y - (60 - height) {
        down if down < -half || down >= half + height => None,
        down if down < half => {
            Some(top[usize::from(height == 0 || down == half - 1 || chance(x / 2, y, 7) < 0.06)])
        }
        _ => Some(if x < 24 { left } else { right }),
    }
}
