use std::collections::HashMap;

use image::{Rgba, RgbaImage};
use serde::{Deserialize, Serialize};

use super::{Area, Atlas, CellGrid, Models};
use crate::diagnostic::{Code, Findings, Place};

/// The side in pixels of a tile that has only a colour.
const FLAT_TILE_SIZE: u32 = 16;
pub(crate) const MAX_TILE_SIZE: u32 = 1024;
const WHITE: [u8; 4] = [255; 4];

/// One way to draw a tile: a run of pictures, played as an animation if there are several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Look {
    pub first: u32,
    pub frames: u32,
    pub fps: f32,
    /// Flat colours tint one white picture, because a GPU holds only so many pictures.
    pub tint: [u8; 4],
}

/// One picture of one atlas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cutout {
    pub atlas: usize,
    pub index: u32,
}

/// A layer of a learnt map.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    pub name: String,
    /// Factors on red, green, blue and opacity.
    pub tint: [f32; 4],
    pub offset: (i32, i32),
    pub is_drawn: bool,
}

/// Pictures that are drawn together, at most one in a cell. Lower sheets come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Sheet {
    /// The number of one of the art's layers. Those below 0 are its own.
    pub layer: i16,
    /// A layer can have several tiles in a cell, each with an opacity of its own.
    pub depth: u8,
    pub alpha: u8,
}

impl Sheet {
    pub const BENEATH: Self = Self::of(-2);
    /// That of every tile which is no stack.
    pub const TILES: Self = Self::of(-1);

    pub const fn of(layer: i16) -> Self {
        Self {
            layer,
            depth: 0,
            alpha: 255,
        }
    }
}

/// The pictures that tiles use, numbered so that the frames of an animation are consecutive.
#[derive(Clone, Debug)]
pub(crate) struct Art {
    pub grid: CellGrid,
    /// If not, a cell has the size of the pictures, which must all be alike.
    pub has_own_grid: bool,
    atlases: Vec<Atlas>,
    /// `None` is plain white.
    pictures: Vec<Option<Cutout>>,
    /// Where each run of frames starts, so that tiles can share it.
    runs: HashMap<Vec<Option<Cutout>>, u32>,
    /// Whether a cell stands for one pixel, as that of a sample image does.
    pub is_pixel: bool,
    /// What is drawn in every cell, under its tile.
    pub beneath: Option<Look>,
    /// Those of a learnt map, lowest first.
    pub layers: Vec<Layer>,
    /// If it has any, the world is one in 3D.
    pub models: Option<std::sync::Arc<Models>>,
    /// How fast a world with moments is played.
    pub moments_per_second: f32,
    /// All that the pictures of one cell can cover, once the catalog has measured it.
    pub(super) reach: Option<Area>,
}

impl Default for Art {
    fn default() -> Self {
        Self {
            grid: CellGrid::square((FLAT_TILE_SIZE, FLAT_TILE_SIZE)),
            has_own_grid: false,
            atlases: Vec::new(),
            pictures: Vec::new(),
            runs: HashMap::new(),
            is_pixel: false,
            beneath: None,
            layers: Vec::new(),
            models: None,
            moments_per_second: 8.0,
            reach: None,
        }
    }
}

impl Art {
    pub fn set_grid(&mut self, grid: CellGrid) {
        (self.grid, self.has_own_grid, self.is_pixel) = (grid, true, false);
    }

    /// Returns the atlas's number. Without a grid, the first sets the size of a cell, and one that differs is reported.
    pub(crate) fn add_atlas(
        &mut self,
        atlas: Atlas,
        place: &Place,
        findings: &mut Findings,
    ) -> Option<usize> {
        let (path, size @ (width, height)) = (atlas.path.display(), atlas.tile_size);
        if width.max(height) > MAX_TILE_SIZE {
            let message = format!(
                "a tile of {width}x{height} pixels is past the limit of {MAX_TILE_SIZE} a side"
            );
            findings.error(Code::Limit, place, message, "use smaller pictures");
        } else if atlas.count() == 0 {
            let message = format!("not one picture of {width}x{height} pixels fits in {path}");
            findings.error(
                Code::AtlasIndex,
                place,
                message,
                "check the size of a tile, and the margin",
            );
        } else if !self.has_own_grid && !self.atlases.is_empty() && size != self.grid.size {
            let (usual_width, usual_height) = self.grid.size;
            let message = format!(
                "{path} has tiles of {width}x{height} pixels, not {usual_width}x{usual_height}"
            );
            findings.error(
                Code::BadValue,
                place,
                message,
                "give all tiles one size, or the tileset a `cell_size`",
            );
        } else {
            if !self.has_own_grid {
                self.grid.size = size;
            }
            self.atlases.push(atlas);
            return Some(self.atlases.len() - 1);
        }
        None
    }

