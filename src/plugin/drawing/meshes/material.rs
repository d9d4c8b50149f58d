//! A mesh of pictures, and the material that plays their animations.

use bevy::{
    asset::{AssetPath, RenderAssetUsages, embedded_asset, embedded_path},
    camera::primitives::Aabb,
    mesh::{
        Indices, MeshVertexAttribute, MeshVertexBufferLayoutRef, PrimitiveTopology, VertexFormat,
    },
    prelude::*,
    render::render_resource::{
        AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError,
    },
    shader::ShaderRef,
    sprite_render::{AlphaMode2d, Material2d, Material2dKey, Material2dPlugin, SpriteRenderPlugin},
};

use super::packing::Slot;
use crate::tileset::Drawn;

/// The corner and the size of a picture's first frame, in pixels of the texture.
const SLOT: MeshVertexAttribute =
    MeshVertexAttribute::new("WfcSlot", 0x5746_4301, VertexFormat::Float32x4);
/// The number of frames, how many play in a second, and how many lie in a row.
const ANIMATION: MeshVertexAttribute =
    MeshVertexAttribute::new("WfcAnimation", 0x5746_4302, VertexFormat::Float32x3);

pub(super) fn plugin(app: &mut App) {
    if app.is_plugin_added::<SpriteRenderPlugin>() {
        embedded_asset!(app, "pictures.wgsl");
        app.add_plugins(Material2dPlugin::<PictureMaterial>::default());
    } else {
        app.init_resource::<Assets<PictureMaterial>>()
            .init_resource::<Assets<Mesh>>();
    }
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
pub(super) struct PictureMaterial {
    #[texture(0)]
    #[sampler(1)]
    pub texture: Handle<Image>,
}

impl Material2d for PictureMaterial {
    fn vertex_shader() -> ShaderRef {
        AssetPath::from_path_buf(embedded_path!("pictures.wgsl"))
            .with_source("embedded")
            .into()
    }

    fn fragment_shader() -> ShaderRef {
        Self::vertex_shader()
    }

    fn alpha_mode(&self) -> AlphaMode2d {
        AlphaMode2d::Blend
    }

    fn specialize(
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: Material2dKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let attributes = [
            Mesh::ATTRIBUTE_POSITION,
            Mesh::ATTRIBUTE_UV_0,
            Mesh::ATTRIBUTE_COLOR,
            SLOT,
            ANIMATION,
        ];
        let locations = Vec::from_iter(
            attributes
                .iter()
                .zip(0..)
                .map(|(attribute, location)| attribute.at_shader_location(location)),
        );
        descriptor.vertex.buffers = vec![layout.0.get_layout(&locations)?];
        Ok(())
    }
}

/// Pictures in the order in which they are drawn.
#[derive(Default)]
pub(super) struct Quads {
    positions: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colors: Vec<[f32; 4]>,
    slots: Vec<[f32; 4]>,
    animations: Vec<[f32; 3]>,
}

impl Quads {
    /// From the top left of the picture.
    pub fn add(&mut self, corner: Vec2, size: Vec2, drawn: Drawn, slot: Slot, tint: [f32; 4]) {
        let [swaps, flips_across, flips_down] = drawn.placing.pose.flips();
        for point in [Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::X] {
            self.positions
                .push((corner + point * size * Vec2::new(1.0, -1.0)).extend(0.0));
            let uv = Vec2::select(BVec2::new(flips_across, flips_down), 1.0 - point, point);
            self.uvs.push(if swaps { uv.yx() } else { uv });
        }
        let color = match (drawn.look.tint, tint) {
            ([255, 255, 255, 255], [1.0, 1.0, 1.0, opacity]) => [1.0, 1.0, 1.0, opacity],
            (own, _) => LinearRgba::from(Srgba::from_f32_array(
                [0, 1, 2, 3].map(|channel| f32::from(own[channel]) / 255.0 * tint[channel]),
            ))
            .to_f32_array(),
        };
        self.colors.extend([color; 4]);
        self.slots.extend(
            [[slot.corner.x, slot.corner.y, slot.size.x, slot.size.y].map(|pixels| pixels as f32);
                4],
        );
        self.animations.extend(
            [[
                drawn.look.frames as f32,
                drawn.look.fps,
                slot.columns as f32,
            ]; 4],
        );
    }

    pub fn finish(self) -> (Mesh, Aabb) {
        let bounds = Aabb::enclosing(&self.positions).unwrap_or_default();
        let firsts = (0..self.positions.len() as u32).step_by(4);
        let indices = firsts.flat_map(|first| [0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        let mesh = Mesh::new(
            PrimitiveTopology::TriangleList,
            RenderAssetUsages::RENDER_WORLD,
        )
        .with_inserted_indices(Indices::U32(indices.collect()))
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.uvs)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colors)
        .with_inserted_attribute(SLOT, self.slots)
        .with_inserted_attribute(ANIMATION, self.animations);
        (mesh, bounds)
    }
}
