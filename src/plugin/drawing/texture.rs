//! A tileset's pictures as one texture, packed with no gaps and with frames in order.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::{
        render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages},
        renderer::RenderDevice,
    },
};
use image::{RgbaImage, imageops};

use super::meshes;
use crate::{Code, Finding, Proof, Report, tileset::Art};

/// The texture of a world's tilemaps.
#[derive(Component, Clone)]
pub(super) struct TileTexture(pub Handle<Image>);

/// Textures by content. The tilemap renderer never frees one, so none is made twice.
#[derive(Resource, Default)]
pub(super) struct TileTextures(HashMap<u64, Handle<Image>>);

impl TileTextures {
    pub fn get_or_add(&mut self, art: &Art, images: &mut Assets<Image>) -> TileTexture {
        let packed = pack(art);
        let mut content = DefaultHasher::new();
        (art.tile_size(), &packed).hash(&mut content);
        let handle = self.0.entry(content.finish()).or_insert_with(|| {
            let mut image = to_image(packed);
            image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
            images.add(image)
        });
        TileTexture(handle.clone())
    }
}

/// Refuses a tileset whose pictures this GPU cannot hold. Each becomes a layer of a texture.
pub(in crate::plugin) fn check_fits(
    proof: &Proof,
    device: Option<&RenderDevice>,
) -> Result<(), Report> {
    let Some(limits) = device.map(RenderDevice::limits) else {
        return Ok(());
    };
    let art = &proof.catalog().art;
    let ((columns, rows), (width, height)) = (grid(art), art.tile_size());
    let (layers, side) = (
        limits.max_texture_array_layers,
        limits.max_texture_dimension_2d,
    );
    if let Some(packing) =
        meshes::packing(proof.catalog()).filter(|packing| packing.size.max_element() > side)
    {
        let message = format!(
            "the pictures, packed in {}x{} pixels, are past this GPU's limit of {side}x{side}",
            packing.size.x, packing.size.y
        );
        return Err(Finding::error(
            Code::Limit,
            &proof.tiles()[0].place.source.start(),
            message,
            "use fewer or smaller pictures",
        )
        .into());
    }
    if !meshes::suits_tilemaps(proof.catalog())
        || columns * rows < layers && (columns * width).max(rows * height) <= side
    {
        return Ok(());
    }
    Err(Report::from(Finding::error(
        Code::Limit,
        &proof.tiles()[0].place.source.start(),
        format!(
            "{} pictures, packed in {columns} columns and {rows} rows, of {width}x{height} pixels are past this GPU's limit of {layers} places \
             in {side}x{side} pixels",
            art.picture_count(),
        ),
        "use fewer pictures: `turn` and `mirror` cost none",
    )))
}

pub(in crate::plugin) fn to_image(picture: RgbaImage) -> Image {
    let size = Extent3d {
        width: picture.width(),
        height: picture.height(),
        depth_or_array_layers: 1,
    };
    let format = TextureFormat::Rgba8UnormSrgb;
    Image::new(
        size,
        TextureDimension::D2,
        picture.into_raw(),
        format,
        RenderAssetUsages::default(),
    )
}

fn grid(art: &Art) -> (u32, u32) {
    let columns = art.picture_count().isqrt().max(1);
    (columns, art.picture_count().div_ceil(columns))
}

fn pack(art: &Art) -> RgbaImage {
    let ((columns, rows), (width, height)) = (grid(art), art.tile_size());
    let mut texture = RgbaImage::new(columns * width, rows * height);
    for number in 0..art.picture_count() {
        let (x, y) = (number % columns * width, number / columns * height);
        imageops::replace(&mut texture, &art.picture(number), x.into(), y.into());
    }
    texture
}
