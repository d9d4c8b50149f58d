//! The 3D models of tiles. They have the axes of glTF and Bevy: x is east, y up and z south.

use std::sync::Arc;

use image::RgbaImage;

#[derive(Clone, Debug)]
pub(crate) struct Models {
    /// The width and the height of a cell, in the models' units.
    pub cell: (f32, f32),
    /// Where the middle of a cell's floor was in the models' files. Here it is their origin.
    pub origin: [f32; 3],
    pub shapes: Vec<ModelShape>,
    pub materials: Vec<ModelMaterial>,
    /// Whether each tile is a cube of its colour.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only meshes are drawn in space")
    )]
    pub are_voxels: bool,
}

/// The model of one tile.
#[derive(Clone, Debug)]
pub(crate) struct ModelShape {
    /// As a tile's `model` names it.
    pub source: String,
    pub surfaces: Vec<Surface>,
}

/// Triangles of one material. They are counter-clockwise from the front.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surface {
    pub material: usize,
    pub positions: Vec<[f32; 3]>,
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only meshes are drawn in space")
    )]
    pub normals: Vec<[f32; 3]>,
    /// These two may be empty. Colours are linear.
    pub uvs: Vec<[f32; 2]>,
    pub colors: Vec<[f32; 4]>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ModelMaterial {
    pub name: String,
    /// Linear, as is `emissive`.
    pub color: [f32; 4],
    pub texture: Option<Arc<RgbaImage>>,
    /// Whether the texture shows its pixels as squares.
    pub is_pixelated: bool,
    pub metallic: f32,
    pub roughness: f32,
    pub emissive: [f32; 3],
    pub is_double_sided: bool,
    /// With neither, it is opaque.
    pub blends: bool,
    pub alpha_cutoff: Option<f32>,
}

impl Default for ModelMaterial {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: [1.0; 4],
            texture: None,
            is_pixelated: false,
            metallic: 0.0,
            roughness: 1.0,
            emissive: [0.0; 3],
            is_double_sided: false,
            blends: false,
            alpha_cutoff: None,
        }
    }
}

impl Models {
    pub fn new(cell: (f32, f32), origin: [f32; 3]) -> Self {
        Self {
            cell,
            origin,
            shapes: Vec::new(),
            materials: Vec::new(),
            are_voxels: false,
        }
    }

    pub fn voxels() -> Self {
        Self {
            are_voxels: true,
            materials: vec![ModelMaterial::default()],
            ..Self::new((1.0, 1.0), [0.0; 3])
        }
    }

    /// Takes a shape as it lay in its file, and gives its number.
    pub fn add(&mut self, mut shape: ModelShape) -> usize {
        for position in shape
            .surfaces
            .iter_mut()
            .flat_map(|surface| &mut surface.positions)
        {
            *position = [0, 1, 2].map(|axis| position[axis] - self.origin[axis]);
        }
        self.shapes.push(shape);
        self.shapes.len() - 1
    }

    /// The mean colour of what a shape shows from above, for where it cannot be drawn itself.
    pub fn color_of(&self, shape: usize) -> [u8; 4] {
        let (mut sums, mut all) = ([0.0; 3], 0.0);
        for surface in &self.shapes[shape].surfaces {
            let material = &self.materials[surface.material];
            for (corners, triangle) in surface.triangles().zip(surface.indices.chunks(3)) {
                let (area, first) = (
                    normal_of(corners)[1].max(0.0) + f32::MIN_POSITIVE,
                    triangle[0] as usize,
                );
                let texel = material
                    .texture
                    .as_ref()
                    .zip(surface.uvs.get(first))
                    .map_or([255; 4], |(texture, uv)| {
                        let place = |along: f32, size: u32| {
                            ((along.rem_euclid(1.0) * size as f32) as u32).min(size - 1)
                        };
                        texture
                            .get_pixel(
                                place(uv[0], texture.width()),
                                place(uv[1], texture.height()),
                            )
                            .0
                    });
                for (channel, sum) in sums.iter_mut().enumerate() {
                    *sum += area
                        * material.color[channel]
                        * linear(texel[channel])
                        * surface
                            .colors
                            .get(first)
                            .map_or(1.0, |color| color[channel]);
                }
                all += area;
            }
        }
        let [red, green, blue] = sums.map(|sum| {
            (0..255)
                .find(|&value| linear(value) >= sum / all)
                .unwrap_or(255)
        });
        [red, green, blue, 255]
    }
}

impl Surface {
    pub fn triangles(&self) -> impl Iterator<Item = [[f32; 3]; 3]> {
        self.indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }
}

/// It is twice as long as the triangle is large.
pub(crate) fn normal_of([a, b, c]: [[f32; 3]; 3]) -> [f32; 3] {
    cross(
        [0, 1, 2].map(|axis| b[axis] - a[axis]),
        [0, 1, 2].map(|axis| c[axis] - a[axis]),
    )
}

pub(crate) fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

pub(crate) fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// From a channel in sRGB.
pub(crate) fn linear(channel: u8) -> f32 {
    let value = f32::from(channel) / 255.0;
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}
