use std::{path::PathBuf, sync::Arc};

use image::{Rgba, RgbaImage, imageops};

use crate::{
    diagnostic::{Code, Finding, Place},
    generate::grid::Pose,
};

/// One image cut into a grid of pictures, numbered in reading order from 0.
#[derive(Clone, Debug)]
pub(crate) struct Atlas {
    /// Relative to the tileset's folder.
    pub path: PathBuf,
    pub image: Arc<RgbaImage>,
    pub tile_size: (u32, u32),
    /// Pixels before the first picture, on the left and at the top.
    pub margin: (u32, u32),
    /// Pixels between pictures.
    pub spacing: u32,
    /// How far each picture is drawn to the right of and below its place, which is the bottom left of its cell.
    pub offset: (i32, i32),
    /// The colour that stands for no colour.
    pub transparent: Option<[u8; 3]>,
    /// The pose that the pictures are already in.
    pub pose: Pose,
}

impl Atlas {
    /// An image that is one picture.
    pub fn whole(path: PathBuf, image: Arc<RgbaImage>) -> Self {
        Self {
            tile_size: image.dimensions(),
            path,
            image,
            margin: (0, 0),
            spacing: 0,
            offset: (0, 0),
            transparent: None,
            pose: Pose::default(),
        }
    }

    /// The number of columns and of rows of whole pictures.
    pub fn grid(&self) -> (u32, u32) {
        let fitting = |image: u32, margin: u32, tile: u32| {
            (image + self.spacing).saturating_sub(margin) / (tile + self.spacing)
        };
        (
            fitting(self.image.width(), self.margin.0, self.tile_size.0),
            fitting(self.image.height(), self.margin.1, self.tile_size.1),
        )
    }

    pub fn count(&self) -> u32 {
        self.grid().0 * self.grid().1
    }

    /// The top-left pixel of a picture. The index must be below the count.
    pub fn corner(&self, index: u32) -> (u32, u32) {
        let (columns, (width, height)) = (self.grid().0, self.tile_size);
        (
            self.margin.0 + index % columns * (width + self.spacing),
            self.margin.1 + index / columns * (height + self.spacing),
        )
    }

    /// A picture in pose 0.
    pub fn picture(&self, index: u32) -> RgbaImage {
        let ((x, y), (width, height)) = (self.corner(index), self.tile_size);
        let mut picture = imageops::crop_imm(&*self.image, x, y, width, height).to_image();
        if let Some(key) = self.transparent {
            for pixel in picture.pixels_mut().filter(|pixel| pixel.0[..3] == key) {
                *pixel = Rgba([0; 4]);
            }
        }
        match self.pose.number() {
            0 => picture,
            _ => self.pose.inverse().apply(&picture),
        }
    }

    /// The finding for an index that is not below `count`, which includes any earlier atlases.
    pub fn outside(&self, count: u32, place: &Place) -> Finding {
        let ((columns, rows), (width, height)) = (self.grid(), self.tile_size);
        let message = format!("a picture index is outside the atlas, which has {count} pictures");
        let remedy = format!("use an index below {count}, or check the size of a tile");
        let note = format!(
            "{} has {columns} columns and {rows} rows of {width}x{height} pixels",
            self.path.display()
        );
        Finding::error(Code::AtlasIndex, place, message, remedy).with_note(note)
    }
}
