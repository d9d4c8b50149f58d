//! The models in a glTF file, each flattened to surfaces.
//!
//! It uses the crate's document types and none of its readers, which panic on an index or a length that is wrong.

mod data;
mod materials;

use data::Document;
use gltf::json::{
    self as schema, Index, Root,
    mesh::{Mode, Semantic},
    validation::Checked::Valid,
};
use materials::OwnMaterial;

use super::{Files, ImportedFile};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    tileset::{ModelMaterial, Surface, cross, dot, normal_of},
};

/// In one file, each counted as often as it is used.
const MAX_VERTICES: usize = 1 << 22;
const MAX_VISITS: usize = 1 << 16;
const UNDERSTOOD: [&str; 3] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_",
];

/// Columns of a transform.
type Matrix = [[f32; 4]; 4];
const IDENTITY: Matrix = [
    [1.0, 0.0, 0.0, 0.0],
    [0.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, 1.0, 0.0],
    [0.0, 0.0, 0.0, 1.0],
];

/// What is wrong with a file.
pub(super) enum Fault {
    Damaged(String),
    Unsupported(String),
    /// The limit, and what it counts.
    TooMany(usize, &'static str),
    Reported,
}

impl Fault {
    fn report(self, place: &Place, findings: &mut Findings) {
        let (code, problem, remedy) = match self {
            Self::Damaged(cause) => (
                Code::Unreadable,
                format!("is damaged: {cause}"),
                "export it again",
            ),
            Self::Unsupported(what) => (
                Code::Unsupported,
                format!("has {what}, which is not read"),
                "export it again without compression or shape keys",
            ),
            Self::TooMany(limit, what) => (
                Code::Limit,
                format!("is past the limit of {limit} {what}"),
                "use fewer or simpler models",
            ),
            Self::Reported => return,
        };
        findings.error(code, place, format!("this glTF file {problem}"), remedy);
    }
}

/// The pieces of a file by name: each node at the top of its scene, or all as one if it `is_one_piece`. Materials that are new are added.
pub(super) fn read(
    import: &ImportedFile,
    is_one_piece: bool,
    materials: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<(String, Vec<Surface>)>> {
    let place = import.place(files);
    let result = Document::open(import, files, findings).and_then(|document| {
        let own = materials::read(&document, materials, files, findings)?;
        Flattener {
            document: &document,
            materials: &own,
            vertices: 0,
            visits: 0,
        }
        .pieces(is_one_piece)
    });
    result.map_err(|fault| fault.report(&place, findings)).ok()
}

struct Flattener<'a> {
    document: &'a Document<'a>,
    materials: &'a [OwnMaterial],
    vertices: usize,
    visits: usize,
}

impl<'a> Flattener<'a> {
    fn pieces(&mut self, is_one_piece: bool) -> Result<Vec<(String, Vec<Surface>)>, Fault> {
        let root: &Root = &self.document.root;
        if let Some(name) = root
            .extensions_required
            .iter()
            .find(|name| !UNDERSTOOD.iter().any(|known| name.starts_with(known)))
        {
            return Err(Fault::Unsupported(format!(
                "the extension {}",
                quoted(name)
            )));
        }
        let scene = self
            .document
            .get(root.scene.unwrap_or(Index::new(0)), "scene")?;
        let (mut tops, mut around) = (&scene.nodes, IDENTITY);
        // Some programs wrap a whole kit in nodes that only turn it upright.
        while let ([only], false) = (&tops[..], is_one_piece)
            && let node = self.node(*only)?
            && let (None, Some(children)) = (node.mesh, &node.children)
        {
            (tops, around) = (children, product(around, matrix_of(node)));
        }
        let mut pieces = Vec::new();
        for &top in tops {
            let node = self.node(top)?;
            let mut placed = product(around, matrix_of(node));
            // That is only where the piece is laid out.
            if !is_one_piece || tops.len() == 1 {
                placed[3] = IDENTITY[3];
            }
            let (mut surfaces, mut waiting) = (Vec::new(), vec![(node, placed)]);
            while let Some((node, matrix)) = waiting.pop() {
                for primitive in node
                    .mesh
                    .map(|mesh| self.document.get(mesh, "mesh"))
                    .transpose()?
                    .iter()
                    .flat_map(|mesh| &mesh.primitives)
                {
                    surfaces.extend(self.surface(primitive, matrix)?);
                }
                for &child in node.children.iter().flatten() {
                    let child = self.node(child)?;
                    waiting.push((child, product(matrix, matrix_of(child))));
                }
            }
            let name = node
                .name
                .clone()
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| format!("node {}", top.value()));
            if !surfaces.is_empty() {
                pieces.push((name, surfaces));
            }
        }
        if is_one_piece && !pieces.is_empty() {
            pieces = vec![(
                String::new(),
                pieces
                    .into_iter()
                    .flat_map(|(_, surfaces)| surfaces)
                    .collect(),
            )];
        }
        Ok(pieces
            .into_iter()
            .map(|(name, surfaces)| (name, merged(surfaces)))
            .collect())
    }

