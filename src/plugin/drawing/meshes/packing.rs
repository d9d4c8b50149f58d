//! Pictures of any size in one texture.

use std::collections::HashMap;

use bevy::math::UVec2;
use image::{RgbaImage, imageops};

use crate::tileset::{Art, Look};

/// Where the frames of a look lie: in rows of so many, from a corner.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub corner: UVec2,
    pub size: UVec2,
    pub columns: u32,
    frames: u32,
}

pub(crate) struct Packing {
    pub size: UVec2,
    /// By the first frame.
    slots: HashMap<u32, Slot>,
}

impl Packing {
    /// In shelves, the tallest first.
    pub fn new(art: &Art, mut looks: Vec<Look>) -> Self {
        looks.sort_by_key(|look| look.first);
        looks.dedup_by_key(|look| look.first);
        let slot = |look: &Look| {
            let size = UVec2::from(if art.is_pixel {
                art.tile_size()
            } else {
                art.extent(look).0
            });
            (
                look.first,
                Slot {
                    corner: UVec2::ZERO,
                    size,
                    columns: look.frames.isqrt(),
                    frames: look.frames,
                },
            )
        };
        let extent =
            |slot: &Slot| slot.size * UVec2::new(slot.columns, slot.frames.div_ceil(slot.columns));
        let mut slots = Vec::from_iter(looks.iter().map(slot));
        slots.sort_by_key(|(_, slot)| std::cmp::Reverse(extent(slot).y));
        let area: u64 = slots
            .iter()
            .map(|(_, slot)| extent(slot).as_u64vec2().element_product())
            .sum();
        let (width, mut size, mut next) = (area.isqrt() as u32, UVec2::ONE, UVec2::ZERO);
        for (_, slot) in &mut slots {
            if next.x > 0 && next.x + extent(slot).x > width {
                next = UVec2::new(0, size.y);
            }
            slot.corner = next;
            size = size.max(next.saturating_add(extent(slot)));
            next.x += extent(slot).x;
        }
        Self {
            size,
            slots: slots.into_iter().collect(),
        }
    }

    pub(super) fn slot(&self, look: &Look) -> Option<Slot> {
        self.slots.get(&look.first).copied()
    }

    pub(super) fn picture(&self, art: &Art) -> RgbaImage {
        let mut texture = RgbaImage::new(self.size.x, self.size.y);
        for (first, slot) in &self.slots {
            for frame in 0..slot.frames {
                let corner = slot.corner
                    + slot.size * UVec2::new(frame % slot.columns, frame / slot.columns);
                let picture =
                    imageops::crop_imm(&art.picture(first + frame), 0, 0, slot.size.x, slot.size.y)
                        .to_image();
                imageops::replace(&mut texture, &picture, corner.x.into(), corner.y.into());
            }
        }
        texture
    }
}
