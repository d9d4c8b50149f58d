use image::RgbaImage;

use super::{Art, Look, Property, Tile};
use crate::{
    biome::BiomeMap,
    grid::{CellPos, Pose},
};

/// A tile as it lies in one cell.
#[derive(Clone, Copy)]
pub struct PlacedTile<'a> {
    pub(crate) tile: &'a Tile,
    pub(crate) pose: Pose,
    pub(crate) look: &'a Look,
    pub(crate) art: &'a Art,
    pub(crate) cell: CellPos,
    /// The biome is worked out only when it is asked for.
    pub(crate) biome_map: Option<&'a BiomeMap>,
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

    /// One of the tile's custom properties.
    pub fn property(&self, name: &str) -> Option<&'a Property> {
        self.tile.properties.get(name)
    }

    /// The name of the cell's biome. `None` if the tileset has no biomes, and in a
    /// [`Solution`](crate::Solution).
    pub fn biome(&self) -> Option<&'a str> {
        self.biome_map?.biome(self.cell)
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
