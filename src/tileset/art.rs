use std::collections::HashMap;

use image::{Rgba, RgbaImage, imageops};

use super::Atlas;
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

/// The pictures that tiles use, numbered so that the frames of an animation are consecutive.
#[derive(Clone, Debug)]
pub(crate) struct Art {
    tile_size: (u32, u32),
    atlases: Vec<Atlas>,
    /// `None` is plain white.
    pictures: Vec<Option<Cutout>>,
    /// Where each run of frames starts, so that tiles can share it.
    runs: HashMap<Vec<Option<Cutout>>, u32>,
    /// Whether a cell stands for one pixel, as that of a sample image does.
    pub is_pixel: bool,
    /// What shows through every picture. Only its first frame does.
    pub beneath: Option<Look>,
}

impl Default for Art {
    fn default() -> Self {
        Self {
            tile_size: (FLAT_TILE_SIZE, FLAT_TILE_SIZE),
            atlases: Vec::new(),
            pictures: Vec::new(),
            runs: HashMap::new(),
            is_pixel: false,
            beneath: None,
        }
    }
}

impl Art {
    /// Returns the atlas's number. The first sets the size of a tile, and one that differs is reported.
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
        } else if !self.atlases.is_empty() && size != self.tile_size {
            let (usual_width, usual_height) = self.tile_size;
            let message = format!(
                "{path} has tiles of {width}x{height} pixels, not {usual_width}x{usual_height}"
            );
            findings.error(Code::BadValue, place, message, "give all tiles one size");
        } else {
            self.tile_size = size;
            self.atlases.push(atlas);
            return Some(self.atlases.len() - 1);
        }
        None
    }

    /// Reports pictures that are not square, for a tile that `place` gives a quarter turn.
    pub(crate) fn check_can_turn(&self, place: &Place, findings: &mut Findings) {
        let (width, height) = self.tile_size;
        if width != height {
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

    /// The size of what [`still`](Self::still) gives.
    pub fn picture_size(&self) -> (u32, u32) {
        if self.is_pixel {
            (1, 1)
        } else {
            self.tile_size
        }
    }

    pub fn tile_size(&self) -> (u32, u32) {
        self.tile_size
    }

    #[cfg(feature = "plugin")]
    pub fn picture_count(&self) -> u32 {
        self.pictures.len() as u32
    }

    pub fn picture(&self, number: u32) -> RgbaImage {
        let (width, height) = self.tile_size;
        let own = |number: u32, tint| match self.pictures[number as usize] {
            Some(Cutout { atlas, index }) => self.atlases[atlas].picture(index),
            None => RgbaImage::from_pixel(width, height, Rgba(tint)),
        };
        match self.beneath {
            Some(beneath)
                if beneath.first != number || self.pictures[number as usize].is_none() =>
            {
                let mut picture = own(beneath.first, beneath.tint);
                imageops::overlay(&mut picture, &own(number, WHITE), 0, 0);
                picture
            }
            _ => own(number, WHITE),
        }
    }

    /// The first frame of a look, tinted.
    pub fn still(&self, look: &Look) -> RgbaImage {
        let (width, height) = self.picture_size();
        match self.pictures[look.first as usize] {
            Some(_) => self.picture(look.first),
            None => RgbaImage::from_pixel(width, height, Rgba(look.tint)),
        }
    }
}