    /// Reports pictures that are not square, for a tile that `place` gives a quarter turn.
    pub(crate) fn check_can_turn(&self, place: &Place, findings: &mut Findings) {
        let (width, height) = self.grid.size;
        if width != height && !self.grid.is_isometric {
            findings.error(
                Code::BadValue,
                place,
                format!("a picture of {width}x{height} pixels does not fit its cell once turned"),
                "use square pictures, or draw each turn as a tile of its own",
            );
        }
    }

    pub(crate) fn flat(&mut self, color: [u8; 4]) -> Look {
        Look {
            first: self.run(vec![None]),
            frames: 1,
            fps: 0.0,
            tint: color,
        }
    }

    /// `frames` must not be empty.
    pub(crate) fn animation(&mut self, frames: &[Cutout], fps: f32) -> Look {
        Look {
            first: self.run(frames.iter().copied().map(Some).collect()),
            frames: frames.len() as u32,
            fps,
            tint: WHITE,
        }
    }

    fn run(&mut self, frames: Vec<Option<Cutout>>) -> u32 {
        *self.runs.entry(frames).or_insert_with_key(|frames| {
            self.pictures.extend(frames);
            (self.pictures.len() - frames.len()) as u32
        })
    }

    pub fn atlases(&self) -> &[Atlas] {
        &self.atlases
    }

    /// The picture with an index that runs on from one atlas to the next, or else their count.
    pub fn cutout(&self, index: u32) -> Result<Cutout, u32> {
        let mut first = 0u32;
        for (atlas, own) in self.atlases.iter().enumerate() {
            if index - first < own.count() {
                return Ok(Cutout {
                    atlas,
                    index: index - first,
                });
            }
            first += own.count();
        }
        Err(first)
    }

    /// None at all for a flat colour.
    pub fn frames(&self, look: &Look) -> impl Iterator<Item = Cutout> + Clone {
        self.pictures[look.first as usize..][..look.frames as usize]
            .iter()
            .flatten()
            .copied()
    }

    pub fn reach(&self) -> Area {
        self.reach.unwrap_or(self.grid.area())
    }

    pub fn picture_size(&self) -> (u32, u32) {
        (self.reach().width, self.reach().height)
    }

    /// The size of a cell.
    pub fn tile_size(&self) -> (u32, u32) {
        self.grid.size
    }

    pub fn layer(&self, sheet: Sheet) -> Option<&Layer> {
        self.layers.get(usize::try_from(sheet.layer).ok()?)
    }

    /// The factors on a sheet's red, green, blue and opacity. `None` if it is not drawn.
    pub fn tint(&self, sheet: Sheet) -> Option<[f32; 4]> {
        let ([red, green, blue, opacity], is_drawn) = self
            .layer(sheet)
            .map_or(([1.0; 4], true), |layer| (layer.tint, layer.is_drawn));
        is_drawn.then_some([red, green, blue, opacity * (f32::from(sheet.alpha) / 255.0)])
    }

    /// The size and the offset of a look's pictures.
    pub fn extent(&self, look: &Look) -> ((u32, u32), (i32, i32)) {
        match self.pictures[look.first as usize] {
            Some(Cutout { atlas, .. }) => {
                (self.atlases[atlas].tile_size, self.atlases[atlas].offset)
            }
            None if self.is_pixel => ((1, 1), (0, 0)),
            None => (self.grid.size, (0, 0)),
        }
    }

    #[cfg(feature = "plugin")]
    pub fn picture_count(&self) -> u32 {
        self.pictures.len() as u32
    }

    #[cfg(feature = "plugin")]
    pub fn picture(&self, number: u32) -> RgbaImage {
        match self.pictures[number as usize] {
            Some(Cutout { atlas, index }) => self.atlases[atlas].picture(index),
            None => self.swatch(WHITE, self.grid.size),
        }
    }

    /// The first frame of a look, tinted.
    pub fn still(&self, look: &Look) -> RgbaImage {
        match self.pictures[look.first as usize] {
            Some(Cutout { atlas, index }) => self.atlases[atlas].picture(index),
            None => self.swatch(look.tint, self.extent(look).0),
        }
    }

    /// A flat colour in the shape of a cell.
    fn swatch(&self, color: [u8; 4], (width, height): (u32, u32)) -> RgbaImage {
        RgbaImage::from_fn(width, height, |x, y| {
            Rgba(if self.grid.covers(x, y) {
                color
            } else {
                [0; 4]
            })
        })
    }
}
