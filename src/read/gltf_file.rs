//! Reads the models in a glTF file, each flattened to plain lists of triangles.
//!
//! A glTF file is a tree of nodes with transforms, whose meshes point into binary buffers. Tiles
//! need none of that structure, so every transform is applied to the vertices here:
//!
//! - `document` opens the file with its buffers, and decodes the lists of numbers in them.
//! - `materials` reads the materials and their textures.
//! - `nodes` walks the tree, and cuts it into pieces.
//! - `primitive` turns one part of a mesh into a [`Surface`](crate::tileset::Surface).
//!
//! Only the `gltf` crate's JSON types are used. Its readers panic on a wrong index or length, and a
//! damaged file must give a finding.
//!
//! A kit's sockets are found from the positions that come out of here. So the order of the
//! floating-point operations on positions, and the order of pieces and triangles, must not change.

mod document;
mod error;
mod materials;
mod nodes;
mod piece;
mod primitive;

use document::GltfDocument;
use error::GltfError;
pub(super) use piece::{GltfPiece, PieceSplit};

use super::{Files, ImportedFile};
use crate::{diagnostic::Findings, tileset::ModelMaterial};

/// Returns the pieces of a `.glb` or `.gltf` file. A node that has no triangles gives no piece.
///
/// `materials` is shared by all files of a tileset. The file's materials are added to it unless it
/// has them already, and the surfaces refer to them by their index there.
pub(super) fn read(
    import: &ImportedFile,
    split: PieceSplit,
    materials: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<GltfPiece>> {
    let pieces = GltfDocument::open(import, files, findings).and_then(|document| {
        let bindings = materials::read(&document, materials, files, findings)?;
        nodes::pieces(&document, &bindings, split)
    });
    pieces
        .map_err(|error| error.report(&import.place(files), findings))
        .ok()
}
