//! Maps for the Tiled editor.

mod tileset;

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
    io::{self, Cursor, Write},
    path::Path,
};

use image::{ImageFormat, Rgba, RgbaImage};

use crate::tileset::{Art, Atlas, Look, PlacedTile, Tile};

const SWATCHES_IN_A_ROW: u32 = 16;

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
    /// The sheet and index of each cell, and its flips. `None` is an empty cell.
    cells: Vec<Option<(u16, u32, u8)>>,
    known: HashMap<(&'a str, u32, [u8; 4]), (u16, u32)>,
}

/// A `<tileset>`. Tiles that share a picture need one each, to keep their names apart.
struct TmxTileset<'a> {
    /// `None` holds the flat colours.
    atlas: Option<usize>,
    tiles: BTreeMap<u32, (&'a Tile, &'a Look)>,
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
                let atlas = frame.map(|frame| frame.atlas);
                let has_room = |tileset: &TmxTileset| {
                    tileset.atlas == atlas
                        && frame.is_none_or(|frame| !tileset.tiles.contains_key(&frame.index))
                };
                let tileset = self.tilesets.iter().position(has_room).unwrap_or_else(|| {
                    self.tilesets.push(TmxTileset {
                        atlas,
                        tiles: BTreeMap::new(),
                    });
                    self.tilesets.len() - 1
                });
                let tiles = &mut self.tilesets[tileset].tiles;
                let index = frame.map_or(tiles.len() as u32, |frame| frame.index);
                tiles.insert(index, (tile.tile(), tile.look));
                (tileset as u16, index)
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
            .find(|tileset| tileset.atlas.is_none())?;
        self.swatches(tileset, Path::new(""))
            .image
            .write_to(&mut bytes, ImageFormat::Png)
            .ok()?;
        Some(bytes.into_inner())
    }

    fn swatches(&self, tileset: &TmxTileset, path: &Path) -> Atlas {
        let tile_size @ (width, height) = self.art.tile_size();
        let count = tileset.tiles.len() as u32;
        let color = |x, y| {
            let swatch = tileset
                .tiles
                .get(&(y / height * SWATCHES_IN_A_ROW + x / width));
            Rgba(swatch.map_or([0; 4], |(_, look)| look.tint))
        };
        let image = RgbaImage::from_fn(
            count.min(SWATCHES_IN_A_ROW) * width,
            count.div_ceil(SWATCHES_IN_A_ROW) * height,
            color,
        );
        Atlas {
            tile_size,
            ..Atlas::whole(path.into(), image.into())
        }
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
            let atlas = match tileset.atlas.map(|atlas| &self.art.atlases()[atlas]) {
                Some(atlas) => Atlas {
                    path: tileset_folder.join(&atlas.path),
                    ..atlas.clone()
                },
                None => self.swatches(tileset, colors),
            };
            let first = first_ids[first_ids.len() - 1];
            self.write_tileset(&mut file, tileset, &atlas, first)?;
            first_ids.push(first + atlas.count());
            if first + atlas.count() >= 1 << 28 {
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
