//! A tileset's models as Bevy's meshes and materials.

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor},
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::render_resource::Face,
};

use crate::{
    plugin::drawing::to_image,
    tileset::{ModelMaterial, Models, Surface},
};

/// On a world in 3D: what it is drawn with.
#[derive(Component)]
pub(super) struct ModelArt {
    /// For each surface of each shape, its mesh, the mirror image of that, and its material.
    shapes: Vec<Vec<([Handle<Mesh>; 2], usize)>>,
    materials: Vec<Handle<StandardMaterial>>,
    cell: (f32, f32),
    are_voxels: bool,
}

impl ModelArt {
    /// `None` in an app that cannot draw in 3D.
    pub fn new(models: &Models, ecs: &mut World) -> Option<Self> {
        let materials = models
            .materials
            .iter()
            .map(|material| {
                let material = standard(material, &mut *ecs.get_resource_mut::<Assets<Image>>()?);
                Some(
                    ecs.get_resource_mut::<Assets<StandardMaterial>>()?
                        .add(material),
                )
            })
            .collect::<Option<_>>()?;
        let mut meshes = ecs.get_resource_mut::<Assets<Mesh>>()?;
        let mut add = |surface: &Surface| {
            (
                [false, true].map(|is_mirrored| meshes.add(mesh_of(surface, is_mirrored))),
                surface.material,
            )
        };
        let shapes = models
            .shapes
            .iter()
            .map(|shape| shape.surfaces.iter().map(&mut add).collect())
            .collect();
        Some(Self {
            shapes,
            materials,
            cell: models.cell,
            are_voxels: models.are_voxels,
        })
    }

    pub fn are_voxels(&self) -> bool {
        self.are_voxels
    }

    pub fn plain_material(&self) -> Option<MeshMaterial3d<StandardMaterial>> {
        self.materials.first().cloned().map(MeshMaterial3d)
    }

    pub fn surfaces(
        &self,
        shape: usize,
        is_mirrored: bool,
    ) -> impl Iterator<Item = (Mesh3d, MeshMaterial3d<StandardMaterial>)> {
        let surfaces = self.shapes.get(shape).into_iter().flatten();
        surfaces.map(move |(meshes, material)| {
            (
                Mesh3d(meshes[usize::from(is_mirrored)].clone()),
                MeshMaterial3d(self.materials[*material].clone()),
            )
        })
    }

    /// What fits a model into a cell with these axes, before it is turned.
    pub fn scale(&self, axes: Mat3, is_quarter_turned: bool) -> Vec3 {
        let scale = Vec3::new(
            axes.x_axis.length() / self.cell.0,
            axes.z_axis.length() / self.cell.1,
            axes.y_axis.length() / self.cell.0,
        );
        if is_quarter_turned {
            scale.zyx()
        } else {
            scale
        }
    }
}

pub(super) fn mesh_of(surface: &Surface, is_mirrored: bool) -> Mesh {
    let vectors = |own: &[[f32; 3]]| {
        Vec::from_iter(
            own.iter()
                .map(|&[x, y, z]| [if is_mirrored { -x } else { x }, y, z]),
        )
    };
    let mut indices = surface.indices.clone();
    if is_mirrored {
        indices.reverse();
    }
    let mut mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_indices(Indices::U32(indices))
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vectors(&surface.positions))
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vectors(&surface.normals));
    if !surface.uvs.is_empty() {
        mesh.insert_attribute(Mesh::ATTRIBUTE_UV_0, surface.uvs.clone());
    }
    if !surface.colors.is_empty() {
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, surface.colors.clone());
    }
    mesh
}

fn standard(material: &ModelMaterial, images: &mut Assets<Image>) -> StandardMaterial {
    let texture = material.texture.as_deref().map(|picture| {
        let mut sampler = if material.is_pixelated {
            ImageSamplerDescriptor::nearest()
        } else {
            ImageSamplerDescriptor::linear()
        };
        sampler.set_address_mode(ImageAddressMode::Repeat);
        images.add(Image {
            sampler: ImageSampler::Descriptor(sampler),
            ..to_image(picture.clone())
        })
    });
    StandardMaterial {
        base_color: LinearRgba::from_f32_array(material.color).into(),
        base_color_texture: texture,
        metallic: material.metallic,
        perceptual_roughness: material.roughness,
        emissive: LinearRgba::from_f32_array_no_alpha(material.emissive),
        double_sided: material.is_double_sided,
        cull_mode: (!material.is_double_sided).then_some(Face::Back),
        alpha_mode: if material.blends {
            AlphaMode::Blend
        } else {
            material
                .alpha_cutoff
                .map_or(AlphaMode::Opaque, AlphaMode::Mask)
        },
        ..default()
    }
}