    /// Visits are counted, since nodes may name each other in a circle, and many may share a mesh.
    fn visit(&mut self) -> Result<(), Fault> {
        self.visits += 1;
        if self.visits > MAX_VISITS {
            return Err(Fault::TooMany(
                MAX_VISITS,
                "nodes and parts of meshes in use",
            ));
        }
        Ok(())
    }

    fn node(&mut self, index: Index<schema::Node>) -> Result<&'a schema::Node, Fault> {
        self.visit()?;
        self.document.get(index, "node")
    }

    /// `None` for points and lines.
    fn surface(
        &mut self,
        primitive: &schema::mesh::Primitive,
        matrix: Matrix,
    ) -> Result<Option<Surface>, Fault> {
        self.visit()?;
        let attribute = |semantic| primitive.attributes.get(&Valid(semantic)).copied();
        let (
            Some(positions),
            Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)),
        ) = (attribute(Semantic::Positions), primitive.mode)
        else {
            return Ok(None);
        };
        let positions = self.document.vectors::<3>(positions)?;
        let order = match primitive.indices {
            Some(indices) => self.document.indices(indices)?,
            None => (0..positions.len() as u32).collect(),
        };
        self.vertices += positions.len().max(order.len() / 2);
        if self.vertices > MAX_VERTICES {
            return Err(Fault::TooMany(MAX_VERTICES, "vertices"));
        }
        let mut triangles = match mode {
            Mode::TriangleStrip => order
                .windows(3)
                .zip([false, true].into_iter().cycle())
                .map(|(each, is_odd)| {
                    if is_odd {
                        [each[1], each[0], each[2]]
                    } else {
                        [each[0], each[1], each[2]]
                    }
                })
                .collect(),
            Mode::TriangleFan => order
                .windows(2)
                .skip(1)
                .map(|each| [order[0], each[0], each[1]])
                .collect(),
            _ => order.as_chunks::<3>().0.to_vec(),
        };
        let axes = [0, 1, 2].map(|axis| [matrix[axis][0], matrix[axis][1], matrix[axis][2]]);
        // Normals follow the inverse transpose, which these are up to a factor.
        let cofactors = [
            cross(axes[1], axes[2]),
            cross(axes[2], axes[0]),
            cross(axes[0], axes[1]),
        ];
        let sign = dot(axes[0], cofactors[0]).signum();
        if sign < 0.0 {
            triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        let apply = |columns: [[f32; 3]; 3], vector: [f32; 3]| {
            [0, 1, 2].map(|row| dot([0, 1, 2].map(|column| columns[column][row]), vector))
        };
        let material = self
            .materials
            .get(
                primitive
                    .material
                    .map_or(0, |material| material.value() + 1),
            )
            .ok_or_else(|| Fault::Damaged("a mesh names a material that is not there".into()))?;
        let mut surface = Surface {
            material: material.number,
            positions: positions
                .into_iter()
                .map(|position| {
                    let turned = apply(axes, position);
                    [0, 1, 2].map(|row| turned[row] + matrix[3][row])
                })
                .collect(),
            normals: attribute(Semantic::Normals)
                .map_or(Ok(Vec::new()), |normals| {
                    self.document.vectors::<3>(normals)
                })?
                .into_iter()
                .map(|normal| unit(apply(cofactors, normal).map(|part| sign * part)))
                .collect(),
            uvs: attribute(Semantic::TexCoords(material.uv_set))
                .map_or(Ok(Vec::new()), |uvs| self.document.vectors::<2>(uvs))?
                .into_iter()
                .map(|uv| material.place(uv))
                .collect(),
            colors: attribute(Semantic::Colors(0))
                .map_or(Ok(Vec::new()), |colors| self.document.vectors::<4>(colors))?,
            indices: triangles.concat(),
        };
        let count = surface.positions.len();
        if surface.indices.iter().any(|&index| index as usize >= count)
            || [
                surface.normals.len(),
                surface.uvs.len(),
                surface.colors.len(),
            ]
            .iter()
            .any(|&own| own != 0 && own != count)
        {
            return Err(Fault::Damaged(
                "the lists of a mesh do not fit each other".into(),
            ));
        }
        if !surface
            .positions
            .iter()
            .flatten()
            .all(|along| along.abs() < 1e9)
        {
            return Err(Fault::Damaged("a vertex has no finite place".into()));
        }
        if surface.normals.is_empty() {
            surface = with_flat_normals(&surface);
        }
        Ok(Some(surface).filter(|surface| !surface.indices.is_empty()))
    }
}

