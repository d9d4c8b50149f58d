//! From files to rules and art.

mod art;
mod atlas;
mod catalog;
pub(crate) mod color;
mod content;
mod expand;
mod files;
mod import;
mod lists;
mod pins;
mod placed_tile;
mod ron_form;
mod sockets;
mod stamp;
mod tile;
mod tile_index;

use std::{
    io,
    path::{Path, PathBuf},
};

pub(crate) use art::{Art, Cutout, Look};
pub(crate) use atlas::Atlas;
pub(crate) use catalog::{Catalog, Variant};
pub use content::Generator;
use content::too_many_variants;
pub(crate) use content::{Content, Ground, Settings, Written};
use files::Files;
pub(crate) use lists::Lists;
pub(crate) use pins::{WrittenPin, WrittenPins, may_touch};
pub use placed_tile::PlacedTile;
pub(crate) use sockets::{Socket, Sockets};
pub use stamp::Stamp;
pub(crate) use tile::Properties;
pub use tile::{Property, Tile};
pub(crate) use tile_index::{Choices, TileIndex};

use crate::diagnostic::Findings;

/// A tileset as it was read, mistakes included. [`validate`](Self::validate) turns it into a proof
/// or a report of all of them.
#[derive(Clone, Debug)]
pub struct Tileset {
    pub(crate) findings: Findings,
    /// `None` if mistakes leave the rules unclear.
    pub(crate) content: Option<Content>,
    named_files: Vec<PathBuf>,
}

impl Tileset {
    /// Reads a tileset file and the files that it names. A file in another program's format is
    /// imported with default options.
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
        let name = name.as_ref();
        let mut files = Files::new(name, &mut read);
        let content = match import::Format::of(name) {
            Some(format) => format.read_bare(bytes, &mut files, &mut findings),
            None => files::decode_text(name, bytes, &mut findings)
                .and_then(|source| ron_form::read(&source, &mut files, &mut findings)),
        };
        Self {
            findings,
            content,
            named_files: files.named,
        }
    }

    /// The other files that the tileset names, relative to its folder, whether or not they exist.
    pub fn named_files(&self) -> &[PathBuf] {
        &self.named_files
    }
}
