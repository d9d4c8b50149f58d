//! What all importers share: the file to import, and the choice among the sets or layers in it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Files, ImportOptions, files,
    syntax::{Record, Value},
};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile, nearest, quoted};

const MAX_TEXT_BYTES: usize = 16 << 20;
/// The most choices that a finding spells out.
const MAX_LISTED_CHOICES: usize = 100;

/// A file to import, with its content.
pub(crate) struct ImportedFile {
    /// Relative to the tileset's folder.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// The caller's options, if this file is itself the tileset. Otherwise the defaults.
    pub options: ImportOptions,
}

impl ImportedFile {
    /// Reads the file that the record's field `path` names. It must have one of `extensions`.
    pub fn open(
        record: &Record,
        extensions: &'static [&'static str],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let example = format!("\"tiles.{}\"", extensions[0]);
        let path = record.require("path", &example, findings)?;
        Self::named_by(path, extensions, files, findings)
    }

    /// Reads the file whose path is `value`.
    pub fn named_by(
        value: Value,
        extensions: &'static [&'static str],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let written = value.text("a path", findings)?;
        let path = files::written_path(&written, &value.place(), findings);
        Self::at(path, &value.place(), extensions, files, findings)
    }

    /// Reads the file at `path` from the tileset's folder. If it cannot, the error is at `place`.
    pub fn at(
        path: PathBuf,
        place: &Place,
        extensions: &'static [&'static str],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        match files.bytes(&path, extensions) {
            Ok(bytes) => Some(Self {
                path,
                bytes,
                options: ImportOptions::default(),
            }),
            Err(error) => {
                findings.push(error.finding(Code::Unreadable, place, &quoted_path(&path)));
                None
            }
        }
    }

    pub fn has_any_extension(&self, extensions: &[&str]) -> bool {
        let mut extensions = extensions.iter();
        extensions.any(|extension| files::has_extension(&self.path, extension))
    }

    /// Whether the file contains some ASCII text. This tells formats apart before one is parsed.
    pub fn mentions(&self, text: &str) -> bool {
        // Without its zero bytes, ASCII in UTF-16 is the same as in UTF-8.
        let narrow = Vec::from_iter(self.bytes.iter().copied().filter(|&byte| byte != 0));
        narrow
            .windows(text.len())
            .any(|window| window == text.as_bytes())
    }

    /// Whether the file begins with a record, a comment or an attribute.
    pub fn begins_as_ron(&self) -> bool {
        matches!(self.bytes.trim_ascii_start(), [b'(' | b'/' | b'#', ..])
    }

    /// The file as text, unless it is past the limit for text files.
    pub fn text(&self, files: &Files, findings: &mut Findings) -> Option<Arc<SourceFile>> {
        if self.bytes.len() > MAX_TEXT_BYTES {
            findings.error(
                Code::Limit,
                &self.place(files),
                format!("the file is past the limit of {} MiB", MAX_TEXT_BYTES >> 20),
                "use a smaller map, fewer tiles, or sockets in place of long neighbour lists",
            );
            return None;
        }
        self.long_text(files, findings)
    }

    /// The file as text of any length, for a format such as glTF that may embed binary data.
    pub fn long_text(&self, files: &Files, findings: &mut Findings) -> Option<Arc<SourceFile>> {
        files::decode_text(&files.shown_path(&self.path), &self.bytes, findings)
    }

    /// The text of a `.ron` file in the tileset's folder that imports this file.
    ///
    /// `fields` follows the path, so it is empty or starts with a comma: `, n: 2`.
    pub fn as_ron(&self, importer: &str, fields: &str) -> String {
        let path = quoted_path(&self.path);
        format!("(from: {importer}(path: {path}{fields}))")
    }

    /// A place for findings about the file as a whole. It has no text to show.
    pub fn place(&self, files: &Files) -> Place {
        let name = files.shown_path(&self.path).display().to_string();
        SourceFile::new(name, String::new()).start()
    }
}

/// A path as a `.ron` file spells it on every system.
fn quoted_path(path: &Path) -> String {
    quoted(&path.to_string_lossy().replace('\\', "/"))
}

/// Reads a field that may choose a set or a layer by name.
///
/// Returns `Some(None)` if the field is absent, and `None` if it has a mistake.
pub(super) fn optional_name(
    record: &Record,
    field: &str,
    findings: &mut Findings,
) -> Option<Option<(String, Place)>> {
    record.get_or(field, None, |value| {
        let name = value.text("a name", findings)?;
        Some(Some((name, value.place())))
    })
}

/// The error for a name that is none of the `choices` for a `field` such as `subset`.
pub(super) fn unknown_set(
    field: &str,
    (name, place): &(String, Place),
    choices: &[&str],
) -> Finding {
    let message = format!("the file has no {field} named {}", quoted(name));
    let remedy = match nearest(name, choices.iter().copied()) {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None if choices.is_empty() => format!("remove `{field}`"),
        None => "name one of them".into(),
    };
    Finding::error(Code::UnknownSet, place, message, remedy).with_note(list_choices(choices))
}

/// A note that says which sets or layers a file has.
pub(super) fn list_choices(choices: &[&str]) -> String {
    if choices.is_empty() {
        return "it has none at all".into();
    }
    let listed = choices.iter().take(MAX_LISTED_CHOICES);
    let names = Vec::from_iter(listed.map(|choice| quoted(choice)));
    format!("it has {}", names.join(", "))
}
