//! Paths as files spell them.
//!
//! A tileset written on Windows must load on Linux and on the web. So these functions judge a path
//! by its spelling alone, and never ask the file system.

use std::path::{Component, Path, PathBuf};

use crate::diagnostic::{Code, Findings, Place, quoted};

/// The path that a file spells as `text` at `place`, with backslashes or slashes between folders.
/// An absolute path gets a warning, since it works only on its author's machine.
pub(crate) fn written_path(text: &str, place: &Place, findings: &mut Findings) -> PathBuf {
    let path = text.replace('\\', "/");
    let is_absolute = match path.as_bytes() {
        [b'/', ..] => true,
        [drive, b':', b'/', ..] => drive.is_ascii_alphabetic(),
        _ => false,
    };
    if is_absolute {
        let message = format!(
            "the path {} is absolute, and a game looks for it in its assets folder",
            quoted(text)
        );
        let remedy = "put the file into the assets folder, \
                      and write its path relative to the file that names it";
        findings.warning(Code::Unsupported, place, message, remedy);
    }
    path.into()
}

/// A path without its detours, so that two spellings of it compare equal: `a/./b/../c` becomes
/// `a/c`. A `..` at the start stays.
pub(crate) fn normalized(path: &Path) -> PathBuf {
    let mut steps = Vec::new();
    for step in path.components() {
        match (step, steps.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                steps.pop();
            }
            _ => steps.push(step),
        }
    }
    steps.into_iter().collect()
}

/// Whether a path ends in `extension`, in capitals or not. The extension is given without its dot.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn has_any_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions
        .iter()
        .any(|extension| has_extension(path, extension))
}
