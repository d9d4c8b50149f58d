//! Reads the materials of a glTF file, with their textures.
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
    Image, Index, Material, Texture,
    extensions::material::PbrSpecularGlossiness,
    material::AlphaMode,
    texture::{Info, MagFilter, WrappingMode},
    validation::Checked::Valid,
};
use image::RgbaImage;

use super::{GltfDocument, GltfError, document::UriTarget};
use crate::{
    diagnostic::{Code, Findings, Severity, quoted},
    read::Files,
    tileset::{ModelMaterial, ModelTexture, TextureUse, Wrap},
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
    /// Which of a mesh's sets of texture coordinates the material's textures use.
    pub uv_set: u32,
    pub uv_transform: UvTransform,
}

/// How a texture lies on a mesh, as the extension `KHR_texture_transform` gives it. It is applied
/// to the mesh's coordinates, so materials that differ only in this can be shared.
#[derive(Clone, Copy, PartialEq)]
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

    /// Scales, rotates and then shifts a texture coordinate.
    pub fn apply(&self, uv: Vec2) -> Vec2 {
        let scaled = uv * self.scale;
        // A texture's v axis points down, so a counter-clockwise turn is a negative angle.
        let u_axis = Vec2::from_angle(-self.rotation);
        self.offset + u_axis * scaled.x + u_axis.perp() * scaled.y
    }
}

/// A material's reference to a texture.
struct TextureRef {
    index: Index<Texture>,
    uv_set: u32,
    /// `None` if it has none, and for the kinds of texture whose transform is not read.
    uv_transform: Option<UvTransform>,
}

impl TextureRef {
    fn of(material: &Material, usage: TextureUse) -> Option<Self> {
        let pbr = &material.pbr_metallic_roughness;
        let plain = |index, uv_set| Self {
            index,
            uv_set,
            uv_transform: None,
        };
        match usage {
            TextureUse::BaseColor => {
                let diffuse =
                    specular_glossiness(material).and_then(|older| older.diffuse_texture.as_ref());
                diffuse
                    .or(pbr.base_color_texture.as_ref())
                    .map(Self::of_info)
            }
            TextureUse::MetallicRoughness => {
                pbr.metallic_roughness_texture.as_ref().map(Self::of_info)
            }
            TextureUse::Normal => material
                .normal_texture
                .as_ref()
                .map(|own| plain(own.index, own.tex_coord)),
            TextureUse::Occlusion => material
                .occlusion_texture
                .as_ref()
                .map(|own| plain(own.index, own.tex_coord)),
            TextureUse::Emission => material.emissive_texture.as_ref().map(Self::of_info),
        }
    }

    fn of_info(info: &Info) -> Self {
        let extensions = info.extensions.as_ref();
        let transform = extensions.and_then(|extensions| extensions.texture_transform.as_ref());
        Self {
            index: info.index,
            uv_set: transform
                .and_then(|transform| transform.tex_coord)
                .unwrap_or(info.tex_coord),
            uv_transform: transform.map(|transform| UvTransform {
                offset: transform.offset.0.into(),
                rotation: transform.rotation.0,
                scale: transform.scale.0.into(),
            }),
        }
    }

    fn lies_like(&self, other: &Self) -> bool {
        self.uv_set == other.uv_set
            && (self.uv_transform.is_none() || self.uv_transform == other.uv_transform)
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
        let references = TextureUse::ALL.map(|usage| TextureRef::of(written, usage));
        let first = references.iter().flatten().next();
        for (slot, reference) in material.textures.iter_mut().zip(&references) {
            let (Some(reference), Some(first)) = (reference, first) else {
                continue;
            };
            if !reference.lies_like(first) {
                warn_of_other_coordinates(&material.name, document, findings);
                continue;
            }
            let texture = document.get(reference.index, "texture")?;
            let picture = match pictures.entry(texture.source.value()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(read_picture(document, texture.source, files, findings)?)
                }
            };
            *slot = picture
                .clone()
                .map(|picture| sampled(picture, texture, document));
        }
        // Without its texture, either factor would count for the whole surface.
        let is_lost = |usage: TextureUse| {
            references[usage as usize].is_some() && material.textures[usage as usize].is_none()
        };
        if is_lost(TextureUse::MetallicRoughness) {
            material.metallic = 0.0;
        }
        if is_lost(TextureUse::Emission) {
            material.emissive = [0.0; 3];
        }
        named.push(MaterialBinding {
            shared_index: find_or_add(shared, material),
            uv_set: first.map_or(0, |first| first.uv_set),
            uv_transform: first
                .and_then(|first| first.uv_transform)
                .unwrap_or(UvTransform::IDENTITY),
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

fn warn_of_other_coordinates(material: &str, document: &GltfDocument, findings: &mut Findings) {
    findings.warning(
        Code::LeftOut,
        &document.place,
        format!(
            "a texture of the material {} is left out, because it lies otherwise than the first",
            quoted(material)
        ),
        "give all textures of a material the same coordinates",
    );
}

/// The older way to describe a material, which overrules the usual one.
fn specular_glossiness(material: &Material) -> Option<&PbrSpecularGlossiness> {
    material
        .extensions
        .as_ref()?
        .pbr_specular_glossiness
        .as_ref()
}

/// Everything of a material but its textures.
fn untextured(written: &Material) -> ModelMaterial {
    let pbr = &written.pbr_metallic_roughness;
    let (color, metallic, roughness) = match specular_glossiness(written) {
        Some(older) => (older.diffuse_factor.0, 0.0, 1.0 - older.glossiness_factor.0),
        None => (
            pbr.base_color_factor.0,
            pbr.metallic_factor.0,
            pbr.roughness_factor.0,
        ),
    };
    let is_masked = written.alpha_mode == Valid(AlphaMode::Mask);
    ModelMaterial {
        name: written.name.clone().unwrap_or_default(),
        color,
        textures: Default::default(),
        is_unlit: written
            .extensions
            .as_ref()
            .is_some_and(|extensions| extensions.unlit.is_some()),
        metallic,
        roughness,
        emissive: written.emissive_factor.0,
        is_double_sided: written.double_sided,
        blends: written.alpha_mode == Valid(AlphaMode::Blend),
        alpha_cutoff: is_masked.then(|| written.alpha_cutoff.unwrap_or_default().0),
    }
}

fn sampled(picture: Arc<RgbaImage>, texture: &Texture, document: &GltfDocument) -> ModelTexture {
    let sampler = texture.sampler.and_then(|index| document.root.get(index));
    let wrap = |mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    ModelTexture {
        picture,
        is_pixelated: sampler
            .is_some_and(|sampler| sampler.mag_filter == Some(Valid(MagFilter::Nearest))),
        wraps: sampler.map_or([Wrap::Repeat; 2], |sampler| {
            [sampler.wrap_s, sampler.wrap_t].map(wrap)
        }),
    }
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
            UriTarget::Data(bytes) => files.shared_picture(&bytes),
            UriTarget::File(path) => {
                name = quoted(&path.to_string_lossy());
                files.picture(&path)
            }
        }
    } else if let Some(view) = image.buffer_view {
        let bytes = document.view_bytes(view)?;
        files.shared_picture(bytes)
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
