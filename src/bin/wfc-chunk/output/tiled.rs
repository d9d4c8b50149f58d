//! TMX, which refers to the tileset's images where they are.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use bevy_wfc_chunk::TmxMap;

use super::{Map, write_whole};

/// The image beside a map that holds its flat colours.
pub fn colors_path(map: &Path) -> PathBuf {
    map.with_extension("colors.png")
}

pub fn write(map: &Map, path: &Path, file: impl Write) -> io::Result<()> {
    let tiles = map
        .rows()
        .map_while(|(y, level)| map.row(y, level).ok())
        .flatten();
    let tmx = TmxMap::new(map.width, map.height, tiles)
        .ok_or_else(|| io::Error::other("a cell has no tile"))?;
    let colors = colors_path(path);
    if let Some(png) = tmx.colors_png() {
        write_whole(&colors, |file| file.write_all(&png))?;
    }
    let folder = |file: &Path| file.with_file_name(".").canonicalize();
    let tileset = folder(map.tileset)?;
    let relative = pathdiff::diff_paths(&tileset, folder(path)?).unwrap_or(tileset);
    tmx.write(
        file,
        &relative,
        Path::new(colors.file_name().unwrap_or_default()),
    )
}
