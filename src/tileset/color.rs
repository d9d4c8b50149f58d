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
