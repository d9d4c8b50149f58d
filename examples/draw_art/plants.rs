//! Grass, flowers and trees.

use crate::{
    canvas::{Canvas, SIZE, center_of, chance, pick},
    palette::*,
};

pub fn grass(seed: i32) -> Canvas {
    let mut canvas = Canvas::new();
    canvas.paint(|_, _| Some(GRASS[2]));
    for blade in 0..7 {
        let x = pick(1, SIZE - 3, blade, seed);
        let y = pick(1, SIZE - 3, blade + 50, seed);
        let (shape, tone): (&[&str], _) = match blade {
            0 | 1 => (&["x x", " x "], 1),
            2 | 3 => (&["xx"], 1),
            4 => (&["x", "x"], 3),
            _ => (&["x"], 3),
        };
        canvas.stamp(x, y, shape, &[('x', GRASS[tone])]);
    }
    canvas
}

/// Places that are spread over the tile but do not line up.
fn scatter(seed: i32, share: f32) -> impl Iterator<Item = (i32, i32)> {
    let spots = (0..9).filter(move |&spot| spot == 4 || chance(spot, 7, seed) < share);
    spots.map(move |spot| {
        (
            spot % 3 * 7 + pick(0, 6, spot, seed),
            spot / 3 * 7 + pick(0, 6, spot + 20, seed),
        )
    })
}

pub fn tall_grass(seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    for (x, y) in scatter(seed, 0.6) {
        let tuft = ["  l  ", "l m l", "m d m", " ddd "];
        canvas.stamp(
            x,
            y,
            &tuft,
            &[('l', GRASS[3]), ('m', GRASS[1]), ('d', GRASS[0])],
        );
    }
    canvas
}

pub fn flowers(petal: Color, seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    let heart = if petal == PETALS[1] {
        AUTUMN[2]
    } else {
        PETALS[1]
    };
    for (x, y) in scatter(seed, 0.45) {
        let is_bud = chance(x, y, seed) < 0.35;
        let shape: &[&str] = if is_bud {
            &["pp", "pp", "s "]
        } else {
            &[" p ", "php", " p ", " ss"]
        };
        canvas.stamp(x, y, shape, &[('p', petal), ('h', heart), ('s', GRASS[0])]);
    }
    canvas
}

/// Overlapping balls of leaves, back to front, lit from the top left.
fn foliage(canvas: &mut Canvas, balls: &[(f32, f32, f32)], ramp: [Color; 5], seed: i32) {
    let ball_at = |x: i32, y: i32| {
        let (px, py) = center_of(x, y);
        let offsets = balls
            .iter()
            .rev()
            .map(|&(bx, by, radius)| ((px - bx) / radius, (py - by) / radius));
        offsets.into_iter().find(|(dx, dy)| dx.hypot(*dy) < 1.0)
    };
    canvas.paint(|x, y| {
        let (dx, dy) = ball_at(x, y)?;
        let is_rim = [(1, 0), (-1, 0), (0, 1), (0, -1)]
            .iter()
            .any(|(ox, oy)| ball_at(x + ox, y + oy).is_none());
        let height = (balls[0].1 - y as f32) / 14.0;
        let light = 2.45 - dx * 0.6 - dy * 1.0 + height + (chance(x / 2, y, seed) - 0.5) * 0.8;
        Some(
            ramp[if is_rim {
                usize::from(dy < -0.4)
            } else {
                light.clamp(1.0, 4.0) as usize
            }],
        )
    });
}

fn trunk(canvas: &mut Canvas, x: i32, foot: i32) {
    canvas.shadow((x as f32 + 1.0, foot as f32 - 0.5), (8.5, 3.0));
    let rows = [" dmld ", " dmld ", " dmld ", " dmld ", " dmld ", "ddmldd"];
    canvas.stamp(
        x - 3,
        foot - 5,
        &rows,
        &[('d', WOOD[0]), ('m', WOOD[1]), ('l', WOOD[2])],
    );
}

pub fn broadleaf(ramp: [Color; 5], seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    let scale = [1.0, 0.84, 0.94][seed as usize % 3];
    let x = 12 + pick(-2, 3, 1, seed) * i32::from(scale < 0.9);
    let foot = 21 - pick(0, 2, 2, seed);
    trunk(&mut canvas, x, foot);
    let layout = [
        (0.0, 0.0, 7.5),
        (-2.5, -3.8, 4.8),
        (3.0, -3.4, 4.8),
        (-5.8, 1.2, 4.7),
        (5.8, 1.4, 4.7),
        (0.0, 2.8, 5.0),
    ];
    let middle = foot as f32 - 2.5 - 8.4 * scale;
    let balls = layout.map(|(dx, dy, radius): (f32, f32, f32)| {
        let jitter = chance(dx as i32, dy as i32, seed) - 0.5;
        (
            x as f32 + dx * scale,
            middle + (dy + jitter) * scale,
            radius * scale,
        )
    });
    foliage(&mut canvas, &balls, ramp, seed);
    canvas
}

pub fn pine(seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    let x = 12 + pick(-2, 3, 1, seed);
    let foot = 21;
    trunk(&mut canvas, x, foot);
    let stunt = pick(0, 4, 2, seed);
    for (top, height, reach) in [(9, 10, 9.4), (4 + stunt / 2, 10, 7.4), (stunt, 9, 5.0)] {
        canvas.paint(|px, py| {
            let down = (py - top + 1) as f32 / height as f32;
            let across = center_of(px, py).0 - x as f32;
            let half = down * reach + 0.3;
            let hem = top + height - 1 - i32::from((px - x).rem_euclid(3) == 1);
            if py < top || py > hem || across.abs() > half {
                return None;
            }
            let light = 2.7 - across / half * 1.4 + (chance(px, py / 2, seed) - 0.5) * 0.9;
            let is_rim = py == hem || across.abs() > half - 1.0;
            Some(
                PINE[if is_rim {
                    usize::from(across < 0.0 && py < hem)
                } else {
                    light.clamp(1.0, 4.0) as usize
                }],
            )
        });
    }
    canvas
}

pub fn bush(berry: Option<Color>, seed: i32) -> Canvas {
    let mut canvas = grass(seed);
    let x = pick(9, 15, 1, seed);
    let y = pick(9, 15, 2, seed);
    let cx = x as f32;
    let cy = y as f32;
    canvas.shadow((cx + 1.0, cy + 4.5), (7.5, 2.5));
    foliage(
        &mut canvas,
        &[
            (cx, cy - 1.0, 4.6),
            (cx - 3.0, cy + 1.5, 3.8),
            (cx + 3.0, cy + 1.5, 3.8),
        ],
        OAK,
        seed,
    );
    if let Some(berry) = berry {
        canvas.stamp(
            x - 4,
            y - 2,
            &["     b", "  b", "       b", "b   b"],
            &[('b', berry)],
        );
    }
    canvas
}
