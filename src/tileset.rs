//! From files to rules and art.

mod art;
mod atlas;
mod catalog;
mod files;
mod import;
mod lists;
mod ron_form;
mod sockets;
mod tile;

use std::{
    io,
    path::{Path, PathBuf},
};

pub(crate) use art::{Art, Look};
pub use catalog::PlacedTile;
pub(crate) use catalog::{Catalog, Variant};
use files::Files;
pub(crate) use lists::Lists;
pub(crate) use sockets::{Socket, Sockets};
pub use tile::Tile;

use crate::{
    diagnostic::{Code, Finding, Findings, Place},
    rules::{MAX_VARIANTS, Odds, Patch, Rules, Weights},
};

/// A tileset as it was read, mistakes included. [`validate`](Self::validate) turns it into a proof
/// or a report of all of them.
#[derive(Clone, Debug)]
pub struct Tileset {
    pub(crate) findings: Findings,
    /// `None` if mistakes leave the rules unclear.
    pub(crate) content: Option<Content>,
    named_files: Vec<PathBuf>,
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
    pub ground: Option<Ground>,
}

impl Content {
    pub fn weights(&self) -> Weights {
        Weights::new(&self.odds, self.rules.sides().len())
    }
}

/// A patch that is said to tile the plane.
#[derive(Clone, Debug)]
pub(crate) struct Ground {
    pub patch: Patch,
    /// Where each cell was written.
    pub places: Vec<Place>,
}

/// How a world is generated, and so which proof its tileset must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// One draw a cell, outward from the land that exists. Some tile must fit a cell whatever
    /// surrounds it.
    Wavefront,
    /// Blocks solved afresh over a patch that repeats. Such a patch must exist.
    Layered,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub generator: Generator,
    pub chunk_size: u32,
}

impl Settings {
    fn new(generator: Generator) -> Self {
        Self {
            generator,
            chunk_size: 33,
        }
    }
}

/// The rules as their author wrote them, so that a refusal can answer in the same terms.
#[derive(Clone, Debug)]
pub(crate) enum Written {
    Lists(Lists),
    Sockets(Sockets),
    /// Allowed pairs, with nothing to point at but the tiles.
    Pairs,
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

fn too_many_variants(place: &Place, count: usize) -> Finding {
    Finding::error(
        Code::Limit,
        place,
        format!("{count} variants are past the limit of {MAX_VARIANTS}"),
        "use fewer tiles or poses; tiles that differ only in looks can be one with several pictures",
    )
}
