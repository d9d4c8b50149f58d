//! Reads the materials of a glTF file, with the textures of their base colours.
//!
//! The files of a kit mostly repeat the same few materials. Equal materials get one index, so that
//! they are drawn in one batch, and so that outlines in different files can agree in their
//! material.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::Arc,
};

use glam::Vec2;
use gltf::json::{
    Image, Index, Material, Texture, material::AlphaMode, texture::MagFilter,
    validation::Checked::Valid,
};
use image::RgbaImage;

use super::{GltfDocument, GltfError, document::UriTarget};
use crate::{
    diagnostic::{Code, Findings, Severity, quoted},
    read::Files,
    tileset::ModelMaterial,
};

/// The most materials in all the models of one tileset.
const MAX_MATERIALS: usize = 4096;

/// What a mesh needs to know of each material in its file.
pub(super) struct MaterialBindings {
    /// For a mesh that names no material.
    default: MaterialBinding,
    /// In the order of the file's materials.
    named: Vec<MaterialBinding>,
}

pub(super) struct MaterialBinding {
    /// The material's index among the materials of the whole tileset.
    pub shared_index: usize,
    /// Which of a mesh's sets of texture coordinates the material's texture uses.
    pub uv_set: u32,
    pub uv_transform: UvTransform,
}

/// How a texture lies on a mesh, as the extension `KHR_texture_transform` gives it. It is applied
/// to the mesh's coordinates, so materials that differ only in this can be shared.
pub(super) struct UvTransform {
    offset: Vec2,
    /// In radians.
    rotation: f32,
    scale: Vec2,
}

impl MaterialBindings {
    /// The binding for the material that a part of a mesh names, if it names any.
    pub fn get(&self, material: Option<Index<Material>>) -> Result<&MaterialBinding, GltfError> {
        let Some(material) = material else {
            return Ok(&self.default);
        };
        self.named
            .get(material.value())
            .ok_or_else(|| GltfError::damaged("a mesh names a material that is not there"))
    }
}

impl UvTransform {
    const IDENTITY: Self = Self {
        offset: Vec2::ZERO,
        rotation: 0.0,
        scale: Vec2::ONE,
    };

    fn of(material: &Material) -> Option<Self> {
        let pbr = &material.pbr_metallic_roughness;
        let extensions = pbr.base_color_texture.as_ref()?.extensions.as_ref()?;
        let transform = extensions.texture_transform.as_ref()?;
        Some(Self {
            offset: transform.offset.0.into(),
            rotation: transform.rotation.0,
            scale: transform.scale.0.into(),
        })
    }

    /// Scales, rotates and then shifts a texture coordinate.
    pub fn apply(&self, uv: Vec2) -> Vec2 {
        let scaled = uv * self.scale;
        // A texture's v axis points down, so a counter-clockwise turn is a negative angle.
        let u_axis = Vec2::from_angle(-self.rotation);
        self.offset + u_axis * scaled.x + u_axis.perp() * scaled.y
    }
}

/// Adds the file's materials to `shared`, which has those of the tileset's other files.
pub(super) fn read(
    document: &GltfDocument,
    shared: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Result<MaterialBindings, GltfError> {
    if shared.len() + document.root.materials.len() > MAX_MATERIALS {
        return Err(GltfError::TooMany {
            limit: MAX_MATERIALS,
            what: "materials",
        });
    }
    let default = MaterialBinding {
        shared_index: find_or_add(shared, ModelMaterial::default()),
        uv_set: 0,
        uv_transform: UvTransform::IDENTITY,
    };
    let mut named = Vec::new();
    // By the index of the image, so that each is decoded, or reported, only once.
    let mut pictures = HashMap::new();
    for written in &document.root.materials {
        let mut material = untextured(written);
        let texture_info = written.pbr_metallic_roughness.base_color_texture.as_ref();
        if let Some(info) = texture_info {
            let texture = document.get(info.index, "texture")?;
            let picture = match pictures.entry(texture.source.value()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(read_picture(document, texture.source, files, findings)?)
                }
            };
            material.texture = picture.clone();
            material.is_pixelated = is_pixelated(document, texture);
        }
        named.push(MaterialBinding {
            shared_index: find_or_add(shared, material),
            uv_set: texture_info.map_or(0, |info| info.tex_coord),
            uv_transform: UvTransform::of(written).unwrap_or(UvTransform::IDENTITY),
        });
    }
    Ok(MaterialBindings { default, named })
}

/// The index of `material` in `shared`, to which it is added if it is new.
fn find_or_add(shared: &mut Vec<ModelMaterial>, material: ModelMaterial) -> usize {
    if let Some(index) = shared.iter().position(|known| *known == material) {
        return index;
    }
    shared.push(material);
    shared.len() - 1
}

/// Everything of a material but its texture.
fn untextured(written: &Material) -> ModelMaterial {
    let pbr = &written.pbr_metallic_roughness;
    // An emissive texture is not read. Its factor alone would make the whole surface glow.
    let emissive = match written.emissive_texture {
        Some(_) => [0.0; 3],
        None => written.emissive_factor.0,
    };
    let is_masked = written.alpha_mode == Valid(AlphaMode::Mask);
    ModelMaterial {
        name: written.name.clone().unwrap_or_default(),
        color: pbr.base_color_factor.0,
        texture: None,
        is_pixelated: false,
        metallic: pbr.metallic_factor.0,
        roughness: pbr.roughness_factor.0,
        emissive,
        is_double_sided: written.double_sided,
        blends: written.alpha_mode == Valid(AlphaMode::Blend),
        alpha_cutoff: is_masked.then(|| written.alpha_cutoff.unwrap_or_default().0),
    }
}

/// Whether a texture is magnified without smoothing, as pixel art is.
fn is_pixelated(document: &GltfDocument, texture: &Texture) -> bool {
    let sampler = texture.sampler.and_then(|index| document.root.get(index));
    sampler.is_some_and(|sampler| sampler.mag_filter == Some(Valid(MagFilter::Nearest)))
}

/// Decodes an image. A model can be drawn without its texture, so an image that is missing or
/// cannot be decoded gives only a warning, and `None`.
fn read_picture(
    document: &GltfDocument,
    index: Index<Image>,
    files: &mut Files,
    findings: &mut Findings,
) -> Result<Option<Arc<RgbaImage>>, GltfError> {
    let image = document.get(index, "image")?;
    // An image that is no file of its own is known by its index.
    let mut name = index.to_string();
    let picture = if let Some(uri) = &image.uri {
        match document.resolve(uri)? {
            UriTarget::Data(bytes) => files.decode_picture(&bytes).map(Arc::new),
            UriTarget::File(path) => {
                name = quoted(&path.to_string_lossy());
                files.picture(&path)
            }
        }
    } else if let Some(view) = image.buffer_view {
        let bytes = document.view_bytes(view)?;
        files.decode_picture(bytes).map(Arc::new)
    } else {
        return Err(GltfError::damaged("an image has no data"));
    };
    if let Err(error) = &picture {
        let what = format!("the texture {name}");
        let finding = error.finding(Code::MissingAtlas, &document.place, &what);
        findings.push(finding.with_severity(Severity::Warning));
    }
    Ok(picture.ok())
}
