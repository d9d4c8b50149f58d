use std::{collections::HashMap, sync::Arc};

use image::{Rgba, RgbaImage, imageops};

/// The side in pixels of a tile that has only a colour.
pub(super) const FLAT_TILE_SIZE: u32 = 16;
pub(super) const MAX_TILE_SIZE: u32 = 1024;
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

/// A tile's worth of an image, from its top-left corner.
#[derive(Clone, Debug)]
pub(super) struct Cutout {
    pub image: Arc<RgbaImage>,
    pub corner: (u32, u32),
}

/// The pictures that tiles use, numbered so that the frames of an animation are consecutive.
#[derive(Clone, Debug)]
pub(crate) struct Art {
    tile_size: (u32, u32),
    /// `None` is plain white.
    pictures: Vec<Option<Cutout>>,
    /// Where each run of frames starts, so that tiles can share it.
    runs: HashMap<Vec<CutoutKey>, u32>,
}

type CutoutKey = (usize, (u32, u32));

impl Art {
    pub(super) fn new(tile_size: (u32, u32)) -> Self {
        Self {
            tile_size,
            pictures: Vec::new(),
            runs: HashMap::new(),
        }
    }

    pub(super) fn flat(&mut self, color: [u8; 4]) -> Look {
        Look {
            first: self.run(Vec::new(), [None]),
            frames: 1,
            fps: 0.0,
            tint: color,
        }
    }

    /// `frames` must not be empty.
    pub(super) fn animation(&mut self, frames: Vec<Cutout>, fps: f32) -> Look {
        let key = |frame: &Cutout| (Arc::as_ptr(&frame.image).addr(), frame.corner);
        Look {
            frames: frames.len() as u32,
            first: self.run(
                frames.iter().map(key).collect(),
                frames.into_iter().map(Some),
            ),
            fps,
            tint: WHITE,
        }
    }

    fn run(&mut self, key: Vec<CutoutKey>, new: impl IntoIterator<Item = Option<Cutout>>) -> u32 {
        *self.runs.entry(key).or_insert_with(|| {
            let first = self.pictures.len() as u32;
            self.pictures.extend(new);
            first
        })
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
        match &self.pictures[number as usize] {
            Some(Cutout { image, corner }) => {
                imageops::crop_imm(&**image, corner.0, corner.1, width, height).to_image()
            }
            None => RgbaImage::from_pixel(width, height, Rgba(WHITE)),
        }
    }

    /// The first frame of a look, tinted.
    pub fn still(&self, look: &Look) -> RgbaImage {
        match look.tint {
            WHITE => self.picture(look.first),
            color => RgbaImage::from_pixel(self.tile_size.0, self.tile_size.1, Rgba(color)),
        }
    }
}

/// A colour for the tile at this place in the list. Consecutive ones are far apart in hue.
pub(super) fn palette_color(place: usize) -> [u8; 4] {
    let hue = (place * 137 + 95) % 360;
    let (low, high) = [(70, 190), (110, 220), (50, 140)][place / 5 % 3];
    let channel = |peak: usize| {
        let distance = hue.abs_diff(peak).min(360 - hue.abs_diff(peak));
        (low + (high - low) * (120 - distance.clamp(60, 120)) / 60) as u8
    };
    [channel(0), channel(120), channel(240), 255]
}
