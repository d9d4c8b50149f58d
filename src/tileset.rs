//! From files to rules and art.

mod art;
mod atlas;
mod catalog;
mod files;
mod lists;
mod ron_form;
mod sockets;

use std::{io, path::Path};

pub(crate) use art::{Art, Look};
pub(crate) use catalog::{Catalog, Variant};
pub use catalog::{PlacedTile, Tile};
use files::Files;
pub(crate) use lists::Lists;
pub(crate) use sockets::{Socket, Sockets};

use crate::{
    diagnostic::{Findings, Place},
    rules::{Odds, Rules},
};

/// A tileset as it was read, mistakes included. [`validate`](Self::validate) turns it into a proof
/// or a report of all of them.
#[derive(Clone, Debug)]
pub struct Tileset {
    pub(crate) findings: Findings,
    /// `None` if mistakes leave the rules unclear.
    pub(crate) content: Option<Content>,
}

#[derive(Clone, Debug)]
pub(crate) struct Content {
    /// Where findings about the rules as a whole point.
    pub place: Place,
    pub settings: Settings,
    pub catalog: Catalog,
    pub rules: Rules,
    pub odds: Vec<Odds>,
    pub written: Written,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub chunk_size: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { chunk_size: 33 }
    }
}

/// The rules as their author wrote them, so that a refusal can answer in the same terms.
#[derive(Clone, Debug)]
pub(crate) enum Written {
    Lists(Lists),
    Sockets(Sockets),
}

impl Tileset {
    /// Reads a tileset file and the files that it names.
    ///
    /// # Errors
    ///
    /// Only if `path` itself cannot be read. Every other problem becomes a finding.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let bytes = files::read_from_disk(path)?;
        let read = |other: &Path| files::read_from_disk(&folder.join(other));
        Ok(Self::from_bytes(path, &bytes, read))
    }

    /// Reads a tileset that names no other file.
    pub fn from_ron(text: &str) -> Self {
        let read = |_: &Path| Err(io::Error::other("a tileset made from text has no folder"));
        Self::from_bytes("tileset.ron", text.as_bytes(), read)
    }

    /// Reads a tileset from the content of a file that findings will call `name`.
    ///
    /// `read` supplies the files that it names. Their paths are relative to the tileset's folder.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: &[u8],
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Self {
        let mut findings = Findings::default();
        let mut files = Files::new(&mut read);
        let content = files::decode_text(name.as_ref(), bytes, &mut findings)
            .and_then(|source| ron_form::read(&source, &mut files, &mut findings));
        Self { findings, content }
    }
}
