//! The file that an importer reads, and the choice among the sets or layers in it.

use std::{path::PathBuf, sync::Arc};

use super::{
    Files, ImportOptions, files,
    syntax::{Record, Value},
};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile, nearest, quoted};

const MAX_TEXT_BYTES: usize = 16 << 20;

/// A file to import.
pub(crate) struct ImportedFile {
    /// Relative to the tileset's folder.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// Those of a file that is itself the tileset.
    #[cfg_attr(
        not(feature = "tiled"),
        expect(dead_code, reason = "only Tiled's files have options")
    )]
    pub options: ImportOptions,
}

impl ImportedFile {
    /// The file that a record's `path` names, which must have one of these extensions.
    pub fn open(
        record: &Record,
        extensions: &'static [&'static str],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Self> {
        let example = format!("\"tiles.{}\"", extensions[0]);
        Self::named_by(
            record.require("path", &example, findings)?,
            extensions,
            files,
            findings,
        )
    }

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

    /// A file that is named at `place`, by its path from the tileset's folder.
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
                let shown = quoted(&path.to_string_lossy().replace('\\', "/"));
                findings.push(error.finding(Code::Unreadable, place, &shown));
                None
            }
        }
    }

    /// Whether it has some ASCII text, in any encoding that is read.
    pub fn mentions(&self, text: &str) -> bool {
        let narrow = Vec::from_iter(self.bytes.iter().copied().filter(|&byte| byte != 0));
        narrow
            .windows(text.len())
            .any(|each| each == text.as_bytes())
    }

    pub fn text(&self, files: &Files, findings: &mut Findings) -> Option<Arc<SourceFile>> {
        if self.bytes.len() > MAX_TEXT_BYTES {
            let message = format!("the file is past the limit of {} MiB", MAX_TEXT_BYTES >> 20);
            let remedy =
                "use a smaller map, fewer tiles, or sockets in place of long neighbour lists";
            findings.error(Code::Limit, &self.place(files), message, remedy);
            return None;
        }
        self.long_text(files, findings)
    }

    /// For a format whose text may hold binary data, so that only the limit of any file suits.
    pub fn long_text(&self, files: &Files, findings: &mut Findings) -> Option<Arc<SourceFile>> {
        files::decode_text(&files.shown_path(&self.path), &self.bytes, findings)
    }

    /// A `.ron` file in the same folder that imports this one, with further fields after its path.
    pub fn as_ron(&self, importer: &str, fields: &str) -> String {
        format!(
            "(from: {importer}(path: {}{fields}))",
            quoted(&self.path.to_string_lossy().replace('\\', "/"))
        )
    }

    /// The file as a whole, without its text.
    pub fn place(&self, files: &Files) -> Place {
        SourceFile::new(
            files.shown_path(&self.path).display().to_string(),
            String::new(),
        )
        .start()
    }
}

/// The name of a set or a layer to choose, if the record has one. `None` if it is unusable.
pub(super) fn optional_name(
    record: &Record,
    field: &str,
    findings: &mut Findings,
) -> Option<Option<(String, Place)>> {
    record.get_or(field, None, |value| {
        Some(Some((value.text("a name", findings)?, value.place())))
    })
}

/// The finding for a name that is none of the `choices` of a `field` such as `subset`.
pub(super) fn unknown_set(
    field: &str,
    (name, place): &(String, Place),
    choices: &[&str],
) -> Finding {
    let remedy = match nearest(name, choices.iter().copied()) {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None if choices.is_empty() => format!("remove `{field}`"),
        None => "name one of them".into(),
    };
    let finding = Finding::error(
        Code::UnknownSet,
        place,
        format!("the file has no {field} named {}", quoted(name)),
        remedy,
    );
    finding.with_note(list_choices(choices))
}

pub(super) fn list_choices(choices: &[&str]) -> String {
    match choices {
        [] => "it has none at all".into(),
        _ => format!(
            "it has {}",
            Vec::from_iter(choices.iter().take(100).map(|choice| quoted(choice))).join(", ")
        ),
    }
}
