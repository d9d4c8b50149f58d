//! Other programs' formats, one importer a file.

pub(super) mod wfc_xml;
mod xml;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Content, Files, files};
use crate::diagnostic::{Code, Finding, Findings, Place, Source, nearest, quoted};

#[derive(Clone, Copy)]
pub(super) enum Format {
    WfcXml,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        let is_it = |format: &Self| {
            format
                .extensions()
                .iter()
                .any(|each| files::has_extension(path, each))
        };
        [Self::WfcXml].into_iter().find(is_it)
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::WfcXml => &["xml"],
        }
    }

    /// Imports a file that is itself the tileset, with default options.
    pub fn read_bare(
        self,
        bytes: &[u8],
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<Content> {
        let import = Import {
            path: files.own_path(),
            bytes: bytes.to_vec(),
        };
        match self {
            Self::WfcXml => wfc_xml::read(&import, None, files, findings),
        }
    }
}

/// A file to import.
pub(super) struct Import {
    /// Relative to the tileset's folder.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl Import {
    fn text(&self, files: &Files, findings: &mut Findings) -> Option<Arc<Source>> {
        files::decode_text(&files.shown_path(&self.path), &self.bytes, findings)
    }

    /// The path of a file that this one names.
    fn beside(&self, written: &str) -> PathBuf {
        self.path.with_file_name(files::written_path(written))
    }
}

/// The finding for a name that is none of the `choices` of a `field` such as `subset`.
fn unknown_set(field: &str, (name, place): &(String, Place), choices: &[&str]) -> Finding {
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

fn list_choices(choices: &[&str]) -> String {
    match choices {
        [] => "it has none at all".into(),
        _ => format!(
            "it has {}",
            Vec::from_iter(choices.iter().take(100).map(|choice| quoted(choice))).join(", ")
        ),
    }
}
