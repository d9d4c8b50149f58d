//! A tileset's pictures as the one texture of its tilemaps.
//!
//! The pictures may come from several atlases, with margins and in any order. A tilemap wants one
//! grid with no gaps, in which the frames of an animation follow each other. So the pictures are
//! packed anew, and a picture's number is its `TileTextureIndex`.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use bevy::{prelude::*, render::render_resource::TextureUsages};
use image::{RgbaImage, imageops};

use crate::{plugin::images::to_image, tileset::Art};

/// On a world: the texture of its tilemaps.
#[derive(Component, Clone)]
pub(in crate::plugin::drawing) struct TileTexture(pub Handle<Image>);

/// All textures so far, by a hash of their content. The tilemap renderer never frees a texture, so
/// a reload that leaves the pictures alone must not make a new one.
#[derive(Resource, Default)]
pub(in crate::plugin::drawing) struct TileTextures(HashMap<u64, Handle<Image>>);

impl TileTextures {
    pub fn get_or_add(&mut self, art: &Art, images: &mut Assets<Image>) -> TileTexture {
        let packed = pack(art);
        let mut hasher = DefaultHasher::new();
        (art.tile_size(), &packed).hash(&mut hasher);
        let handle = self.0.entry(hasher.finish()).or_insert_with(|| {
            let mut image = to_image(packed);
            // The renderer copies each picture into a layer of an array texture.
            image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
            images.add(image)
        });
        TileTexture(handle.clone())
    }
}

/// How many pictures wide and high the texture is. The grid is about square.
pub(in crate::plugin::drawing) struct TextureGrid {
    pub columns: u32,
    pub rows: u32,
}

impl TextureGrid {
    pub fn of(art: &Art) -> Self {
        let columns = art.picture_count().isqrt().max(1);
        let rows = art.picture_count().div_ceil(columns);
        Self { columns, rows }
    }
}

/// All pictures by their numbers, row by row from the top left.
fn pack(art: &Art) -> RgbaImage {
    let TextureGrid { columns, rows } = TextureGrid::of(art);
    let (width, height) = art.tile_size();
    let mut texture = RgbaImage::new(columns * width, rows * height);
    for number in 0..art.picture_count() {
        let left = number % columns * width;
        let top = number / columns * height;
        imageops::replace(&mut texture, &art.picture(number), left.into(), top.into());
    }
    texture
}
