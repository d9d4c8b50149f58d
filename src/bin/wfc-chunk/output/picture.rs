//! Writes a map as PNG, one strip at a time, so that the whole picture is never in memory.

use std::io::{self, Write};

use bevy_wfc_chunk::Canvas;

use super::{TileSource, progress_bar};

const MAX_PIXELS: u64 = 1 << 30;
/// A strip has at least one row of pixels, so the width bounds the memory.
const MAX_WIDTH: u64 = 1 << 27;
const PIXELS_IN_A_STRIP: u64 = 1 << 22;

/// Fails, with a message for the user, if a picture of the canvas would be too large.
pub fn check_size(canvas: &Canvas) -> Result<(), String> {
    let (across, down) = canvas.size();
    if across.saturating_mul(down) > MAX_PIXELS {
        return Err(format!(
            "a picture of {across}x{down} is past the limit of {MAX_PIXELS} pixels: \
             ask for fewer cells, or write a .csv file"
        ));
    }
    if across > MAX_WIDTH {
        return Err(format!(
            "a picture of {across}x{down} is past the limit of {MAX_WIDTH} pixels across: \
             ask for fewer cells, or write a .csv file"
        ));
    }
    Ok(())
}

/// Writes the first moment, as seen from above. The canvas must have passed [`check_size`].
pub fn write(source: &TileSource, mut canvas: Canvas, file: impl Write) -> io::Result<()> {
    let (width, height) = canvas.size();
    let height = height as u32;
    let strip_height = (PIXELS_IN_A_STRIP / width).max(1) as u32;
    let mut encoder = png::Encoder::new(file, width as u32, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    let column = |x, y| source.column(x, y, 0);
    let bar = progress_bar("writing", height.div_ceil(strip_height).into());
    for top in bar.wrap_iter((0..height).step_by(strip_height as usize)) {
        let rows = top..height.min(top + strip_height);
        stream.write_all(&canvas.paint(rows, column))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}
