//! Colours as RGBA in sRGB.

/// A colour for the tile at this place in the list. Consecutive ones are far apart in hue.
pub(crate) fn from_palette(place: usize) -> [u8; 4] {
    let hue = (place * 137 + 95) % 360;
    let (low, high) = [(70, 190), (110, 220), (50, 140)][place / 5 % 3];
    let channel = |peak: usize| {
        let distance = hue.abs_diff(peak).min(360 - hue.abs_diff(peak));
        (low + (high - low) * (120 - distance.clamp(60, 120)) / 60) as u8
    };
    [channel(0), channel(120), channel(240), 255]
}

/// `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`. The `#` may be left out.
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
        *channel = (digits[0] * 16 + digits[per_channel - 1]) as u8;
    }
    Some(color)
}

/// `#rrggbb`, with the alpha only if the colour is not opaque.
pub(crate) fn to_text(color: [u8; 4]) -> String {
    match u32::from_be_bytes(color) {
        rgba if color[3] == 255 => format!("#{:06x}", rgba >> 8),
        rgba => format!("#{rgba:08x}"),
    }
}

/// Draws one picture over another, with its top left at a pixel, and each channel scaled by the tint's.
pub(crate) fn draw_over(
    lower: &mut image::RgbaImage,
    upper: &image::RgbaImage,
    left: i64,
    top: i64,
    tint: [f32; 4],
) {
    let overlap = |start: i64, length: u32, room: u32| {
        start.max(0)..(start + i64::from(length)).min(room.into())
    };
    for y in overlap(top, upper.height(), lower.height()) {
        for x in overlap(left, upper.width(), lower.width()) {
            let (below, mut above) = (
                &mut lower[(x as u32, y as u32)].0,
                upper[((x - left) as u32, (y - top) as u32)].0,
            );
            if tint != [1.0; 4] {
                above = [0, 1, 2, 3]
                    .map(|channel| (f32::from(above[channel]) * tint[channel]).round() as u8);
            }
            *below = match above[3] {
                _ if *below == [0; 4] => above,
                0 => *below,
                255 => above,
                _ => blended(*below, above),
            };
        }
    }
}

fn blended(below: [u8; 4], above: [u8; 4]) -> [u8; 4] {
    let (upper, lower) = (
        255 * u32::from(above[3]),
        u32::from(255 - above[3]) * u32::from(below[3]),
    );
    let mixed = |channel: usize| {
        (u32::from(above[channel]) * upper
            + u32::from(below[channel]) * lower
            + (upper + lower) / 2)
            / (upper + lower)
    };
    [mixed(0), mixed(1), mixed(2), (upper + lower + 127) / 255].map(|value| value as u8)
}
