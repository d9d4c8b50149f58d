//! PNG, written one row of tiles at a time, so that the whole picture is never in memory.

use std::io::{self, Write};

use image::{Pixel, Rgba};

use super::{Map, progress_bar};

const MAX_PIXELS: u64 = 1 << 30;
const MAX_PIXELS_IN_A_ROW_OF_TILES: u64 = 1 << 27;

pub fn check_size(width: u32, height: u32, picture_size: (u32, u32)) -> Result<(), String> {
    let across = u64::from(width) * u64::from(picture_size.0);
    let down = u64::from(height) * u64::from(picture_size.1);
    let (what, limit) = if across.saturating_mul(down) > MAX_PIXELS {
        ("pixels", MAX_PIXELS)
    } else if across * u64::from(picture_size.1) > MAX_PIXELS_IN_A_ROW_OF_TILES {
        ("pixels in one row of tiles", MAX_PIXELS_IN_A_ROW_OF_TILES)
    } else {
        return Ok(());
    };
    Err(format!(
        "a picture of {across}x{down} is past the limit of {limit} {what}: ask for fewer cells, or write a .csv file"
    ))
}

pub fn write(map: &Map, file: impl Write) -> io::Result<()> {
    let (tile_width, tile_height) = map.picture_size;
    let mut encoder = png::Encoder::new(file, map.width * tile_width, map.height * tile_height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    for y in progress_bar("writing", map.height.into()).wrap_iter((0..map.height).rev()) {
        stream.write_all(&paint(map, y))?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

fn paint(map: &Map, y: u32) -> Vec<u8> {
    let (columns, tile_line) = (map.width as usize, map.picture_size.0 as usize * 4);
    let mut strip = vec![0; columns * tile_line * map.picture_size.1 as usize];
    for x in 0..map.width {
        let lines = strip.chunks_mut(columns * tile_line);
        for (line, pixels) in lines.zip(seen_from_above(map, x, y).chunks(tile_line)) {
            line[x as usize * tile_line..][..tile_line].copy_from_slice(pixels);
        }
    }
    strip
}

/// The pictures of a column's own levels, each over those below it.
fn seen_from_above(map: &Map, x: u32, y: u32) -> Vec<u8> {
    let tiles = (map.levels_at)(x, y).filter_map(|level| (map.tile)(x, y, level));
    let cover = |mut lower: Vec<u8>, upper: Vec<u8>| {
        for (lower, upper) in lower.chunks_exact_mut(4).zip(upper.chunks_exact(4)) {
            Rgba::from_slice_mut(lower).blend(Rgba::from_slice(upper));
        }
        lower
    };
    tiles
        .map(|tile| tile.to_rgba())
        .reduce(cover)
        .unwrap_or_default()
}
