use std::sync::Arc;

use image::RgbaImage;

use super::{Art, Look, Tile};
use crate::{
    biome::Climate,
    diagnostic::quoted,
    grid::{CellPos, Pose},
    random::{Purpose, hash},
    rules::VariantId,
};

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

    /// A variant's name in quotes, with its pose unless it lies as written.
    pub fn describe(&self, variant: usize) -> String {
        let tile = self.example(variant);
        match tile.pose().number() {
            0 => quoted(tile.name()),
            pose => format!("{} (pose {pose})", quoted(tile.name())),
        }
    }

    /// A variant in its first pose and its first look.
    pub fn example(&self, variant: usize) -> PlacedTile<'_> {
        self.placed(variant, 0, 0)
    }

    /// A variant in the pose and look that its position gives it.
    #[inline(always)]
    pub fn place(&self, variant: VariantId, seed: u64, at: CellPos) -> PlacedTile<'_> {
        let variant = usize::from(variant);
        let Variant { poses, looks, .. } = &self.variants[variant];
        let random = hash(
            hash(seed, Purpose::Looks as i64, at.level.into()),
            at.x,
            at.y,
        );
        let among = |random: u32, count: usize| ((u64::from(random) * count as u64) >> 32) as usize;
        let (pose, look) = (
            among(random as u32, poses.len()),
            among((random >> 32) as u32, looks.len()),
        );
        PlacedTile {
            cell: at,
            ..self.placed(variant, pose, look)
        }
    }

    #[inline]
    fn placed(&self, variant: usize, pose: usize, look: usize) -> PlacedTile<'_> {
        PlacedTile {
            tile: self.tile_of(variant),
            pose: self.variants[variant].poses[pose],
            look: &self.variants[variant].looks[look],
            art: &self.art,
            cell: CellPos::default(),
            climate: None,
        }
    }
}

/// A tile as it lies in one cell.
#[derive(Clone, Copy)]
pub struct PlacedTile<'a> {
    tile: &'a Tile,
    pose: Pose,
    pub(crate) look: &'a Look,
    pub(crate) art: &'a Art,
    cell: CellPos,
    /// The biome is worked out only when it is asked for.
    pub(crate) climate: Option<&'a Climate>,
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

    /// The cell in which the tile lies.
    pub fn cell(&self) -> CellPos {
        self.cell
    }

    /// How the tile is turned and mirrored.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// Whether the tile has this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tile.has_tag(tag)
    }

    /// The name of the cell's biome. `None` if the tileset has no biomes, and in a
    /// [`Solution`](crate::Solution).
    pub fn biome(&self) -> Option<&'a str> {
        self.climate?.biome(self.cell)
    }

    /// The pixels that the cell shows, as RGBA in sRGB, top row first. Of an animation, they are
    /// the first frame. Their size is [`Proof::picture_size`](crate::Proof::picture_size).
    pub fn to_rgba(&self) -> Vec<u8> {
        self.picture().into_raw()
    }

    /// In a pose that was fixed, if one was.
    pub(crate) fn in_pose(self, pose: Option<Pose>) -> Self {
        let pose = pose.unwrap_or(self.pose);
        Self { pose, ..self }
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
