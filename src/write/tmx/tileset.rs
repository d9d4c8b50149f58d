//! The `<tileset>` elements of a map.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::Path,
};

use image::{Rgba, RgbaImage};

use crate::tileset::{Art, Atlas, Cutout, Look, Properties, Property, Tile};

const SWATCHES_IN_A_ROW: u32 = 16;

/// Where the pictures of a `<tileset>` are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// In an image of flat colours that is written beside the map.
    Colors,
    /// In the atlas of this number.
    Grid(usize),
    /// Each in a part of some image, which its tile names.
    Collection,
}

impl Kind {
    pub fn of(art: &Art, look: &Look) -> Self {
        let mut atlases = art.frames(look).map(|frame| frame.atlas);
        let Some(first) = atlases.next() else {
            return Self::Colors;
        };
        // Tiled has one margin for both axes, and takes an animation's frames from one tileset.
        let (left, top) = art.atlases()[first].margin;
        if left == top && atlases.all(|atlas| atlas == first) {
            Self::Grid(first)
        } else {
            Self::Collection
        }
    }
}

pub(super) struct TmxTileset<'a> {
    pub kind: Kind,
    pub offset: (i32, i32),
    art: &'a Art,
    tiles: BTreeMap<u32, (Option<&'a Tile>, &'a Look)>,
}

impl<'a> TmxTileset<'a> {
    pub fn new(art: &'a Art, kind: Kind, offset: (i32, i32)) -> Self {
        Self {
            kind,
            offset,
            art,
            tiles: BTreeMap::new(),
        }
    }

    /// Tiles that share a picture of a grid need a tileset each, to keep their names apart.
    pub fn has_room(&self, look: &Look) -> bool {
        !self.tiles.contains_key(&self.id_for(look))
    }

    /// Returns the tile's id.
    pub fn add(&mut self, tile: Option<&'a Tile>, look: &'a Look) -> u32 {
        let id = self.id_for(look);
        self.tiles.insert(id, (tile, look));
        id
    }

    fn id_for(&self, look: &Look) -> u32 {
        match (self.kind, self.art.frames(look).next()) {
            (Kind::Grid(_), Some(frame)) => frame.index,
            _ => self.next_id(),
        }
    }

    /// Outside a grid, a tile's further frames take the ids after its own.
    fn next_id(&self) -> u32 {
        let last = self.tiles.last_key_value();
        last.map_or(0, |(id, (_, look))| id + look.frames)
    }

    /// The image of a tileset of flat colours.
    pub fn swatches(&self, path: &Path) -> Atlas {
        let tile_size @ (width, height) = self.art.tile_size();
        let count = self.tiles.len() as u32;
        let color = |x, y| {
            let swatch = self
                .tiles
                .get(&(y / height * SWATCHES_IN_A_ROW + x / width));
            Rgba(
                swatch
                    .filter(|_| self.art.grid.covers(x % width, y % height))
                    .map_or([0; 4], |(_, look)| look.tint),
            )
        };
        let (columns, rows) = (
            count.min(SWATCHES_IN_A_ROW),
            count.div_ceil(SWATCHES_IN_A_ROW),
        );
        let image = RgbaImage::from_fn(columns * width, rows * height, color);
        Atlas {
            tile_size,
            ..Atlas::whole(path.into(), image.into())
        }
    }

