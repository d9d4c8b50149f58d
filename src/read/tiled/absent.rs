//! What stands in for the Tiled importer in a build without it.

use crate::{
    diagnostic::{Code, Findings, Place},
    read::{Files, import::ImportedFile, overlapping::Sample, painted::Painted, syntax::Value},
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

pub(super) fn read_layer(
    import: &ImportedFile,
    _: Option<&(String, Place)>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Sample> {
    refuse(&import.place(files), findings)
}

#[derive(Default)]
pub(super) struct TiledMaps {}

impl TiledMaps {
    pub fn read(
        &mut self,
        import: &ImportedFile,
        _: &mut Painted,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<()> {
        refuse(&import.place(files), findings)
    }

    pub fn finish(self, _: &mut Painted, _: &mut Files, _: &mut Findings) {}
}

fn refuse<T>(place: &Place, findings: &mut Findings) -> Option<T> {
    let remedy = "turn on the cargo feature `tiled` of bevy_wfc_chunk";
    findings.error(
        Code::Unreadable,
        place,
        "this build cannot read Tiled files",
        remedy,
    );
    None
}
