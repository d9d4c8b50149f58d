//! The pieces in the model files of one tileset.

use std::path::PathBuf;

use crate::{
    diagnostic::{Code, Findings, Place},
    read::{Files, ImportedFile, files, gltf_file},
    tileset::{ModelMaterial, ModelShape, Surface},
};

const MAX_TRIANGLES: usize = 1 << 21;

pub(crate) type NamedShape = (String, ModelShape);

/// Holds what the files share.
#[derive(Default)]
pub(crate) struct PieceReader {
    pub materials: Vec<ModelMaterial>,
    triangles: usize,
}

impl PieceReader {
    /// Reads a file that is named at `place`.
    pub fn open(
        &mut self,
        path: PathBuf,
        place: &Place,
        is_one_piece: bool,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<NamedShape>> {
        // That has been reported.
        if self.triangles > MAX_TRIANGLES {
            return None;
        }
        let import = ImportedFile::at(path, place, files::MODELS, files, findings)?;
        self.read(&import, is_one_piece, files, findings)
    }

    /// If the file `is_one_piece`, that is named as the file is.
    pub fn read(
        &mut self,
        import: &ImportedFile,
        is_one_piece: bool,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Vec<NamedShape>> {
        let pieces = gltf_file::read(import, is_one_piece, &mut self.materials, files, findings)?;
        let place = import.place(files);
        if pieces.is_empty() {
            let message = "this glTF file has no mesh in its scene";
            findings.error(
                Code::EmptyTileset,
                &place,
                message,
                "export it with its meshes",
            );
            return None;
        }
        // Vertices that no triangle uses take memory too.
        let triangles = |surface: &Surface| surface.indices.len().max(surface.positions.len()) / 3;
        self.triangles += pieces
            .iter()
            .flat_map(|(_, surfaces)| surfaces)
            .map(triangles)
            .sum::<usize>();
        if self.triangles > MAX_TRIANGLES {
            let message =
                format!("this file takes the models past the limit of {MAX_TRIANGLES} triangles");
            findings.error(Code::Limit, &place, message, "use fewer or simpler models");
            return None;
        }
        let path = import.path.to_string_lossy().replace('\\', "/");
        let stem = import
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let named = |(node, surfaces): (String, _)| {
            let (source, name) = if is_one_piece {
                (path.clone(), stem.to_string())
            } else {
                (format!("{path}#{node}"), node)
            };
            (name, ModelShape { source, surfaces })
        };
        Some(pieces.into_iter().map(named).collect())
    }
}
