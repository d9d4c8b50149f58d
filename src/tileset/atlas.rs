//! An atlas: one image that holds many pictures in a grid, also called a tile sheet.
//!
//! All importers describe their images in this one way, even an image that is a single picture. The
//! grid is cut as Tiled cuts it: a picture that the image's edge cuts short does not count.

use std::{path::PathBuf, sync::Arc};

use image::{Rgba, RgbaImage, imageops};

use crate::{
    diagnostic::{Code, Finding, Place},
    generate::grid::Pose,
};

/// One image cut into a grid of pictures, numbered in reading order from 0.
#[derive(Clone, Debug)]
pub(crate) struct Atlas {
    /// The image file's path from the tileset's folder. It is empty if the image is embedded in
    /// another file.
    pub path: PathBuf,
    pub image: Arc<RgbaImage>,
    /// The width and height of one picture, in pixels.
    pub tile_size: (u32, u32),
    /// Pixels before the first picture, on the left and at the top.
    pub margin: (u32, u32),
    /// Pixels between pictures.
    pub spacing: u32,
    /// The most columns and rows that count, if an editor leaves room for more unused. LDtk does
    /// so, since its padding is on all four sides.
    pub grid_limit: Option<(u32, u32)>,
    /// How many pixels to the right and down each picture is shifted when it is drawn. Without a
    /// shift, a picture stands on the bottom-left corner of its cell.
    pub offset: (i32, i32),
    /// The colour key: pixels of this RGB colour are drawn as transparent.
    pub transparent: Option<[u8; 3]>,
    /// The pose in which the image shows its tiles. It is pose 0 unless a tileset has an image for
    /// each turn of a tile.
    pub pose: Pose,
}

impl Atlas {
    /// An atlas whose one picture is the whole image.
    pub fn whole(path: PathBuf, image: Arc<RgbaImage>) -> Self {
        Self {
            tile_size: image.dimensions(),
            path,
            image,
            margin: (0, 0),
            spacing: 0,
            grid_limit: None,
            offset: (0, 0),
            transparent: None,
            pose: Pose::default(),
        }
    }

    pub fn is_embedded(&self) -> bool {
        self.path.as_os_str().is_empty()
    }

    /// The number of columns and of rows of pictures.
    pub fn grid(&self) -> (u32, u32) {
        let (columns, rows) = self.fitting_grid();
        match self.grid_limit {
            Some((most_columns, most_rows)) => (columns.min(most_columns), rows.min(most_rows)),
            None => (columns, rows),
        }
    }

    /// The number of columns and of rows of whole pictures that the image has room for.
    pub fn fitting_grid(&self) -> (u32, u32) {
        // The last picture needs no spacing after it, so that much is added to the image.
        let fitting = |image_length: u32, margin: u32, tile_length: u32| {
            (image_length + self.spacing).saturating_sub(margin) / (tile_length + self.spacing)
        };
        (
            fitting(self.image.width(), self.margin.0, self.tile_size.0),
            fitting(self.image.height(), self.margin.1, self.tile_size.1),
        )
    }

    /// What a finding calls the image.
    pub fn shown_name(&self) -> String {
        if self.is_embedded() {
            "the embedded image".into()
        } else {
            self.path.display().to_string()
        }
    }

    /// The number of pictures.
    pub fn count(&self) -> u32 {
        let (columns, rows) = self.grid();
        columns * rows
    }

    /// The top-left pixel of a picture. The index must be below the count.
    pub fn corner(&self, index: u32) -> (u32, u32) {
        let (columns, _) = self.grid();
        let (width, height) = self.tile_size;
        (
            self.margin.0 + index % columns * (width + self.spacing),
            self.margin.1 + index / columns * (height + self.spacing),
        )
    }

    /// Cuts out a picture, applies the colour key, and turns the picture back to pose 0.
    pub fn picture(&self, index: u32) -> RgbaImage {
        let (x, y) = self.corner(index);
        let (width, height) = self.tile_size;
        let mut picture = imageops::crop_imm(&*self.image, x, y, width, height).to_image();
        if let Some(key) = self.transparent {
            for pixel in picture.pixels_mut().filter(|pixel| pixel.0[..3] == key) {
                *pixel = Rgba([0; 4]);
            }
        }
        if self.pose == Pose::default() {
            picture
        } else {
            self.pose.inverse().apply(&picture)
        }
    }

    /// The finding for a picture's index at `place` that is past the end of this atlas. Indices may
    /// run on from earlier atlases, so `count` is the number of pictures in those and this
    /// together.
    pub fn outside(&self, count: u32, place: &Place) -> Finding {
        let (columns, rows) = self.grid();
        let (width, height) = self.tile_size;
        let message = format!("a picture index is outside the atlas, which has {count} pictures");
        let remedy = format!("use an index below {count}, or check the size of a tile");
        let note = format!(
            "{} has {columns} columns and {rows} rows of {width}x{height} pixels",
            self.shown_name()
        );
        Finding::error(Code::AtlasIndex, place, message, remedy).with_note(note)
    }
}
