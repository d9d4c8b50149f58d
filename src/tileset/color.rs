//! Colours as four bytes: red, green and blue in sRGB, and an alpha that is not premultiplied.
//!
//! This module parses and prints them, makes them up for tiles that have no art, and blends
//! pictures. Blending works on the sRGB values, as Tiled's does, so a map looks as it did there.

use image::RgbaImage;

/// A colour for the tile at `index` in a tileset, for when it has no art.
///
/// The hue moves on by about the golden angle, so neighbours in the list are far apart in hue. The
/// brightness changes after every five tiles, by when the hues begin to look alike.
pub(crate) fn from_palette(index: usize) -> [u8; 4] {
    let hue = (index * 137 + 95) % 360;
    let (darkest, brightest) = [(70, 190), (110, 220), (50, 140)][index / 5 % 3];
    // A channel is brightest within 60 degrees of its own hue, and darkest from 120 degrees on.
    let channel = |own_hue: usize| {
        let difference = hue.abs_diff(own_hue);
        let degrees_away = difference.min(360 - difference).clamp(60, 120);
        (darkest + (brightest - darkest) * (120 - degrees_away) / 60) as u8
    };
    [channel(0), channel(120), channel(240), 255]
}

/// Parses `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`. The `#` may be left out.
pub(crate) fn parse(text: &str) -> Option<[u8; 4]> {
    let digits = text.strip_prefix('#').unwrap_or(text).chars();
    let digits: Vec<u32> = digits
        .map(|digit| digit.to_digit(16))
        .collect::<Option<_>>()?;
    let per_channel = match digits.len() {
        3 | 4 => 1,
        6 | 8 => 2,
        _ => return None,
    };
    let mut color = [255; 4];
    for (channel, digits) in color.iter_mut().zip(digits.chunks(per_channel)) {
        // A single digit stands for both: `a` is `aa`.
        *channel = (digits[0] * 16 + digits[per_channel - 1]) as u8;
    }
    Some(color)
}

/// Prints `#rrggbb`, or `#rrggbbaa` if the colour is not opaque.
pub(crate) fn to_text([red, green, blue, alpha]: [u8; 4]) -> String {
    match alpha {
        255 => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => format!("#{red:02x}{green:02x}{blue:02x}{alpha:02x}"),
    }
}

/// Draws `upper` over `lower`, with its top-left pixel at `left` and `top`. What falls outside
/// `lower` is cut off. Each channel of `upper` is first multiplied by its factor in `tint`.
pub(crate) fn draw_over(
    lower: &mut RgbaImage,
    upper: &RgbaImage,
    left: i64,
    top: i64,
    tint: [f32; 4],
) {
    let overlap = |start: i64, length: u32, room: u32| {
        start.max(0)..(start + i64::from(length)).min(room.into())
    };
    let is_tinted = tint != [1.0; 4];
    for y in overlap(top, upper.height(), lower.height()) {
        for x in overlap(left, upper.width(), lower.width()) {
            let mut above = upper[((x - left) as u32, (y - top) as u32)].0;
            if is_tinted {
                above = tinted(above, tint);
            }
            let below = &mut lower[(x as u32, y as u32)].0;
            *below = over(*below, above);
        }
    }
}

/// A pixel with each channel multiplied by its factor in `tint`.
#[inline]
pub(crate) fn tinted(pixel: [u8; 4], tint: [f32; 4]) -> [u8; 4] {
    std::array::from_fn(|channel| (f32::from(pixel[channel]) * tint[channel]).round() as u8)
}

/// One pixel drawn over another.
#[inline]
fn over(below: [u8; 4], above: [u8; 4]) -> [u8; 4] {
    match above[3] {
        // On a blank pixel, even the colour of a transparent pixel is kept.
        _ if below == [0; 4] => above,
        0 => below,
        255 => above,
        _ => blended(below, above),
    }
}

/// Porter and Duff's "source over", rounded to the nearest. `above` must have some alpha.
fn blended(below: [u8; 4], above: [u8; 4]) -> [u8; 4] {
    // How much of each colour shows, out of 255 * 255.
    let above_share = 255 * u32::from(above[3]);
    let below_share = u32::from(255 - above[3]) * u32::from(below[3]);
    let coverage = above_share + below_share;
    let mixed = |channel: usize| {
        let sum = u32::from(above[channel]) * above_share + u32::from(below[channel]) * below_share;
        (sum + coverage / 2) / coverage
    };
    let alpha = (coverage + 127) / 255;
    [mixed(0), mixed(1), mixed(2), alpha].map(|value| value as u8)
}
