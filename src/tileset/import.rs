//! Other programs' formats, one importer a file.

pub(super) mod edges;
mod markup;
pub(super) mod sample;
#[cfg(feature = "tiled")]
pub(super) mod tiled;
pub(super) mod wfc_xml;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Content, Files, files};
use crate::diagnostic::{Code, Finding, Findings, Place, Source, nearest, quoted};

#[derive(Clone, Copy)]
pub(super) enum Format {
    WfcXml,
    Sample,
    Tiled,
}

impl Format {
    /// The format of a file that is itself the tileset.
    pub fn of(path: &Path) -> Option<Self> {
        let is_it = |format: &Self| {
            format
                .extensions()
                .iter()
                .any(|each| files::has_extension(path, each))
        };
        [Self::WfcXml, Self::Tiled, Self::Sample]
            .into_iter()
            .find(is_it)
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::WfcXml => &["xml"],
            Self::Sample => &["png", "tmx"],
            Self::Tiled => &["tsx", "tsj", "tmx", "json", "xml", "tmj"],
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
            Self::WfcXml if bytes.windows(9).any(|start| start == b"<tileset ") => {
                tiled::read_bare(&import, files, findings)
            }
            Self::WfcXml => wfc_xml::read(&import, None, files, findings),
            Self::Sample => sample::read(&import, &sample::Options::default(), files, findings),
            Self::Tiled => tiled::read_bare(&import, files, findings),
        }
    }
}

/// What stands in for the importer in a build without it.
#[cfg(not(feature = "tiled"))]
pub(super) mod tiled {
    use super::*;

    pub fn read_bare<T>(import: &Import, files: &mut Files, findings: &mut Findings) -> Option<T> {
        let (message, remedy) = (
            "this build cannot read Tiled files",
            "turn on the cargo feature `tiled` of bevy_wfc_chunk",
        );
        findings.error(Code::Unreadable, &import.place(files), message, remedy);
        None
    }

    pub fn read<T>(
        import: &Import,
        _: Option<&(String, Place)>,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Option<T> {
        read_bare(import, files, findings)
    }

    pub use read as read_layer;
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

    /// The file as a whole, without its text.
    fn place(&self, files: &Files) -> Place {
        Source::new(
            files.shown_path(&self.path).display().to_string(),
            String::new(),
        )
        .start()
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
