//! The stand-in for the importer of prototypes in a build without the cargo feature `gltf`. It
//! refuses every file, and names the feature.

use crate::{
    diagnostic::{Code, Findings, Place},
    read::{Files, ImportedFile, syntax::Value},
    tileset::Draft,
};

pub(super) fn read(from: Value, _: &mut Files, findings: &mut Findings) -> Option<Draft> {
    refuse(&from.place(), findings)
}

pub(super) fn read_bare(
    import: &ImportedFile,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    refuse(&import.place(files), findings)
}

fn refuse(place: &Place, findings: &mut Findings) -> Option<Draft> {
    findings.error(
        Code::Unreadable,
        place,
        "this build cannot read prototypes",
        "turn on the cargo feature `gltf` or `3d` of bevy_wfc_chunk",
    );
    None
}
