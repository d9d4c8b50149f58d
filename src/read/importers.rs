//! The list of importers, and the choice of one for a file.
//!
//! An importer is reached in two ways: by its name in the field `from` of a `.ron` file, or by the
//! look of a *bare* file, which is opened as a tileset without any `.ron` file.

use super::{
    Files, ImportedFile, atlas,
    files::{self, PICTURES, has_extension},
    map, meshes, prototypes, sample,
    syntax::Value,
    tiled, wfc_xml,
};
use crate::{
    diagnostic::Findings,
    tileset::{Draft, SolidEntry},
};

/// Reads a bare file.
type ReadBare = fn(&ImportedFile, &mut Files, &mut Findings) -> Option<Draft>;

/// The importers' names in `from`.
const NAMES: &[&str] = &[
    "Map",
    "Tiled",
    "Sample",
    "Atlas",
    "WfcXml",
    "Prototypes",
    "Meshes",
];

/// Reads the value of `from`, such as `Tiled(path: "a.tsx")`.
///
/// `levels` is the tileset's own field. It decides whether a kit's tiles have a top and a bottom.
/// So is `solid`, for which a map's hidden layers and objects may have to be read, and `leave_out`,
/// whose pieces have no say in a kit.
pub(super) fn read(
    from: Value,
    levels: Option<u32>,
    solid: Option<Vec<SolidEntry>>,
    left_out: &[String],
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Draft> {
    match from.head().word(NAMES, findings)? {
        "Map" => map::read(from, solid, files, findings),
        "Tiled" => tiled::read(from, files, findings),
        "Sample" => sample::read(from, files, findings),
        "Atlas" => atlas::read(from, files, findings),
        "WfcXml" => wfc_xml::read(from, files, findings),
        "Prototypes" => prototypes::read(from, files, findings),
        _meshes => meshes::read(from, levels, left_out, files, findings),
    }
}

/// The importer for a bare file, with its name in `from`. `None` means the crate's own format.
///
/// The order of the tests matters, since several formats share the extensions `json` and `xml`.
pub(super) fn bare_reader(file: &ImportedFile) -> Option<(&'static str, ReadBare)> {
    if map::is_ldtk(file) {
        Some(("Map", map::read_bare_ldtk))
    } else if map::is_tiled_world(file) {
        Some(("Map", map::read_bare_world))
    } else if files::is_model(&file.path) {
        Some(("Meshes", meshes::read_bare))
    } else if has_extension(&file.path, "json") && file.mentions("\"valid_neighbours\"") {
        Some(("Prototypes", prototypes::read_bare))
    } else if is_tiled(file) {
        Some(("Tiled", tiled::read_bare))
    } else if has_extension(&file.path, "xml") {
        Some(("WfcXml", wfc_xml::read_bare))
    } else if has_extension(&file.path, "vox") || file.has_any_extension(PICTURES) {
        Some(("Sample", sample::read_bare))
    } else {
        None
    }
}

/// Whether the file may be a tileset or a map of Tiled's.
pub(super) fn is_tiled(file: &ImportedFile) -> bool {
    file.has_any_extension(&["tsx", "tsj", "tmx", "tmj", "json"])
        || (has_extension(&file.path, "xml") && file.mentions("<tileset "))
}
