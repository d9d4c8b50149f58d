//! The list of importers.

use super::{
    Files, ImportedFile, atlas,
    files::{self, PICTURES, has_extension},
    map, meshes, prototypes, sample,
    syntax::Value,
    tiled, wfc_xml,
};
use crate::{diagnostic::Findings, tileset::Content};

/// Reads the value of `from`, such as `Tiled(path: "a.tsx")`.
type Read = fn(Value, &mut Files, &mut Findings) -> Option<Content>;
/// Reads a file that is itself the tileset, with default options.
type ReadBare = fn(&ImportedFile, &mut Files, &mut Findings) -> Option<Content>;

const BY_NAME: [(&str, Read); 6] = [
    ("Map", map::read),
    ("Tiled", tiled::read),
    ("Sample", sample::read),
    ("Atlas", atlas::read),
    ("WfcXml", wfc_xml::read),
    ("Prototypes", prototypes::read),
];

/// Reads the `from` of a tileset. Whether a kit's tiles have a top and a bottom depends on its `levels`.
pub(super) fn read(
    from: Value,
    levels: Option<u32>,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Content> {
    let name = from.head().word(
        &[&BY_NAME.map(|(name, _)| name)[..], &["Meshes"]].concat(),
        findings,
    )?;
    if name == "Meshes" {
        return meshes::read(from, levels, files, findings);
    }
    let (_, read) = BY_NAME.into_iter().find(|&(known, _)| known == name)?;
    read(from, files, findings)
}

/// The importer for a file that is itself the tileset, with its name in `from`. `None` if the file is in the crate's own form.
pub(super) fn bare_reader(file: &ImportedFile) -> Option<(&'static str, ReadBare)> {
    if map::is_ldtk(file) {
        Some(("Map", map::read_bare_ldtk))
    } else if files::is_model(&file.path) {
        Some(("Meshes", meshes::read_bare))
    } else if has_extension(&file.path, "json") && file.mentions("\"valid_neighbours\"") {
        Some(("Prototypes", prototypes::read_bare))
    } else if has_extension(&file.path, "vox") {
        Some(("Sample", sample::read_bare))
    } else if is_tiled(file) {
        Some(("Tiled", tiled::read_bare))
    } else if has_extension(&file.path, "xml") {
        Some(("WfcXml", wfc_xml::read_bare))
    } else {
        PICTURES
            .iter()
            .any(|extension| has_extension(&file.path, extension))
            .then_some(("Sample", sample::read_bare))
    }
}

pub(super) fn is_tiled(file: &ImportedFile) -> bool {
    let path = &file.path;
    ["tsx", "tsj", "tmx", "tmj", "json"]
        .iter()
        .any(|extension| has_extension(path, extension))
        || has_extension(path, "xml") && file.mentions("<tileset ")
}
