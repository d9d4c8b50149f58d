//! Packs pictures of any size into one texture, by shelf packing.
//!
//! The frames of each look form a block that is about square. The blocks are laid from left to
//! right in rows, the *shelves*, the tallest first. A shelf is about as wide as a square that has
//! the area of all blocks. There are no gaps, since the shader never samples past a picture's edge.

use std::{cmp::Reverse, collections::HashMap};

use bevy::math::UVec2;
use image::{RgbaImage, imageops};

use crate::tileset::{Art, Catalog, Look, Sheet};

/// Which of a tileset's pictures are drawn as meshes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::plugin::drawing) enum MeshContent {
    All,
    /// Only objects, and the picture that lies beneath every tile. Tilemaps draw the tiles.
    Beneath,
}

impl MeshContent {
    /// The factors on a sheet's red, green, blue and opacity. `None` if meshes do not draw the
    /// sheet, or its layer is hidden.
    pub(super) fn tint(self, sheet: Sheet, art: &Art) -> Option<[f32; 4]> {
        let is_included = self == Self::All || sheet == Sheet::BENEATH;
        art.tint(sheet).filter(|_| is_included)
    }
}

/// Where the frames of one look lie in the texture.
#[derive(Clone, Copy)]
pub(super) struct PictureSlot {
    /// The top left pixel of the first frame.
    pub corner: UVec2,
    /// The size of one frame, in pixels.
    pub size: UVec2,
    /// How many frames lie in a row.
    pub columns: u32,
    frames: u32,
}

impl PictureSlot {
    /// A slot for a look, not yet placed.
    fn new(look: &Look, art: &Art) -> Self {
        let size = if art.is_pixel {
            art.tile_size()
        } else {
            art.size_of(look)
        };
        Self {
            corner: UVec2::ZERO,
            size: size.into(),
            columns: look.frames.isqrt(),
            frames: look.frames,
        }
    }

    /// The size of all its frames together, in pixels.
    fn block_size(&self) -> UVec2 {
        self.size * UVec2::new(self.columns, self.frames.div_ceil(self.columns))
    }
}

/// The layout of the texture that all meshes of a world share.
pub(in crate::plugin::drawing) struct PicturePacking {
    /// The size of the texture, in pixels.
    pub size: UVec2,
    /// By the number of a look's first picture.
    pub(super) slots: HashMap<u32, PictureSlot>,
}

impl PicturePacking {
    /// `None` if meshes have no picture to draw.
    pub fn new(catalog: &Catalog, content: MeshContent) -> Option<Self> {
        let art = &catalog.art;
        let mut slots = Vec::new();
        for drawn in catalog.all_drawn() {
            if content.tint(drawn.placing.sheet, art).is_some() {
                slots.push((drawn.look.first, PictureSlot::new(drawn.look, art)));
            }
        }
        let objects = &catalog.objects;
        for (picture, _) in objects
            .list
            .iter()
            .filter_map(|object| objects.shown(object))
        {
            slots.push((picture.look.first, PictureSlot::new(&picture.look, art)));
        }
        slots.sort_by_key(|&(first, _)| first);
        slots.dedup_by_key(|&mut (first, _)| first);
        (!slots.is_empty()).then(|| Self::on_shelves(slots))
    }

    fn on_shelves(mut slots: Vec<(u32, PictureSlot)>) -> Self {
        slots.sort_by_key(|(_, slot)| Reverse(slot.block_size().y));
        let area_of = |slot: &PictureSlot| slot.block_size().as_u64vec2().element_product();
        let total_area: u64 = slots.iter().map(|(_, slot)| area_of(slot)).sum();
        let shelf_width = total_area.isqrt() as u32;

        let mut size = UVec2::ONE;
        let mut next_corner = UVec2::ZERO;
        for (_, slot) in &mut slots {
            let block = slot.block_size();
            if next_corner.x > 0 && next_corner.x + block.x > shelf_width {
                next_corner = UVec2::new(0, size.y);
            }
            slot.corner = next_corner;
            size = size.max(next_corner.saturating_add(block));
            next_corner.x += block.x;
        }
        let slots = slots.into_iter().collect();
        Self { size, slots }
    }

    pub(super) fn slot(&self, look: &Look) -> Option<PictureSlot> {
        self.slots.get(&look.first).copied()
    }

    /// The pixels of the texture.
    pub(super) fn texture(&self, art: &Art) -> RgbaImage {
        let mut texture = RgbaImage::new(self.size.x, self.size.y);
        for (first, slot) in &self.slots {
            for frame in 0..slot.frames {
                let in_block = UVec2::new(frame % slot.columns, frame / slot.columns);
                let corner = slot.corner + slot.size * in_block;
                let picture = art.picture(first + frame);
                let cropped = imageops::crop_imm(&picture, 0, 0, slot.size.x, slot.size.y);
                let cropped = cropped.to_image();
                imageops::replace(&mut texture, &cropped, corner.x.into(), corner.y.into());
            }
        }
        texture
    }
}
