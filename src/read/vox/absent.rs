//! Stands in for the MagicaVoxel reader in a build without the cargo feature `vox`.

use crate::{
    diagnostic::{Code, Findings},
    read::{Files, ImportedFile, volume::Volume, voxel_scene::VoxelScene},
};

pub(super) fn read(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<Volume> {
    refuse(import, files, findings)
}

pub(super) fn read_scene(
    import: &ImportedFile,
    files: &Files,
    findings: &mut Findings,
) -> Option<VoxelScene> {
    refuse(import, files, findings)
}

/// Reports which cargo feature the file needs.
fn refuse<T>(import: &ImportedFile, files: &Files, findings: &mut Findings) -> Option<T> {
    findings.error(
        Code::Unreadable,
        &import.place(files),
        "this build cannot read MagicaVoxel files",
        "turn on the cargo feature `vox` or `3d` of bevy_wfc_chunk",
    );
    None
}
