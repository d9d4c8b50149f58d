//! Stands in for the glTF reader in a build without the cargo feature `gltf`.

mod piece;

pub(super) use piece::{GltfPiece, PieceSplit};

use crate::{
    diagnostic::{Code, Findings},
    read::{Files, ImportedFile},
    tileset::ModelMaterial,
};

/// Reports which cargo feature the file needs.
pub(super) fn read(
    import: &ImportedFile,
    _: PieceSplit,
    _: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<GltfPiece>> {
    findings.error(
        Code::Unreadable,
        &import.place(files),
        "this build cannot read glTF files",
        "turn on the cargo feature `gltf` or `3d` of bevy_wfc_chunk",
    );
    None
}
