//! The writer: maps for the Tiled editor.

mod tileset;

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
    io::{self, Cursor, Write},
    path::Path,
};

use image::ImageFormat;
use tileset::{Kind, TmxTileset, escaped};

use crate::tileset::{Art, CellGrid, Drawn, PlacedTile, Placing, Sheet, Tile};

/// The highest tile id in a Tiled file. The four bits above it are the flags for flips and turns.
pub(crate) const MAX_ID: u32 = (1 << 28) - 1;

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
    /// By the place of their level among `levels`. Each becomes a layer.
    sheets: BTreeMap<(usize, Sheet), Vec<Cell>>,
    known: HashMap<Picture<'a>, (u16, u32)>,
}

/// A tileset, an id and flips. `None` is an empty cell.
type Cell = Option<(u16, u32, u8)>;
/// A tile's name, and the first frame, the tint and the nudge of its look.
type Picture<'a> = (&'a str, u32, [u8; 4], (i16, i16));

impl<'a> TmxMap<'a> {
    /// A map of these tiles, given level by level, and each row by row with the north first. They
    /// must be of one tileset. Each level becomes a layer, as does each layer of a learnt map.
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
            sheets: BTreeMap::new(),
            known: HashMap::new(),
        };
        let mut count = 0usize;
        for tile in tiles {
            if !std::ptr::eq(tile.art, art) {
                return None;
            }
            let at = count.checked_rem(area)?;
            if at == 0 {
                let own = (0..art.layers.len() as i16)
                    .map(Sheet::of)
                    .chain(art.layers.is_empty().then_some(Sheet::TILES));
                map.sheets
                    .extend(own.map(|sheet| ((map.levels.len(), sheet), Vec::new())));
                map.levels.push(tile.cell().level);
            }
            for drawn in tile.drawn() {
                let cell = Some(map.cell(drawn));
                let cells = map
                    .sheets
                    .entry((map.levels.len() - 1, drawn.placing.sheet))
                    .or_default();
                cells.resize(at, None);
                cells.push(cell);
            }
            count += 1;
        }
        (count.checked_rem(area)? == 0).then_some(map)
    }

    fn cell(&mut self, tile: Drawn<'a>) -> (u16, u32, u8) {
        let Placing { pose, nudge, sheet } = tile.placing;
        let frame = self.art.frames(tile.look).next();
        // What lies beneath belongs to no tile.
        let owner = Some(tile.tile).filter(|_| sheet != Sheet::BENEATH);
        let (tileset, index) = *self
            .known
            .entry((
                owner.map_or("", Tile::name),
                tile.look.first,
                tile.look.tint,
                nudge,
            ))
            .or_insert_with(|| {
                let kind = Kind::of(self.art, tile.look);
                let (_, (right, down)) = self.art.extent(tile.look);
                let offset = if kind == Kind::Colors {
                    (0, 0)
                } else {
                    (right + i32::from(nudge.0), down + i32::from(nudge.1))
                };
                let has_room = |tileset: &TmxTileset| {
                    (tileset.kind, tileset.offset) == (kind, offset) && tileset.has_room(tile.look)
                };
                let number = self.tilesets.iter().position(has_room).unwrap_or_else(|| {
                    self.tilesets.push(TmxTileset::new(self.art, kind, offset));
                    self.tilesets.len() - 1
                });
                (number as u16, self.tilesets[number].add(owner, tile.look))
            });
        let drawn = frame
            .map(|frame| self.art.atlases()[frame.atlas].pose)
            .unwrap_or_default();
        let [diagonal, across, down] = drawn.inverse().then(pose).flips().map(u8::from);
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
        let (width, height, next_layer) = (self.width, self.height, self.sheets.len() + 1);
        let CellGrid {
            size: (tile_width, tile_height),
            is_isometric,
            is_reversed,
        } = self.art.grid;
        let orientation = if is_isometric {
            "isometric"
        } else {
            "orthogonal"
        };
        let (across, down) = (
            if is_reversed.0 { "left" } else { "right" },
            if is_reversed.1 { "up" } else { "down" },
        );
        writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            file,
            r#"<map version="1.10" orientation="{orientation}" renderorder="{across}-{down}" width="{width}" height="{height}" tilewidth="{tile_width}" tileheight="{tile_height}" infinite="0" nextlayerid="{next_layer}" nextobjectid="1">"#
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
        for (id, (&(level, sheet), cells)) in (1..).zip(&self.sheets) {
            let style = self.style(level, sheet);
            writeln!(
                file,
                r#" <layer id="{id}" {style} width="{width}" height="{height}">"#
            )?;
            write!(file, r#"  <data encoding="csv">"#)?;
            for (at, cell) in cells
                .iter()
                .chain(std::iter::repeat(&None))
                .take(width * height)
                .enumerate()
            {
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

    /// The attributes that name a layer and say how it is drawn.
    fn style(&self, level: usize, sheet: Sheet) -> String {
        let Some(layer) = self.art.layer(sheet) else {
            return match (sheet, &self.levels[..]) {
                (Sheet::BENEATH, _) => r#"name="Beneath""#.into(),
                (_, [_]) => r#"name="World""#.into(),
                _ => format!(r#"name="Level {}""#, self.levels[level]),
            };
        };
        let mut style = format!(r#"name="{}""#, escaped(&layer.name));
        let opacity = layer.tint[3] * (f32::from(sheet.alpha) / 255.0);
        if opacity != 1.0 {
            style += &format!(r#" opacity="{opacity}""#);
        }
        if layer.tint[..3] != [1.0; 3] {
            let [red, green, blue, _] = layer.tint.map(|factor| (255.0 * factor).round() as u8);
            style += &format!(r##" tintcolor="#{red:02x}{green:02x}{blue:02x}""##);
        }
        if layer.offset != (0, 0) {
            style += &format!(
                r#" offsetx="{}" offsety="{}""#,
                layer.offset.0, layer.offset.1
            );
        }
        if !layer.is_drawn {
            style += r#" visible="0""#;
        }
        style
    }
}

impl fmt::Debug for TmxMap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TmxMap({}x{})", self.width, self.height)
    }
}
