//! Walks the tree of nodes in a glTF scene, and gathers the surfaces of each piece.
//!
//! An artist lays the pieces of a kit out side by side. Where a piece lies in the scene says
//! nothing about its tile, so the translation of its top node is dropped. Its rotation and scale
//! are kept, as are the whole transforms of the nodes below it.
//!
//! A *quantised* mesh has whole numbers for positions, and its node's transform turns those back into
//! the model. So that translation is kept, as far as it can be told from the piece's place in the scene.

use std::collections::{HashMap, HashSet};

use glam::{Mat4, Vec3, Vec4};
use gltf::json::{
    Index, Node,
    mesh::{Primitive, Semantic},
    validation::Checked::Valid,
};

use super::{
    GltfDocument, GltfError, GltfPiece, PieceSplit,
    materials::MaterialBindings,
    primitive::{MAX_COORDINATE, TrianglePrimitive},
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
    number_namesakes(&mut pieces);
    Ok(pieces)
}

/// Nodes may share a name. The second "floor" becomes "floor 2", unless another node is called so.
fn number_namesakes(pieces: &mut [GltfPiece]) {
    let mut taken = HashSet::<_>::from_iter(pieces.iter().map(|piece| piece.node_name.clone()));
    let mut last_numbers = HashMap::new();
    for piece in pieces {
        let number = last_numbers.entry(piece.node_name.clone()).or_insert(0);
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{} {number}", piece.node_name)) {
                *number += 1;
            }
            piece.node_name += &format!(" {number}");
        }
    }
}

/// Moves each quantised piece by the translation of its node. If some lies further out than half the
/// widest piece, the pieces are laid out side by side, and only their heights are restored.
fn restore_offsets(pieces: &mut [GltfPiece], offsets: &[Vec3]) -> Result<(), GltfError> {
    if !offsets
        .iter()
        .all(|offset| offset.abs().cmplt(Vec3::splat(MAX_COORDINATE)).all())
    {
        return Err(GltfError::damaged("a vertex has no finite place"));
    }
    let surfaces = pieces.iter().flat_map(|piece| &piece.surfaces);
    let positions = surfaces.flat_map(|surface| &surface.positions);
    let half_width = positions.fold(0.0, |most: f32, [x, _, z]| most.max(x.abs()).max(z.abs()));
    let is_laid_out = offsets
        .iter()
        .any(|offset| offset.x.abs().max(offset.z.abs()) > half_width);
    for (piece, &offset) in pieces
        .iter_mut()
        .zip(offsets)
        .filter(|(_, offset)| **offset != Vec3::ZERO)
    {
        let offset = if is_laid_out {
            offset * Vec3::Y
        } else {
            offset
        };
        for position in piece
            .surfaces
            .iter_mut()
            .flat_map(|surface| &mut surface.positions)
        {
            *position = (Vec3::from(*position) + offset).into();
        }
    }
    Ok(())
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
        let mut offsets = Vec::new();
        for &top in tops {
            let node = self.visit_node(top)?;
            let transform = wrappers * local_transform(node);
            offsets.push(if self.is_quantised(node) {
                transform.w_axis.truncate()
            } else {
                Vec3::ZERO
            });
            let transform = without_translation(transform);
            let node_name = match &node.name {
                Some(name) if !name.is_empty() => name.clone(),
                _ => format!("node {top}"),
            };
            pieces.push(GltfPiece {
                node_name,
                surfaces: self.surfaces_under(node, transform)?,
            });
        }
        restore_offsets(&mut pieces, &offsets)?;
        Ok(pieces)
    }

    fn is_quantised(&self, node: &Node) -> bool {
        let mesh = node.mesh.and_then(|mesh| self.document.root.get(mesh));
        let primitives = mesh.into_iter().flat_map(|mesh| &mesh.primitives);
        let mut positions = primitives
            .filter_map(|primitive| primitive.attributes.get(&Valid(Semantic::Positions)));
        positions.any(|&accessor| self.document.is_quantised(accessor))
    }

    /// Makes one piece of all of a scene's top nodes.
    fn single_piece(&mut self, tops: &[Index<Node>]) -> Result<GltfPiece, GltfError> {
        let mut surfaces = Vec::new();
        for &top in tops {
            let node = self.visit_node(top)?;
            let mut transform = local_transform(node);
            // Several nodes are parts of the piece, and must keep their places in it.
            if tops.len() == 1 && !self.is_quantised(node) {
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
