//! The `<tileset>` elements that are embedded in a written map.
//!
//! Tiled has two kinds of tileset: one image that is cut into a grid, and a collection in which
//! each tile names its own image. An atlas is written as a grid wherever Tiled can express it,
//! since that is how its author knows it. Only the tiles that the map uses get names and
//! properties.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    path::Path,
};

use image::{Rgba, RgbaImage};

use super::{
    solid::shapes_element,
    xml::{escaped, image_element, properties_element},
};
use crate::tileset::{Art, Atlas, Cutout, Look, Property, Tile};

/// How many flat colours stand side by side in their image.
const SWATCHES_IN_A_ROW: u32 = 16;

/// Where the pictures of a `<tileset>` are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PictureSource {
    /// In an image of flat colours that is written beside the map.
    Colors,
    /// In the atlas of this number.
    Grid(usize),
    /// Each in a rectangle of some image, which its tile names.
    Collection,
}

impl PictureSource {
    /// The kind of tileset that a look needs.
    pub fn of(art: &Art, look: &Look) -> Self {
        let mut atlases = art.frames(look).map(|frame| frame.atlas);
        let Some(first) = atlases.next() else {
            return Self::Colors;
        };
        // Tiled has one margin for both axes, counts every column that fits, and takes an
        // animation's frames from one tileset.
        let atlas = &art.atlases()[first];
        let (left, top) = atlas.margin;
        let is_cut_as_in_tiled = left == top && atlas.grid() == atlas.fitting_grid();
        if is_cut_as_in_tiled && atlases.all(|atlas| atlas == first) {
            Self::Grid(first)
        } else {
            Self::Collection
        }
    }
}

pub(super) struct TmxTileset<'a> {
    pub source: PictureSource,
    /// How far all pictures are drawn to the right and down, in pixels.
    pub offset: (i32, i32),
    art: &'a Art,
    /// The tiles in use, by their id within this tileset.
    tiles: BTreeMap<u32, TmxTile<'a>>,
}

struct TmxTile<'a> {
    /// The tile whose name, class and properties are written. A backdrop has none.
    owner: Option<&'a Tile>,
    look: &'a Look,
}

impl<'a> TmxTileset<'a> {
    pub fn new(art: &'a Art, source: PictureSource, offset: (i32, i32)) -> Self {
        Self {
            source,
            offset,
            art,
            tiles: BTreeMap::new(),
        }
    }

    /// Whether the id for a look is free. In a grid, a picture's place gives its id. So two tiles
    /// that share a picture need a tileset each, to keep their names apart.
    pub fn has_room(&self, look: &Look) -> bool {
        !self.tiles.contains_key(&self.id_for(look))
    }

    /// Adds a tile for which there [is room](Self::has_room), and returns its id in this tileset.
    pub fn add(&mut self, owner: Option<&'a Tile>, look: &'a Look) -> u32 {
        let id = self.id_for(look);
        self.tiles.insert(id, TmxTile { owner, look });
        id
    }

    fn id_for(&self, look: &Look) -> u32 {
        match (self.source, self.art.frames(look).next()) {
            (PictureSource::Grid(_), Some(frame)) => frame.index,
            _ => self.next_id(),
        }
    }

    /// The first free id in a tileset that is no atlas. There, the further frames of an animation
    /// take the ids after that of its tile.
    fn next_id(&self) -> u32 {
        let last = self.tiles.last_key_value();
        last.map_or(0, |(id, tile)| id + tile.look.frames)
    }

    /// Draws a tileset of flat colours as an atlas that is to be saved at `path`. Each colour has
    /// the shape of a cell.
    pub fn swatches(&self, path: &Path) -> Atlas {
        let (width, height) = self.art.tile_size();
        let count = self.tiles.len() as u32;
        let columns = count.min(SWATCHES_IN_A_ROW);
        let rows = count.div_ceil(SWATCHES_IN_A_ROW);
        let image = RgbaImage::from_fn(columns * width, rows * height, |x, y| {
            let id = y / height * SWATCHES_IN_A_ROW + x / width;
            match self.tiles.get(&id) {
                Some(tile) if self.art.grid.covers(x % width, y % height) => Rgba(tile.look.tint),
                _ => Rgba([0; 4]),
            }
        });
        Atlas {
            tile_size: (width, height),
            ..Atlas::whole(path.into(), image.into())
        }
    }

