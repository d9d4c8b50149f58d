//! Turns a glTF *primitive*, the part of a mesh that has one material, into a [`Surface`].
//!
//! The rest of the crate indexes a surface's lists without checking. So a surface that leaves here
//! has a normal for each vertex, no index past its vertices, and only finite positions.

use glam::{Mat3, Mat4, Vec2, Vec3};
use gltf::json::{
    mesh::{Mode, Primitive, Semantic},
    validation::Checked::Valid,
};

use super::{GltfDocument, GltfError, materials::MaterialBindings};
use crate::tileset::Surface;

/// Every coordinate must be smaller than this, so that products of three stay finite.
pub(super) const MAX_COORDINATE: f32 = 1e9;

/// A primitive of triangles, of which enough has been read to know its size.
pub(super) struct TrianglePrimitive<'a> {
    document: &'a GltfDocument<'a>,
    primitive: &'a Primitive,
    /// Whether `order` is a list, a strip or a fan of triangles.
    mode: Mode,
    /// In the space of the mesh.
    positions: Vec<[f32; 3]>,
    /// Indices into `positions`, which have not been checked yet.
    order: Vec<u32>,
}

impl<'a> TrianglePrimitive<'a> {
    /// Returns `None` for a primitive of points or lines, and for one without positions.
    pub fn read(
        document: &'a GltfDocument,
        primitive: &'a Primitive,
    ) -> Result<Option<Self>, GltfError> {
        let Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) =
            primitive.mode
        else {
            return Ok(None);
        };
        let Some(&accessor) = primitive.attributes.get(&Valid(Semantic::Positions)) else {
            return Ok(None);
        };
        let positions = document.vectors(accessor)?;
        let order = match primitive.indices {
            Some(indices) => document.indices(indices)?,
            None => (0..positions.len() as u32).collect(),
        };
        Ok(Some(Self {
            document,
            primitive,
            mode,
            positions,
            order,
        }))
    }

    /// What the primitive counts against the limit on vertices. A few vertices can have any number
    /// of triangles, so two indices count as a vertex if that gives more.
    pub fn cost_in_vertices(&self) -> usize {
        self.positions.len().max(self.order.len() / 2)
    }

    /// Reads the rest of the primitive, and applies `transform` to it.
    pub fn into_surface(
        self,
        transform: Mat4,
        materials: &MaterialBindings,
    ) -> Result<Surface, GltfError> {
        let material = materials.get(self.primitive.material)?;
        let normals = self.attribute(Semantic::Normals)?;
        let uvs = self.attribute(Semantic::TexCoords(material.uv_set))?;
        let colors = self.attribute(Semantic::Colors(0))?;

        // `Mat4::transform_point3` may assert that the matrix is affine, which no file guarantees.
        let linear = Mat3::from_mat4(transform);
        let translation = transform.w_axis.truncate();
        // Normals follow the inverse transpose. That is the matrix of cofactors divided by the
        // determinant, of which only the sign matters to a direction.
        let cofactors = Mat3::from_cols(
            linear.y_axis.cross(linear.z_axis),
            linear.z_axis.cross(linear.x_axis),
            linear.x_axis.cross(linear.y_axis),
        );
        let handedness = linear.x_axis.dot(cofactors.x_axis).signum();
        let move_position = |position| (linear * Vec3::from(position) + translation).into();
        let move_normal = |normal| unit_or_up(handedness * (cofactors * Vec3::from(normal)));
        let move_uv = |uv| material.uv_transform.apply(Vec2::from(uv)).into();

        let mut triangles = self.triangles();
        // A mirroring transform would turn the triangles' fronts to the back.
        if handedness < 0.0 {
            for triangle in &mut triangles {
                triangle.reverse();
            }
        }
        let surface = Surface {
            material: material.shared_index,
            positions: self.positions.into_iter().map(move_position).collect(),
            normals: normals.into_iter().map(move_normal).collect(),
            uvs: uvs.into_iter().map(move_uv).collect(),
            colors,
            indices: triangles.into_flattened(),
        };
        check(&surface)?;
        if surface.normals.is_empty() {
            return Ok(with_flat_normals(&surface));
        }
        Ok(surface)
    }

    /// One kind of vertex data. The list is empty if the primitive lacks that kind.
    fn attribute<const N: usize>(&self, semantic: Semantic) -> Result<Vec<[f32; N]>, GltfError> {
        match self.primitive.attributes.get(&Valid(semantic)) {
            Some(&accessor) => self.document.vectors(accessor),
            None => Ok(Vec::new()),
        }
    }

    /// The indices of each triangle's corners, counter-clockwise from the front.
    fn triangles(&self) -> Vec<[u32; 3]> {
        let order = &self.order;
        match self.mode {
            Mode::TriangleStrip => {
                let mut triangles = Vec::from_iter(order.array_windows().copied());
                // Every second triangle of a strip runs the other way round.
                for triangle in triangles.iter_mut().skip(1).step_by(2) {
                    triangle.swap(0, 1);
                }
                triangles
            }
            Mode::TriangleFan => {
                let rim = order.array_windows().skip(1);
                rim.map(|&[from, to]| [order[0], from, to]).collect()
            }
            _ => order.as_chunks().0.to_vec(),
        }
    }
}

/// Refuses a surface whose lists do not fit each other, or that has a position which is not finite.
fn check(surface: &Surface) -> Result<(), GltfError> {
    let vertices = surface.positions.len();
    let is_vertex = |&index: &u32| (index as usize) < vertices;
    let is_absent_or_whole = |length: usize| length == 0 || length == vertices;
    let lists_fit = surface.indices.iter().all(is_vertex)
        && is_absent_or_whole(surface.normals.len())
        && is_absent_or_whole(surface.uvs.len())
        && is_absent_or_whole(surface.colors.len());
    if !lists_fit {
        return Err(GltfError::damaged(
            "the lists of a mesh do not fit each other",
        ));
    }
    let mut coordinates = surface.positions.iter().flatten();
    if !coordinates.all(|coordinate| coordinate.abs() < MAX_COORDINATE) {
        return Err(GltfError::damaged("a vertex has no finite place"));
    }
    Ok(())
}

/// A normal of length 1. A vector without a usable length gives the normal that points up.
fn unit_or_up(vector: Vec3) -> [f32; 3] {
    let length = vector.length();
    if length.is_normal() {
        (vector / length).into()
    } else {
        Vec3::Y.into()
    }
}

/// Gives a surface the flat shading that glTF asks for when a mesh has no normals. Each triangle
/// gets three vertices of its own, since triangles that share a corner differ in their normals.
fn with_flat_normals(surface: &Surface) -> Surface {
    /// The value at each index. An empty list stays empty.
    fn per_corner<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
        let value_at = |&index: &u32| values.get(index as usize).copied();
        indices.iter().filter_map(value_at).collect()
    }

    let indices = &surface.indices;
    let normals = surface
        .triangles()
        .flat_map(|triangle| [unit_or_up(triangle.scaled_normal()); 3]);
    Surface {
        material: surface.material,
        positions: per_corner(&surface.positions, indices),
        normals: normals.collect(),
        uvs: per_corner(&surface.uvs, indices),
        colors: per_corner(&surface.colors, indices),
        indices: (0..indices.len() as u32).collect(),
    }
}
