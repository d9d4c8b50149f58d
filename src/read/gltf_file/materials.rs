//! The materials of a glTF file.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::Arc,
};

use gltf::json::{material::AlphaMode, texture::MagFilter, validation::Checked::Valid};
use image::RgbaImage;

use super::{Document, Fault, data::Target};
use crate::{
    diagnostic::{Code, Findings, Severity, quoted},
    read::{Files, files::FileError},
    tileset::ModelMaterial,
};

const MAX_MATERIALS: usize = 4096;

/// One of a file's materials.
pub(super) struct OwnMaterial {
    /// Among those of all files.
    pub number: usize,
    pub uv_set: u32,
    /// The offset, the rotation and the scale of its texture.
    placing: ([f32; 2], f32, [f32; 2]),
}

impl OwnMaterial {
    pub fn place(&self, [u, v]: [f32; 2]) -> [f32; 2] {
        let (offset, rotation, scale) = self.placing;
        let ((sin, cos), u, v) = (rotation.sin_cos(), u * scale[0], v * scale[1]);
        [offset[0] + cos * u + sin * v, offset[1] - sin * u + cos * v]
    }
}

/// First comes that of a mesh which names none. One that is among `all` already is not added again, so that files share it.
pub(super) fn read(
    document: &Document,
    all: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Result<Vec<OwnMaterial>, Fault> {
    if all.len() + document.root.materials.len() > MAX_MATERIALS {
        return Err(Fault::TooMany(MAX_MATERIALS, "materials"));
    }
    let mut number_of = |material: ModelMaterial| {
        all.iter()
            .position(|known| *known == material)
            .unwrap_or_else(|| {
                all.push(material);
                all.len() - 1
            })
    };
    let unplaced = ([0.0; 2], 0.0, [1.0; 2]);
    let (mut own, mut pictures) = (
        vec![OwnMaterial {
            number: number_of(ModelMaterial::default()),
            uv_set: 0,
            placing: unplaced,
        }],
        HashMap::new(),
    );
    for written in &document.root.materials {
        let pbr = &written.pbr_metallic_roughness;
        let info = pbr.base_color_texture.as_ref();
        let (mut picture, mut is_pixelated) = (None, false);
        if let Some(texture) = info
            .map(|info| document.get(info.index, "texture"))
            .transpose()?
        {
            if let Entry::Vacant(entry) = pictures.entry(texture.source.value()) {
                entry.insert(read_picture(document, texture, files, findings)?);
            }
            picture = pictures[&texture.source.value()].clone();
            is_pixelated = texture
                .sampler
                .and_then(|sampler| document.root.get(sampler))
                .is_some_and(|sampler| sampler.mag_filter == Some(Valid(MagFilter::Nearest)));
        }
        let transform = info.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
        own.push(OwnMaterial {
            number: number_of(ModelMaterial {
                name: written.name.clone().unwrap_or_default(),
                color: pbr.base_color_factor.0,
                texture: picture,
                is_pixelated,
                metallic: pbr.metallic_factor.0,
                roughness: pbr.roughness_factor.0,
                emissive: if written.emissive_texture.is_some() {
                    [0.0; 3]
                } else {
                    written.emissive_factor.0
                },
                is_double_sided: written.double_sided,
                blends: written.alpha_mode == Valid(AlphaMode::Blend),
                alpha_cutoff: (written.alpha_mode == Valid(AlphaMode::Mask))
                    .then(|| written.alpha_cutoff.unwrap_or_default().0),
            }),
            uv_set: info.map_or(0, |info| info.tex_coord),
            placing: transform.map_or(unplaced, |own| (own.offset.0, own.rotation.0, own.scale.0)),
        });
    }
    Ok(own)
}

/// A model can be drawn without its texture, so one that is not to be had is a warning.
fn read_picture(
    document: &Document,
    texture: &gltf::json::Texture,
    files: &mut Files,
    findings: &mut Findings,
) -> Result<Option<Arc<RgbaImage>>, Fault> {
    let image = document.get(texture.source, "image")?;
    let (name, picture) = match (
        image
            .uri
            .as_deref()
            .map(|uri| document.target(uri))
            .transpose()?,
        image.buffer_view,
    ) {
        (Some(Target::File(path)), _) => (quoted(&path.to_string_lossy()), files.picture(&path)),
        (Some(Target::Data(bytes)), _) => (
            texture.source.to_string(),
            files.decode_picture(&bytes).map(Arc::new),
        ),
        (None, Some(view)) => (
            texture.source.to_string(),
            files.decode_picture(document.view(view)?.0).map(Arc::new),
        ),
        (None, None) => return Err(Fault::Damaged("an image has no data".into())),
    };
    let warn = |error: FileError| {
        findings.push(
            error
                .finding(
                    Code::MissingAtlas,
                    &document.place,
                    &format!("the texture {name}"),
                )
                .with_severity(Severity::Warning),
        )
    };
    Ok(picture.map_err(warn).ok())
}