    /// Writes the element, and returns how many ids it takes from `first_id` on.
    ///
    /// `folder` leads from the map's folder to the tileset's, and `colors` from the map's folder to
    /// the image of flat colours.
    pub fn write(
        &self,
        file: &mut impl Write,
        first_id: u32,
        folder: &Path,
        colors: &Path,
    ) -> io::Result<u32> {
        write!(file, r#" <tileset firstgid="{first_id}" "#)?;
        let id_count = match self.source {
            PictureSource::Colors => write_grid_head(file, &self.swatches(colors))?,
            PictureSource::Grid(atlas) => write_grid_head(file, &self.atlas_in(folder, atlas))?,
            PictureSource::Collection => self.write_collection_head(file)?,
        };
        if self.offset != (0, 0) {
            let (right, down) = self.offset;
            writeln!(file, r#"  <tileoffset x="{right}" y="{down}"/>"#)?;
        }
        for (&id, tile) in &self.tiles {
            self.write_tile(file, id, tile, folder)?;
        }
        writeln!(file, " </tileset>")?;
        Ok(id_count)
    }

    /// Ends the start tag of a collection, and returns how many ids the collection takes.
    fn write_collection_head(&self, file: &mut impl Write) -> io::Result<u32> {
        // A collection states the size of its largest picture.
        let mut width = 1;
        let mut height = 1;
        for tile in self.tiles.values() {
            let (own_width, own_height) = self.art.size_of(tile.look);
            width = width.max(own_width);
            height = height.max(own_height);
        }
        let count = self.next_id();
        write_name_and_size(file, "pictures", (width, height))?;
        writeln!(file, r#"tilecount="{count}" columns="0">"#)?;
        Ok(count)
    }

    /// Writes a `<tile>`. In a collection, each further frame of its animation follows as a tile.
    fn write_tile(
        &self,
        file: &mut impl Write,
        id: u32,
        tile: &TmxTile,
        folder: &Path,
    ) -> io::Result<()> {
        let frames = Vec::from_iter(self.art.frames(tile.look));
        let is_collection = self.source == PictureSource::Collection;
        write!(file, r#"  <tile id="{id}""#)?;
        if let Some(class) = tile.owner.and_then(Tile::class) {
            write!(file, r#" type="{}""#, escaped(class))?;
        }
        if is_collection {
            writeln!(file, " {}", self.rectangle_and_image(frames[0], folder))?;
        } else {
            writeln!(file, ">")?;
        }
        if let Some(owner) = tile.owner {
            // A property that the author has called `name` is kept.
            let mut properties = owner.properties.clone();
            let name = Property::Text(owner.name().into());
            properties.entry("name".into()).or_insert(name);
            writeln!(file, "   {}", properties_element(&properties))?;
            if !owner.shapes.is_empty() {
                writeln!(file, "   {}", shapes_element(&owner.shapes))?;
            }
        }
        if frames.len() > 1 {
            let milliseconds = (1000.0 / tile.look.fps).round();
            write!(file, "   <animation>")?;
            for (frame, next_id) in frames.iter().zip(id..) {
                let shown = if is_collection { next_id } else { frame.index };
                write!(
                    file,
                    r#"<frame tileid="{shown}" duration="{milliseconds}"/>"#
                )?;
            }
            writeln!(file, "</animation>")?;
        }
        writeln!(file, "  </tile>")?;
        if is_collection {
            for (&frame, frame_id) in frames.iter().zip(id..).skip(1) {
                let picture = self.rectangle_and_image(frame, folder);
                writeln!(file, r#"  <tile id="{frame_id}" {picture}</tile>"#)?;
            }
        }
        Ok(())
    }

    /// For a `<tile>` of a collection: the attributes that cut its picture from an image, the `>`
    /// that ends its start tag, and the `<image>`.
    fn rectangle_and_image(&self, picture: Cutout, folder: &Path) -> String {
        let atlas = self.atlas_in(folder, picture.atlas);
        let (x, y) = atlas.corner(picture.index);
        let (width, height) = atlas.tile_size;
        let image = image_element(&atlas);
        format!(r#"x="{x}" y="{y}" width="{width}" height="{height}">{image}"#)
    }

    /// One of the art's atlases, with `folder` put before its path.
    fn atlas_in(&self, folder: &Path, number: usize) -> Atlas {
        let mut atlas = self.art.atlases()[number].clone();
        if !atlas.is_embedded() {
            atlas.path = folder.join(&atlas.path);
        }
        atlas
    }
}

/// Ends the start tag of a tileset that is a grid, and writes its image. Returns how many ids the
/// grid takes.
fn write_grid_head(file: &mut impl Write, atlas: &Atlas) -> io::Result<u32> {
    let name = atlas
        .path
        .file_stem()
        .unwrap_or("embedded".as_ref())
        .to_string_lossy();
    let spacing = atlas.spacing;
    let (margin, _) = atlas.margin;
    let (columns, _) = atlas.grid();
    let count = atlas.count();
    write_name_and_size(file, &name, atlas.tile_size)?;
    writeln!(
        file,
        r#"spacing="{spacing}" margin="{margin}" tilecount="{count}" columns="{columns}">"#
    )?;
    writeln!(file, "  {}", image_element(atlas))?;
    Ok(count)
}

/// Writes the attributes that both kinds of tileset have, and a space.
fn write_name_and_size(
    file: &mut impl Write,
    name: &str,
    (width, height): (u32, u32),
) -> io::Result<()> {
    let name = escaped(name);
    write!(
        file,
        r#"name="{name}" tilewidth="{width}" tileheight="{height}" "#
    )
}
