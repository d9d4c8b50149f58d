//! Loads pieces from the glTF files of one tileset, and names them.
//!
//! A tileset may name many files. They share one list of materials and one limit on triangles, so
//! one [`PieceReader`] must load them all.

use std::path::PathBuf;

use crate::{
    diagnostic::{Code, Findings, Place},
    read::{
        Files, ImportedFile, files,
        gltf_file::{self, GltfPiece, PieceSplit},
    },
    tileset::{ModelMaterial, ModelShape},
};

/// The most triangles in all the models of one tileset.
const MAX_TRIANGLES: usize = 1 << 21;

/// A piece's name, which becomes the name of its tile, and its model.
pub(crate) type NamedShape = (String, ModelShape);

#[derive(Default)]
pub(crate) struct PieceReader {
    /// The materials of all files so far. Surfaces refer to them by their index here.
    pub materials: Vec<ModelMaterial>,
    /// The triangles of all files so far.
    triangles: usize,
}

impl PieceReader {
    /// Fetches the file at `path`, which the tileset names at `place`, and reads its pieces.
    pub fn load(
        &mut self,
        path: PathBuf,
        place: &Place,
        split: PieceSplit,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<NamedShape>> {
        // The file that passed the limit has been reported.
        if self.triangles > MAX_TRIANGLES {
            return None;
        }
        let import = ImportedFile::at(path, place, files::MODELS, files, findings)?;
        self.read(&import, split, files, findings)
    }

    /// Reads the pieces of a file that has been fetched. There is at least one.
    pub fn read(
        &mut self,
        import: &ImportedFile,
        split: PieceSplit,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<NamedShape>> {
        let pieces = gltf_file::read(import, split, &mut self.materials, files, findings)?;
        let place = import.place(files);
        if pieces.is_empty() {
            let message = "this glTF file has no mesh in its scene";
            let remedy = "export it with its meshes";
            findings.error(Code::EmptyTileset, &place, message, remedy);
            return None;
        }
        for surface in pieces.iter().flat_map(|piece| &piece.surfaces) {
            // Vertices that no triangle uses take memory too.
            self.triangles += surface.indices.len().max(surface.positions.len()) / 3;
        }
        if self.triangles > MAX_TRIANGLES {
            let message =
                format!("this file takes the models past the limit of {MAX_TRIANGLES} triangles");
            findings.error(Code::Limit, &place, message, "use fewer or simpler models");
            return None;
        }
        let shapes = pieces.into_iter().map(|piece| named(piece, import, split));
        Some(shapes.collect())
    }
}

/// Names a piece after its node, or after its file if it is a whole file: `kit/wall.glb` gives
/// "wall".
fn named(piece: GltfPiece, import: &ImportedFile, split: PieceSplit) -> NamedShape {
    let mut shape = ModelShape {
        source: import.path.to_string_lossy().replace('\\', "/"),
        surfaces: piece.surfaces,
    };
    shape.merge_surfaces();
    match split {
        PieceSplit::ByNode => {
            shape.source += &format!("#{}", piece.node_name);
            (piece.node_name, shape)
        }
        PieceSplit::WholeFile => {
            let stem = import.path.file_stem().unwrap_or_default();
            (stem.to_string_lossy().into_owned(), shape)
        }
    }
}