fn matrix_of(node: &schema::Node) -> Matrix {
    if let Some(matrix) = node.matrix {
        return [0, 1, 2, 3].map(|column| matrix.as_chunks::<4>().0[column]);
    }
    gltf::scene::Transform::Decomposed {
        translation: node.translation.unwrap_or([0.0; 3]),
        rotation: node.rotation.unwrap_or_default().0,
        scale: node.scale.unwrap_or([1.0; 3]),
    }
    .matrix()
}

fn product(outer: Matrix, inner: Matrix) -> Matrix {
    inner.map(|column| {
        [0, 1, 2, 3].map(|row| (0..4).map(|each| outer[each][row] * column[each]).sum())
    })
}

fn unit(vector: [f32; 3]) -> [f32; 3] {
    let length = dot(vector, vector).sqrt();
    if length.is_normal() {
        vector.map(|part| part / length)
    } else {
        [0.0, 1.0, 0.0]
    }
}

fn with_flat_normals(surface: &Surface) -> Surface {
    fn spread<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
        indices
            .iter()
            .filter_map(|&index| values.get(index as usize).copied())
            .collect()
    }
    let Surface {
        material,
        positions,
        uvs,
        colors,
        indices,
        ..
    } = surface;
    Surface {
        material: *material,
        positions: spread(positions, indices),
        uvs: spread(uvs, indices),
        colors: spread(colors, indices),
        normals: surface
            .triangles()
            .flat_map(|triangle| [unit(normal_of(triangle)); 3])
            .collect(),
        indices: (0..indices.len() as u32).collect(),
    }
}

/// Each surface is an entity in each cell, so those of one material become one.
fn merged(mut surfaces: Vec<Surface>) -> Vec<Surface> {
    let kind = |surface: &Surface| {
        (
            surface.material,
            surface.uvs.is_empty(),
            surface.colors.is_empty(),
        )
    };
    surfaces.sort_by_key(kind);
    surfaces.dedup_by(|next, all| {
        let is_alike = kind(next) == kind(all);
        if is_alike {
            all.indices.extend(
                next.indices
                    .iter()
                    .map(|index| index + all.positions.len() as u32),
            );
            all.positions.append(&mut next.positions);
            all.normals.append(&mut next.normals);
            all.uvs.append(&mut next.uvs);
            all.colors.append(&mut next.colors);
        }
        is_alike
    });
    surfaces
}
