//! Tilesets from code.
//!
//! A builder writes the crate's own form and reads that, so no rule of the format is stated twice.

mod guide;
mod tile;

use std::{collections::BTreeMap, io};

pub use guide::NoiseGuide;
pub use tile::TileBuilder;

use crate::{
    diagnostic::quoted,
    tileset::{Generator, Tileset},
};

const ATLAS: &str = "atlas.png";

/// Builds a [`Tileset`] in code. It is judged as a file is, and each method sets the field of its name.
///
/// A finding shows the tileset as that file, where each tile begins with its place in your source.
///
/// ```
/// # use bevy_wfc_chunk::*;
/// let proof = TilesetBuilder::new()
///     .with_tiles([
///         TileBuilder::new("water").with_color("#3b6ea5").with_neighbors(["water", "sand"]),
///         TileBuilder::new("sand").with_neighbors(["water", "sand", "grass"]),
///         TileBuilder::new("grass").with_neighbors(["sand", "grass"]),
///     ])
///     .with_guide(NoiseGuide::new([("water", 30.0), ("sand", 10.0), ("grass", 60.0)]))
///     .build()
///     .validate()?;
/// assert_eq!(proof.report().shares()[0].name(), "grass");
/// # Ok::<(), Report>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TilesetBuilder {
    fields: Fields,
    tiles: Vec<TileBuilder>,
    atlas: Option<Vec<u8>>,
}

impl TilesetBuilder {
    /// One with no tiles yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds tiles.
    pub fn with_tiles(mut self, tiles: impl IntoIterator<Item = TileBuilder>) -> Self {
        self.tiles.extend(tiles);
        self
    }

    /// Sets how much there is of each terrain.
    pub fn with_guide(self, guide: NoiseGuide) -> Self {
        self.with_field("guide", &guide.written())
    }

    /// Sets the generator. The default is Wavefront.
    pub fn with_generator(self, generator: Generator) -> Self {
        self.with_field("generator", &format!("{generator:?}"))
    }

    /// Gives a set of six-sided tiles so many levels.
    pub fn with_levels(self, levels: u32) -> Self {
        self.with_field("levels", &levels.to_string())
    }

    /// Sets the pictures: the bytes of a PNG, JPEG, BMP or GIF file, and the width and height of one picture in it.
    pub fn with_atlas(mut self, image: impl Into<Vec<u8>>, tile_size: (u32, u32)) -> Self {
        self.atlas = Some(image.into());
        self.with_field(
            "atlas",
            &format!("(image: {}, tile_size: {tile_size:?})", quoted(ATLAS)),
        )
    }

    /// Sets any field that names no file, to a value in RON: `with_field("connected", r#"["road"]"#)`.
    pub fn with_field(mut self, name: &str, value: &str) -> Self {
        self.fields.set(name, value);
        self
    }

    /// The tileset, mistakes included.
    pub fn build(&self) -> Tileset {
        let fields = String::from_iter(self.fields.each().map(|field| format!("    {field},\n")));
        let tiles = String::from_iter(
            self.tiles
                .iter()
                .map(|tile| format!("        {},\n", tile.written())),
        );
        let text = format!("(\n{fields}    tiles: [\n{tiles}    ],\n)");
        let tileset = Tileset::from_bytes("TilesetBuilder", text.as_bytes(), |path| {
            let atlas = self.atlas.clone().filter(|_| path.as_os_str() == ATLAS);
            atlas.ok_or_else(|| io::Error::other("a tileset made in code has no folder"))
        });
        Tileset {
            named_files: Vec::new(),
            ..tileset
        }
    }
}

/// Values in RON, by name.
#[derive(Clone, Debug, Default)]
struct Fields(BTreeMap<String, String>);

impl Fields {
    fn set(&mut self, name: &str, value: impl Into<String>) {
        self.0.insert(name.into(), value.into());
    }

    fn each(&self) -> impl Iterator<Item = String> {
        self.0
            .iter()
            .map(|(name, value)| format!("{name}: {value}"))
    }

    fn record(&self) -> String {
        format!("({})", Vec::from_iter(self.each()).join(", "))
    }
}

fn names(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(names.into_iter().map(|name| quoted(name.as_ref()))).join(", ")
    )
}
