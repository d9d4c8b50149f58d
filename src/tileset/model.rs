//! The 3D models of tiles, as plain lists of triangles that need no engine.
//!
//! The core reads models to find a kit's sockets and to write `.glb` files, and the plugin turns
//! them into Bevy's meshes. They have the axes of glTF and Bevy: x is east, y is up and z is south.
//! Vertex data is kept in arrays, which is the form that both a file and a GPU take, and is turned
//! into vectors for arithmetic.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;

/// All models of one tileset.
#[derive(Clone, Debug)]
pub(crate) struct Models {
    /// The width and the height of a cell, in the models' units.
    pub cell: (f32, f32),
    /// Where the middle of a cell's floor is in the models' files. The `shapes` have been moved so
    /// that this point is their origin.
    pub origin: Vec3,
    pub shapes: Vec<ModelShape>,
    pub materials: Vec<ModelMaterial>,
    /// Whether each tile is a cube of its colour. There are no shapes then.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only meshes are drawn in space")
    )]
    pub are_voxels: bool,
}

/// The model of one tile.
#[derive(Clone, Debug)]
pub(crate) struct ModelShape {
    /// Where the shape came from, as a tile's field `model` says it: `kit.glb#wall` or `wall.glb`.
    pub source: String,
    pub surfaces: Vec<Surface>,
}

/// The triangles of a model that have one material.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surface {
    /// An index into the materials of the [`Models`].
    pub material: usize,
    /// The position of each vertex.
    pub positions: Vec<[f32; 3]>,
    /// The normal of each vertex.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "only meshes are drawn in space")
    )]
    pub normals: Vec<[f32; 3]>,
    /// The texture coordinates of each vertex, or none at all.
    pub uvs: Vec<[f32; 2]>,
    /// The linear RGBA colour of each vertex, or none at all.
    pub colors: Vec<[f32; 4]>,
    /// Three vertices for each triangle, counter-clockwise as seen from its front.
    pub indices: Vec<u32>,
}

/// One triangle of a [`Surface`].
#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    /// Counter-clockwise as seen from the front.
    pub corners: [Vec3; 3],
}

/// The parts of a glTF material that are drawn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ModelMaterial {
    pub name: String,
    /// The base colour in linear RGBA. The texture and the vertex colours multiply it.
    pub color: [f32; 4],
    pub texture: Option<Arc<RgbaImage>>,
    /// Whether the texture shows its pixels as squares, without smoothing.
    pub is_pixelated: bool,
    /// From 0 to 1, as is `roughness`.
    pub metallic: f32,
    pub roughness: f32,
    /// The light that the material gives off, in linear RGB.
    pub emissive: [f32; 3],
    pub is_double_sided: bool,
    /// Whether alpha blends the material with what is behind it.
    pub blends: bool,
    /// The alpha below which nothing is drawn. Without this or `blends`, the material is opaque.
    pub alpha_cutoff: Option<f32>,
}

/// Matt white, so that vertex colours show as they are.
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
    /// Models with no shapes and no materials yet.
    pub fn new(cell: (f32, f32), origin: impl Into<Vec3>) -> Self {
        Self {
            cell,
            origin: origin.into(),
            shapes: Vec::new(),
            materials: Vec::new(),
            are_voxels: false,
        }
    }

    /// The models of a world of voxels, whose cells are cubes of side 1.
    pub fn voxels() -> Self {
        Self {
            are_voxels: true,
            materials: vec![ModelMaterial::default()],
            ..Self::new((1.0, 1.0), Vec3::ZERO)
        }
    }

    /// Takes a shape with the positions of its file, moves it to the origin, and returns its index.
    pub fn add(&mut self, mut shape: ModelShape) -> usize {
        for surface in &mut shape.surfaces {
            for position in &mut surface.positions {
                *position = (Vec3::from(*position) - self.origin).into();
            }
        }
        self.shapes.push(shape);
        self.shapes.len() - 1
    }

    /// The mean colour that a shape shows from above, in sRGB. It stands for the shape wherever a
    /// world is drawn flat.
    ///
    /// Each triangle has the colour of its first corner, and counts by the area that it covers from
    /// above, even if another hides it.
    pub fn color_of(&self, shape: usize) -> [u8; 4] {
        let mut weighted_sum = Vec3::ZERO;
        let mut total_area = 0.0;
        for surface in &self.shapes[shape].surfaces {
            let material = &self.materials[surface.material];
            let base_color = Vec3::from_slice(&material.color);
            for (triangle, vertices) in surface.triangles().zip(surface.indices.chunks(3)) {
                // Every triangle counts a little, so a shape of walls alone has a colour too.
                let area = triangle.scaled_normal().y.max(0.0) + f32::MIN_POSITIVE;
                let vertex = vertices[0] as usize;
                let texture_color = material.texture_color(surface.uvs.get(vertex));
                let vertex_color = match surface.colors.get(vertex) {
                    Some(color) => Vec3::from_slice(color),
                    None => Vec3::ONE,
                };
                weighted_sum += area * base_color * texture_color * vertex_color;
                total_area += area;
            }
        }
        let mean = weighted_sum / total_area;
        let [red, green, blue] = mean.to_array().map(linear_to_srgb);
        [red, green, blue, 255]
    }
}

impl ModelMaterial {
    /// The linear colour of the texture's pixel at `uv`, where the texture repeats. It is white if
    /// there is no texture or no coordinate.
    fn texture_color(&self, uv: Option<&[f32; 2]>) -> Vec3 {
        let Some((texture, &[u, v])) = self.texture.as_ref().zip(uv) else {
            return Vec3::ONE;
        };
        let pixel_along = |coordinate: f32, size: u32| {
            ((coordinate.rem_euclid(1.0) * size as f32) as u32).min(size - 1)
        };
        let x = pixel_along(u, texture.width());
        let y = pixel_along(v, texture.height());
        Vec3::from_slice(&texture.get_pixel(x, y).0.map(srgb_to_linear))
    }
}

impl Surface {
    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        let (triangles, _) = self.indices.as_chunks::<3>();
        triangles.iter().map(|vertices| Triangle {
            corners: vertices.map(|vertex| self.positions[vertex as usize].into()),
        })
    }
}

impl Triangle {
    /// The vector that points out of the triangle's front, with twice its area as its length.
    pub fn scaled_normal(self) -> Vec3 {
        let [a, b, c] = self.corners;
        (b - a).cross(c - a)
    }
}

/// Turns one channel of an sRGB colour into a linear value from 0 to 1.
pub(super) fn srgb_to_linear(channel: u8) -> f32 {
    let value = f32::from(channel) / 255.0;
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

/// The darkest sRGB channel that is at least as bright as a linear value.
fn linear_to_srgb(value: f32) -> u8 {
    (0..255)
        .find(|&channel| srgb_to_linear(channel) >= value)
        .unwrap_or(255)
}