    /// Returns how many ids it takes. `folder` is that of the atlases, and `colors` the image of
    /// flat colours.
    pub fn write(
        &self,
        file: &mut impl Write,
        first_id: u32,
        folder: &Path,
        colors: &Path,
    ) -> io::Result<u32> {
        let grid = match self.kind {
            Kind::Colors => Some(self.swatches(colors)),
            Kind::Grid(atlas) => Some(self.atlas(atlas, folder)),
            Kind::Collection => None,
        };
        let sizes = self.tiles.values().map(|(_, look)| self.art.extent(look).0);
        let largest = sizes.fold((1, 1), |largest, size| {
            (largest.0.max(size.0), largest.1.max(size.1))
        });
        let (width, height) = grid.as_ref().map_or(largest, |atlas| atlas.tile_size);
        let name = grid.as_ref().map_or("pictures".into(), |atlas| {
            escaped(&atlas.path.file_stem().unwrap_or_default().to_string_lossy())
        });
        let count = grid.as_ref().map_or(self.next_id(), Atlas::count);
        write!(
            file,
            r#" <tileset firstgid="{first_id}" name="{name}" tilewidth="{width}" tileheight="{height}" "#
        )?;
        if let Some(atlas) = &grid {
            let (spacing, margin, columns) = (atlas.spacing, atlas.margin.0, atlas.grid().0);
            writeln!(
                file,
                r#"spacing="{spacing}" margin="{margin}" tilecount="{count}" columns="{columns}">"#
            )?;
            writeln!(file, "  {}", image_xml(atlas))?;
        } else {
            writeln!(file, r#"tilecount="{count}" columns="0">"#)?;
        }
        if self.offset != (0, 0) {
            writeln!(
                file,
                r#"  <tileoffset x="{}" y="{}"/>"#,
                self.offset.0, self.offset.1
            )?;
        }
        for (&id, &(tile, look)) in &self.tiles {
            self.write_tile(file, id, tile, look, folder)?;
        }
        writeln!(file, " </tileset>")?;
        Ok(count)
    }

    fn write_tile(
        &self,
        file: &mut impl Write,
        id: u32,
        tile: Option<&Tile>,
        look: &Look,
        folder: &Path,
    ) -> io::Result<()> {
        let frames = Vec::from_iter(self.art.frames(look));
        let is_collection = self.kind == Kind::Collection;
        write!(file, r#"  <tile id="{id}""#)?;
        if let Some(class) = tile.and_then(Tile::class) {
            write!(file, r#" type="{}""#, escaped(class))?;
        }
        if is_collection {
            writeln!(file, " {}", self.part_xml(frames[0], folder))?;
        } else {
            writeln!(file, ">")?;
        }
        if let Some(tile) = tile {
            let mut properties = tile.properties.clone();
            properties
                .entry("name".into())
                .or_insert(Property::Text(tile.name().into()));
            writeln!(file, "   {}", properties_xml(&properties))?;
        }
        if frames.len() > 1 {
            let duration = (1000.0 / look.fps).round();
            write!(file, "   <animation>")?;
            for (frame, own_id) in frames.iter().zip(id..) {
                let shown = if is_collection { own_id } else { frame.index };
                write!(file, r#"<frame tileid="{shown}" duration="{duration}"/>"#)?;
            }
            writeln!(file, "</animation>")?;
        }
        writeln!(file, "  </tile>")?;
        if is_collection {
            for (&frame, id) in frames.iter().zip(id..).skip(1) {
                writeln!(
                    file,
                    r#"  <tile id="{id}" {}</tile>"#,
                    self.part_xml(frame, folder)
                )?;
            }
        }
        Ok(())
    }

    /// The end of the start tag of a `<tile>` in a collection, and its image.
    fn part_xml(&self, frame: Cutout, folder: &Path) -> String {
        let atlas = self.atlas(frame.atlas, folder);
        let ((x, y), (width, height)) = (atlas.corner(frame.index), atlas.tile_size);
        format!(
            r#"x="{x}" y="{y}" width="{width}" height="{height}">{}"#,
            image_xml(&atlas)
        )
    }

    /// An atlas with its path as the map sees it.
    fn atlas(&self, number: usize, folder: &Path) -> Atlas {
        let atlas = &self.art.atlases()[number];
        Atlas {
            path: folder.join(&atlas.path),
            ..atlas.clone()
        }
    }
}

fn image_xml(atlas: &Atlas) -> String {
    let source = escaped(&atlas.path.to_string_lossy().replace('\\', "/"));
    let key = atlas
        .transparent
        .map_or(String::new(), |[red, green, blue]| {
            format!(r#" trans="{red:02x}{green:02x}{blue:02x}""#)
        });
    let (width, height) = atlas.image.dimensions();
    format!(r#"<image source="{source}"{key} width="{width}" height="{height}"/>"#)
}

fn properties_xml(properties: &Properties) -> String {
    let property = |(name, value): (&String, &Property)| {
        value_xml("property", &format!(r#" name="{}""#, escaped(name)), value)
    };
    format!(
        "<properties>{}</properties>",
        String::from_iter(properties.iter().map(property))
    )
}

/// A `<property>` or an `<item>`, with some attributes before those of its value.
fn value_xml(element: &str, attributes: &str, value: &Property) -> String {
    let plain = |kind: &str, value: String| {
        format!(r#"<{element}{attributes} type="{kind}" value="{value}"/>"#)
    };
    let nested = |kind: &str, content: String| {
        format!(r#"<{element}{attributes} type="{kind}">{content}</{element}>"#)
    };
    match value {
        Property::Bool(value) => plain("bool", value.to_string()),
        // Tiled's `int` has 32 bits, and its `float` is exact for 53.
        Property::Int(value) if i32::try_from(*value).is_ok() => plain("int", value.to_string()),
        Property::Int(value) if value.unsigned_abs() <= 1 << 53 => {
            plain("float", value.to_string())
        }
        Property::Int(value) => plain("string", value.to_string()),
        Property::Float(value) => plain("float", value.to_string()),
        Property::Text(value) => plain("string", escaped(value)),
        Property::Map(members) => nested("class", properties_xml(members)),
        Property::List(items) => nested(
            "list",
            items
                .iter()
                .map(|item| value_xml("item", "", item))
                .collect(),
        ),
    }
}

pub(super) fn escaped(text: &str) -> String {
    let escape = |char: char| match char {
        '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(char)),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}'.into(),
        _ => char.into(),
    };
    text.chars().map(escape).collect()
}
