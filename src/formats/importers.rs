//! The list of importers.

use std::path::Path;

use super::{Files, ImportedFile, atlas, sample, syntax::Value, tiled, wfc_xml};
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
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    match &*extension {
        "tsx" | "tsj" | "tmx" | "tmj" | "json" => Some(tiled::read_bare),
        "xml" if bytes.windows(9).any(|start| start == b"<tileset ") => Some(tiled::read_bare),
        "xml" => Some(wfc_xml::read_bare),
        "png" => Some(sample::read_bare),
        _ => None,
    }
}
