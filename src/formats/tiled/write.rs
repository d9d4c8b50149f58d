//! The writer: maps for the Tiled editor.

mod tileset;

use std::{
    collections::HashMap,
    fmt,
    io::{self, Cursor, Write},
    path::Path,
};

use image::ImageFormat;
use tileset::{Kind, TmxTileset};

use super::tileset::MAX_ID;
use crate::tileset::{Art, PlacedTile};

/// A map to write as a `.tmx` file that uses the tileset's own images.
///
/// Each tile keeps its class, its properties and its animation, and gets its name as the property
/// `name`. Flat colours go into an image of their own.
pub struct TmxMap<'a> {
    width: usize,
    height: usize,
    /// The number of each layer's level.
    levels: Vec<i32>,
    art: &'a Art,
    tilesets: Vec<TmxTileset<'a>>,
    /// The tileset and id of each cell, and its flips. `None` is an empty cell.
    cells: Vec<Option<(u16, u32, u8)>>,
    known: HashMap<(&'a str, u32, [u8; 4]), (u16, u32)>,
}

impl<'a> TmxMap<'a> {
    /// A map of these tiles, given level by level, and each row by row with the north first. They
    /// must be of one tileset. Each level becomes a layer.
    ///
    /// `None` if there are no tiles, or they do not make whole levels of this size.
    pub fn new(
        width: u32,
        height: u32,
        tiles: impl IntoIterator<Item = PlacedTile<'a>>,
    ) -> Option<Self> {
        let area = (width as usize).checked_mul(height as usize)?;
        let mut tiles = tiles.into_iter().peekable();
        let art = tiles.peek()?.art;
        let mut map = Self {
            width: width as usize,
            height: height as usize,
            levels: Vec::new(),
            art,
            tilesets: Vec::new(),
            cells: Vec::new(),
            known: HashMap::new(),
        };
        for tile in tiles {
            if !std::ptr::eq(tile.art, art) {
                return None;
            }
            if map.cells.len().checked_rem(area)? == 0 {
                map.levels.push(tile.cell().level);
            }
            let cell = (tile.look.tint[3] > 0).then(|| map.cell(tile));
            map.cells.push(cell);
        }
        (map.cells.len().checked_rem(area)? == 0).then_some(map)
    }

    fn cell(&mut self, tile: PlacedTile<'a>) -> (u16, u32, u8) {
        let frame = self.art.frames(tile.look).next();
        let (tileset, index) = *self
            .known
            .entry((tile.name(), tile.look.first, tile.look.tint))
            .or_insert_with(|| {
                let kind = Kind::of(self.art, tile.look);
                let has_room =
                    |tileset: &TmxTileset| tileset.kind == kind && tileset.has_room(tile.look);
                let number = self.tilesets.iter().position(has_room).unwrap_or_else(|| {
                    self.tilesets.push(TmxTileset::new(self.art, kind));
                    self.tilesets.len() - 1
                });
                (
                    number as u16,
                    self.tilesets[number].add(tile.tile(), tile.look),
                )
            });
        let drawn = frame
            .map(|frame| self.art.atlases()[frame.atlas].pose)
            .unwrap_or_default();
        let [diagonal, across, down] = drawn.inverse().then(tile.pose()).flips().map(u8::from);
        (tileset, index, across << 2 | down << 1 | diagonal)
    }

    /// The PNG file with the map's flat colours, if it has any.
    pub fn colors_png(&self) -> Option<Vec<u8>> {
        let mut bytes = Cursor::new(Vec::new());
        let tileset = self
            .tilesets
            .iter()
            .find(|tileset| tileset.kind == Kind::Colors)?;
        tileset
            .swatches(Path::new(""))
            .image
            .write_to(&mut bytes, ImageFormat::Png)
            .ok()?;
        Some(bytes.into_inner())
    }

    /// Writes the map. The tileset's folder and the file that has
    /// [`colors_png`](Self::colors_png) are given as seen from the map's own folder.
    ///
    /// # Errors
    ///
    /// Those of `file`.
    pub fn write(
        &self,
        mut file: impl Write,
        tileset_folder: &Path,
        colors: &Path,
    ) -> io::Result<()> {
        let (width, height, next_layer) = (self.width, self.height, self.levels.len() + 1);
        let (tile_width, tile_height) = self.art.tile_size();
        writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            file,
            r#"<map version="1.10" orientation="orthogonal" renderorder="right-down" width="{width}" height="{height}" tilewidth="{tile_width}" tileheight="{tile_height}" infinite="0" nextlayerid="{next_layer}" nextobjectid="1">"#
        )?;
        let mut first_ids = vec![1];
        for tileset in &self.tilesets {
            let first = first_ids[first_ids.len() - 1];
            let next = first + tileset.write(&mut file, first, tileset_folder, colors)?;
            first_ids.push(next);
            if next > MAX_ID {
                return Err(io::Error::other(
                    "the atlases have more pictures than a Tiled map can number",
                ));
            }
        }
        for (id, (cells, level)) in (1..).zip(self.cells.chunks(width * height).zip(&self.levels)) {
            let name = if next_layer == 2 {
                "World".into()
            } else {
                format!("Level {level}")
            };
            writeln!(
                file,
                r#" <layer id="{id}" name="{name}" width="{width}" height="{height}">"#
            )?;
            write!(file, r#"  <data encoding="csv">"#)?;
            for (at, cell) in cells.iter().enumerate() {
                let id = cell.map_or(0, |(tileset, index, flips)| {
                    u32::from(flips) << 29 | (first_ids[usize::from(tileset)] + index)
                });
                write!(
                    file,
                    "{}{}{id}",
                    if at > 0 { "," } else { "" },
                    if at % width == 0 { "\n" } else { "" }
                )?;
            }
            writeln!(file, "\n</data>\n </layer>")?;
        }
        writeln!(file, "</map>")
    }
}

impl fmt::Debug for TmxMap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TmxMap({}x{})", self.width, self.height)
    }
}
