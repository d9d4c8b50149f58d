use std::sync::Arc;

use image::RgbaImage;

use super::{Art, Look};
use crate::{
    diagnostic::Place,
    grid::{CellPos, Pose},
    random::{Purpose, Stream},
    rules::VariantId,
};

/// A tile as its tileset defines it.
#[derive(Clone, Debug)]
pub struct Tile {
    pub(crate) name: String,
    pub(crate) tags: Vec<String>,
    pub(crate) place: Place,
}

impl Tile {
    /// The tile's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tile's tags, which mean whatever the game makes of them.
    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    /// Whether the tile has this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }
}

/// A tile in those of its poses that have equal rules.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub tile: usize,
    /// Never empty, and lowest first.
    pub poses: Vec<Pose>,
    /// Never empty.
    pub looks: Arc<[Look]>,
}

/// What each variant is called and how it looks: all that can change while the land stays.
#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    pub tiles: Vec<Tile>,
    pub variants: Vec<Variant>,
    pub art: Art,
}

impl Catalog {
    pub fn tile_of(&self, variant: usize) -> &Tile {
        &self.tiles[self.variants[variant].tile]
    }

    /// A variant in its first pose and its first look.
    pub fn example(&self, variant: usize) -> PlacedTile<'_> {
        self.placed(variant, 0, 0)
    }

    /// A variant in the pose and look that its position gives it.
    pub fn place(&self, variant: VariantId, seed: u64, at: CellPos) -> PlacedTile<'_> {
        let variant = usize::from(variant);
        let Variant { poses, looks, .. } = &self.variants[variant];
        if poses.len() == 1 && looks.len() == 1 {
            return self.example(variant);
        }
        let mut stream = Stream::new(seed, Purpose::Looks, at.x, at.y);
        self.placed(
            variant,
            stream.index(poses.len()),
            stream.index(looks.len()),
        )
    }

    fn placed(&self, variant: usize, pose: usize, look: usize) -> PlacedTile<'_> {
        PlacedTile {
            tile: self.tile_of(variant),
            pose: self.variants[variant].poses[pose],
            look: &self.variants[variant].looks[look],
            art: &self.art,
        }
    }
}

/// A tile as it lies in one cell.
#[derive(Clone, Copy)]
pub struct PlacedTile<'a> {
    tile: &'a Tile,
    pose: Pose,
    pub(crate) look: &'a Look,
    art: &'a Art,
}

impl<'a> PlacedTile<'a> {
    /// The tile's definition.
    pub fn tile(&self) -> &'a Tile {
        self.tile
    }

    /// The tile's name.
    pub fn name(&self) -> &'a str {
        &self.tile.name
    }

    /// How the tile is turned and mirrored.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// The pixels that the cell shows, as RGBA in sRGB, top row first. Of an animation, they are
    /// the first frame.
    pub fn to_rgba(&self) -> Vec<u8> {
        self.picture().into_raw()
    }

    pub(crate) fn picture(&self) -> RgbaImage {
        self.pose.apply(&self.art.still(self.look))
    }
}

impl std::fmt::Debug for PlacedTile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.name(), self.pose)
    }
}
