//! PNG, written one strip at a time, so that the whole picture is never in memory.

use std::io::{self, Write};

use bevy_wfc_chunk::Canvas;

use super::{Map, progress_bar};

const MAX_PIXELS: u64 = 1 << 30;
const MAX_WIDTH: u64 = 1 << 27;
const PIXELS_IN_A_STRIP: u64 = 1 << 22;

pub fn check_size(canvas: &Canvas) -> Result<(), String> {
    let (across, down) = canvas.size();
    if across.saturating_mul(down) > MAX_PIXELS {
        return Err(format!(
            "a picture of {across}x{down} is past the limit of {MAX_PIXELS} pixels: ask for fewer cells, or write a .csv file"
        ));
    }
    if across > MAX_WIDTH {
        return Err(format!(
            "a picture of {across}x{down} is past the limit of {MAX_WIDTH} pixels across: ask for fewer cells, or write a .csv file"
        ));
    }
    Ok(())
}

pub fn write(map: &Map, mut canvas: Canvas, file: impl Write) -> io::Result<()> {
    let (width, height) = canvas.size();
    let (strip, height) = ((PIXELS_IN_A_STRIP / width).max(1) as u32, height as u32);
    let mut encoder = png::Encoder::new(file, width as u32, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    let column = |x, y| map.column(x, y, 0);
    for top in progress_bar("writing", height.div_ceil(strip).into())
        .wrap_iter((0..height).step_by(strip as usize))
    {
        stream.write_all(&canvas.paint(top..height.min(top + strip), column))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}
