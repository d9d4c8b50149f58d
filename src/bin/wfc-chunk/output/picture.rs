//! PNG, written one row of tiles at a time, so that the whole picture is never in memory.

use std::io::{self, Write};

use bevy_wfc_chunk::PlacedTile;

use super::Map;

const MAX_PIXELS: u64 = 1 << 30;
const MAX_PIXELS_IN_A_ROW_OF_TILES: u64 = 1 << 27;

pub fn check_size(width: u32, height: u32, tile_size: (u32, u32)) -> Result<(), String> {
    let across = u64::from(width) * u64::from(tile_size.0);
    let down = u64::from(height) * u64::from(tile_size.1);
    let (what, limit) = if across.saturating_mul(down) > MAX_PIXELS {
        ("pixels", MAX_PIXELS)
    } else if across * u64::from(tile_size.1) > MAX_PIXELS_IN_A_ROW_OF_TILES {
        ("pixels in one row of tiles", MAX_PIXELS_IN_A_ROW_OF_TILES)
    } else {
        return Ok(());
    };
    Err(format!(
        "a picture of {across}x{down} is past the limit of {limit} {what}: ask for fewer cells, or write a .csv file"
    ))
}

pub fn write(map: &Map, file: impl Write) -> io::Result<()> {
    let (tile_width, tile_height) = map.tile_size;
    let mut encoder = png::Encoder::new(file, map.width * tile_width, map.height * tile_height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    for row in map.rows() {
        stream.write_all(&paint(&row?, map.tile_size))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

fn paint(row: &[PlacedTile], (width, height): (u32, u32)) -> Vec<u8> {
    let tile_line = width as usize * 4;
    let mut strip = vec![0; row.len() * tile_line * height as usize];
    for (column, tile) in row.iter().enumerate() {
        let lines = strip.chunks_mut(row.len() * tile_line);
        for (line, pixels) in lines.zip(tile.to_rgba().chunks(tile_line)) {
            line[column * tile_line..][..tile_line].copy_from_slice(pixels);
        }
    }
    strip
}
