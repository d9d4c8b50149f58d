//! The list of importers.

use std::path::Path;

use super::{
    Files, ImportedFile, atlas, files::has_extension, sample, syntax::Value, tiled, wfc_xml,
};
use crate::{diagnostic::Findings, tileset::Content};

/// Reads the value of `from`, such as `Tiled(path: "a.tsx")`.
type Read = fn(Value, &mut Files, &mut Findings) -> Option<Content>;
/// Reads a file that is itself the tileset, with default options.
type ReadBare = fn(&ImportedFile, &mut Files, &mut Findings) -> Option<Content>;

const BY_NAME: [(&str, Read); 4] = [
    ("Tiled", tiled::read),
    ("Sample", sample::read),
    ("Atlas", atlas::read),
    ("WfcXml", wfc_xml::read),
];

/// Reads the `from` of a tileset.
pub(super) fn read(from: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let name = from.head().word(&BY_NAME.map(|(name, _)| name), findings)?;
    let (_, read) = BY_NAME.into_iter().find(|&(known, _)| known == name)?;
    read(from, files, findings)
}

/// The importer for a file that is itself the tileset, or `None` if it is in the crate's own form.
pub(super) fn bare_reader(path: &Path, bytes: &[u8]) -> Option<ReadBare> {
    if is_tiled(path, bytes) {
        Some(tiled::read_bare)
    } else if has_extension(path, "xml") {
        Some(wfc_xml::read_bare)
    } else {
        has_extension(path, "png").then_some(sample::read_bare)
    }
}

pub(super) fn is_tiled(path: &Path, bytes: &[u8]) -> bool {
    ["tsx", "tsj", "tmx", "tmj", "json"]
        .iter()
        .any(|extension| has_extension(path, extension))
        || has_extension(path, "xml") && bytes.windows(9).any(|start| start == b"<tileset ")
}
