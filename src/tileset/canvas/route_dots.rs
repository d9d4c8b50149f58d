//! Draws the route through a side view as a dotted line.

use glam::Vec2;
use image::{Rgba, RgbaImage};

use crate::generate::crossing::Move;

/// In cells.
const DOTS_APART: f32 = 0.33;
const COLOR: Rgba<u8> = Rgba([255, 40, 160, 255]);
const OUTLINE: Rgba<u8> = Rgba([255, 255, 255, 255]);

/// The dots of a move, in cells east and north of its first cell. They sketch the move, and are no exact arc.
pub(super) fn along(each: &Move) -> Vec<Vec2> {
    const SAMPLES: usize = 256;
    let apart = each.to - each.from;
    let end = Vec2::new(apart.x as f32, apart.y as f32);
    let peak = if each.rise == 0 {
        0.0
    } else {
        each.rise as f32 + 0.5
    };
    // A parabola comes down to the sill over the last column, and the player drops from there.
    let over_landing = end.y.max((each.sill - each.from.y) as f32);
    let up = peak.sqrt();
    let down = (peak - over_landing).max(0.0).sqrt();
    let point = |sample: usize| {
        let part = 2.0 * sample as f32 / SAMPLES as f32;
        if part > 1.0 {
            Vec2::new(end.x, over_landing).lerp(end, part - 1.0)
        } else if each.is_climb {
            Vec2::new(0.0, over_landing * part)
        } else {
            Vec2::new(end.x * part, peak - (part * (up + down) - up).powi(2))
        }
    };
    let mut dots = vec![Vec2::ZERO];
    for next in (0..=SAMPLES).map(point) {
        if next.distance(dots[dots.len() - 1]) >= DOTS_APART {
            dots.push(next);
        }
    }
    dots
}

/// Draws some dots, whose size suits cells of a width, onto a strip that begins at `first_row`.
pub(super) fn draw(dots: &[Vec2], cell_width: u32, strip: &mut RgbaImage, first_row: u32) {
    let radius = i64::from(cell_width / 12);
    let outline = i64::from(radius > 0);
    for (color, radius) in [(OUTLINE, radius + outline), (COLOR, radius)] {
        for dot in dots {
            let (middle_x, middle_y) = (dot.x as i64, dot.y as i64 - i64::from(first_row));
            for y in (middle_y - radius).max(0)..(middle_y + radius + 1).min(strip.height().into())
            {
                for x in
                    (middle_x - radius).max(0)..(middle_x + radius + 1).min(strip.width().into())
                {
                    strip.put_pixel(x as u32, y as u32, color);
                }
            }
        }
    }
}
