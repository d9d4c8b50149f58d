//! Walks the tree of nodes in a glTF scene, and gathers the surfaces of each piece.
//!
//! An artist lays the pieces of a kit out side by side. Where a piece lies in the scene says
//! nothing about its tile, so the translation of its top node is dropped. Its rotation and scale
//! are kept, as are the whole transforms of the nodes below it.

use glam::{Mat4, Vec4};
use gltf::json::{Index, Node, mesh::Primitive};

use super::{
    GltfDocument, GltfError, GltfPiece, PieceSplit, materials::MaterialBindings,
    primitive::TrianglePrimitive,
};
use crate::tileset::Surface;

/// The most vertices in one file. A mesh counts as often as nodes use it.
const MAX_VERTICES: usize = 1 << 22;
/// The most nodes and primitives that are visited in one file. Nodes may name each other in a
/// circle, and many may share a mesh, so the size of the file does not bound the walk.
const MAX_VISITS: usize = 1 << 16;

/// The pieces of the file's default scene, in the order of their nodes.
pub(super) fn pieces(
    document: &GltfDocument,
    materials: &MaterialBindings,
    split: PieceSplit,
) -> Result<Vec<GltfPiece>, GltfError> {
    let scene = document.get(document.root.scene.unwrap_or(Index::new(0)), "scene")?;
    let mut walk = NodeWalk {
        document,
        materials,
        vertices: 0,
        visits: 0,
    };
    let mut pieces = match split {
        PieceSplit::ByNode => walk.piece_per_node(&scene.nodes)?,
        PieceSplit::WholeFile => vec![walk.single_piece(&scene.nodes)?],
    };
    pieces.retain(|piece| !piece.surfaces.is_empty());
    for piece in &mut pieces {
        merge_alike(&mut piece.surfaces);
    }
    Ok(pieces)
}

/// A walk over one file, with what it has used of the limits.
struct NodeWalk<'a> {
    document: &'a GltfDocument<'a>,
    materials: &'a MaterialBindings,
    vertices: usize,
    visits: usize,
}

impl<'a> NodeWalk<'a> {
    /// Makes a piece of each of a scene's top nodes.
    fn piece_per_node(&mut self, mut tops: &'a [Index<Node>]) -> Result<Vec<GltfPiece>, GltfError> {
        // Some programs wrap a whole kit in nodes that only turn it upright. The pieces are then
        // the children of the innermost wrapper.
        let mut wrappers = Mat4::IDENTITY;
        while let [only] = tops {
            let node = self.visit_node(*only)?;
            match &node.children {
                Some(children) if node.mesh.is_none() => tops = children,
                _ => break,
            }
            wrappers *= local_transform(node);
        }
        let mut pieces = Vec::new();
        for &top in tops {
            let node = self.visit_node(top)?;
            let transform = without_translation(wrappers * local_transform(node));
            let node_name = match &node.name {
                Some(name) if !name.is_empty() => name.clone(),
                _ => format!("node {top}"),
            };
            pieces.push(GltfPiece {
                node_name,
                surfaces: self.surfaces_under(node, transform)?,
            });
        }
        Ok(pieces)
    }

    /// Makes one piece of all of a scene's top nodes.
    fn single_piece(&mut self, tops: &[Index<Node>]) -> Result<GltfPiece, GltfError> {
        let mut surfaces = Vec::new();
        for &top in tops {
            let node = self.visit_node(top)?;
            let mut transform = local_transform(node);
            // Several nodes are parts of the piece, and must keep their places in it.
            if tops.len() == 1 {
                transform = without_translation(transform);
            }
            surfaces.extend(self.surfaces_under(node, transform)?);
        }
        Ok(GltfPiece {
            node_name: String::new(),
            surfaces,
        })
    }

    /// The surfaces of `top` and of all nodes below it. `transform` takes the place of the top
    /// node's own.
    fn surfaces_under(
        &mut self,
        top: &'a Node,
        transform: Mat4,
    ) -> Result<Vec<Surface>, GltfError> {
        let mut surfaces = Vec::new();
        let mut waiting = vec![(top, transform)];
        while let Some((node, transform)) = waiting.pop() {
            if let Some(mesh) = node.mesh {
                for primitive in &self.document.get(mesh, "mesh")?.primitives {
                    surfaces.extend(self.visit_primitive(primitive, transform)?);
                }
            }
            for &child in node.children.iter().flatten() {
                let child = self.visit_node(child)?;
                waiting.push((child, transform * local_transform(child)));
            }
        }
        Ok(surfaces)
    }

    fn visit_node(&mut self, index: Index<Node>) -> Result<&'a Node, GltfError> {
        self.count_visit()?;
        self.document.get(index, "node")
    }

    /// The surface of a primitive, or `None` if it has no triangles.
    fn visit_primitive(
        &mut self,
        primitive: &Primitive,
        transform: Mat4,
    ) -> Result<Option<Surface>, GltfError> {
        self.count_visit()?;
        let Some(primitive) = TrianglePrimitive::read(self.document, primitive)? else {
            return Ok(None);
        };
        self.vertices += primitive.cost_in_vertices();
        if self.vertices > MAX_VERTICES {
            return Err(GltfError::TooMany {
                limit: MAX_VERTICES,
                what: "vertices",
            });
        }
        let surface = primitive.into_surface(transform, self.materials)?;
        Ok((!surface.indices.is_empty()).then_some(surface))
    }

    fn count_visit(&mut self) -> Result<(), GltfError> {
        self.visits += 1;
        if self.visits > MAX_VISITS {
            return Err(GltfError::TooMany {
                limit: MAX_VISITS,
                what: "nodes and parts of meshes in use",
            });
        }
        Ok(())
    }
}

/// The transform from a node's space to its parent's.
fn local_transform(node: &Node) -> Mat4 {
    if let Some(columns) = &node.matrix {
        return Mat4::from_cols_array(columns);
    }
    // `Mat4::from_scale_rotation_translation` rounds otherwise, which could change a kit's sockets.
    // If a game turns glam's assertions on, it also panics on a rotation that is not normalized.
    let transform = gltf::scene::Transform::Decomposed {
        translation: node.translation.unwrap_or([0.0; 3]),
        rotation: node.rotation.unwrap_or_default().0,
        scale: node.scale.unwrap_or([1.0; 3]),
    };
    Mat4::from_cols_array_2d(&transform.matrix())
}

fn without_translation(mut transform: Mat4) -> Mat4 {
    transform.w_axis = Vec4::W;
    transform
}

/// Joins the surfaces that have the same material and the same kinds of vertex data. In a game,
/// each surface costs an entity in every cell that shows it.
fn merge_alike(surfaces: &mut Vec<Surface>) {
    let batch_key = |surface: &Surface| {
        let lacks_data = [surface.uvs.is_empty(), surface.colors.is_empty()];
        (surface.material, lacks_data)
    };
    surfaces.sort_by_key(batch_key);
    surfaces.dedup_by(|next, merged| {
        let is_alike = batch_key(next) == batch_key(merged);
        if is_alike {
            append(merged, next);
        }
        is_alike
    });
}

/// Moves the triangles of `source` to the end of `target`.
fn append(target: &mut Surface, source: &mut Surface) {
    let first_vertex = target.positions.len() as u32;
    let shifted = source.indices.iter().map(|index| first_vertex + index);
    target.indices.extend(shifted);
    target.positions.append(&mut source.positions);
    target.normals.append(&mut source.normals);
    target.uvs.append(&mut source.uvs);
    target.colors.append(&mut source.colors);
}
