//! What stands in for the glTF reader in a build without it.

use crate::{
    diagnostic::{Code, Findings},
    read::{Files, ImportedFile},
    tileset::{ModelMaterial, Surface},
};

pub(super) fn read(
    import: &ImportedFile,
    _: bool,
    _: &mut Vec<ModelMaterial>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Vec<(String, Vec<Surface>)>> {
    findings.error(
        Code::Unreadable,
        &import.place(files),
        "this build cannot read glTF files",
        "turn on the cargo feature `gltf` or `3d` of bevy_wfc_chunk",
    );
    None
}
