//! GIF, with a frame for each moment.

use std::{
    io::{self, Write},
    time::Duration,
};

use bevy_wfc_chunk::Canvas;
use image::{
    Delay, Frame, RgbaImage,
    codecs::gif::{GifEncoder, Repeat},
};

use super::{Map, progress_bar};

const MAX_PIXELS: u64 = 1 << 24;
/// From 1 to 30. It matters only where a frame has more than 256 colours.
const SPEED: i32 = 10;

pub fn check_size(canvas: &Canvas) -> Result<(), String> {
    let (across, down) = canvas.size();
    if across.saturating_mul(down) > MAX_PIXELS || across.max(down) > u16::MAX.into() {
        return Err(format!(
            "an animation of {across}x{down} is past the limit of {MAX_PIXELS} pixels, or of 65535 a side: ask for fewer cells"
        ));
    }
    Ok(())
}

pub fn write(map: &Map, mut canvas: Canvas, file: impl Write) -> io::Result<()> {
    let (width, height) = canvas.size();
    let delay = Delay::from_saturating_duration(Duration::from_millis(
        (100.0 / map.moments_per_second).round().max(2.0) as u64 * 10,
    ));
    let mut encoder = GifEncoder::new_with_speed(file, SPEED);
    encoder
        .set_repeat(Repeat::Infinite)
        .map_err(io::Error::other)?;
    for moment in progress_bar("writing", map.moments.into()).wrap_iter(0..map.moments) {
        let pixels = canvas.paint(0..height as u32, |x, y| map.column(x, y, moment));
        let picture = RgbaImage::from_raw(width as u32, height as u32, pixels).unwrap_or_default();
        encoder
            .encode_frame(Frame::from_parts(picture, 0, 0, delay))
            .map_err(io::Error::other)?;
    }
    Ok(())
}
