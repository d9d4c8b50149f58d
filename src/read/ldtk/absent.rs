//! What stands in for the LDtk importer in a build without it.

use crate::{
    diagnostic::{Code, Findings},
    read::{Files, ImportedFile, painted::Painted},
};

pub(super) fn read(
    import: &ImportedFile,
    _: &mut Painted,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<()> {
    findings.error(
        Code::Unreadable,
        &import.place(files),
        "this build cannot read LDtk projects",
        "turn on the cargo feature `ldtk` of bevy_wfc_chunk",
    );
    None
}
