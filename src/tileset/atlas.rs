use std::sync::Arc;

use image::RgbaImage;

use super::art::Cutout;

/// One image cut into a grid of pictures, numbered in reading order from 0.
pub(super) struct Atlas {
    pub image: Arc<RgbaImage>,
    pub tile_size: (u32, u32),
    /// Pixels before the first picture, at the top and on the left.
    pub margin: u32,
    /// Pixels between pictures.
    pub spacing: u32,
}

impl Atlas {
    /// The number of columns and of rows of whole pictures.
    pub fn grid(&self) -> (u32, u32) {
        let fitting = |image: u32, tile: u32| {
            (image + self.spacing).saturating_sub(self.margin) / (tile + self.spacing)
        };
        (
            fitting(self.image.width(), self.tile_size.0),
            fitting(self.image.height(), self.tile_size.1),
        )
    }

    pub fn cutout(&self, index: u32) -> Option<Cutout> {
        let (columns, rows) = self.grid();
        let start = |step: u32, tile: u32| self.margin + step * (tile + self.spacing);
        (index < columns * rows).then(|| Cutout {
            image: self.image.clone(),
            corner: (
                start(index % columns, self.tile_size.0),
                start(index / columns, self.tile_size.1),
            ),
        })
    }
}
