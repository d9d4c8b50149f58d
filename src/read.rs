//! File formats: from files to a [`Tileset`], and back.
//!
//! Each format has one module, with its reader and, if it has one, its writer. A new format is a new
//! module and an entry in `importers`. Every reader reports what it cannot use and goes on, so that
//! one pass finds all mistakes.

// Each module uses only those above it. First comes what formats share.

use crate::{
    diagnostic::{Findings, quoted},
    tileset::Tileset,
};
mod options;

mod foreign;

mod files;

mod syntax;

mod fields;

mod import;

mod overlapping;

mod volume;

mod painted;

// The formats of other programs.

mod atlas;

mod wfc_xml;

#[cfg_attr(not(feature = "tiled"), path = "read/tiled/absent.rs")]
mod tiled;

#[cfg_attr(not(feature = "ldtk"), path = "read/ldtk/absent.rs")]
mod ldtk;

#[cfg_attr(not(feature = "vox"), path = "read/vox/absent.rs")]
mod vox;

#[cfg_attr(not(feature = "gltf"), path = "read/gltf_file/absent.rs")]
mod gltf_file;

mod kit;

mod meshes;

#[cfg_attr(not(feature = "gltf"), path = "read/prototypes/absent.rs")]
mod prototypes;

mod animation;

mod map;

mod sample;

mod importers;

// The crate's own, which can import any of those.

mod ron_form;

// Those write it.
mod builder;

#[cfg(feature = "cli")]
mod starter;

use std::{io, path::Path};

pub use builder::{NoiseGuide, TileBuilder, TilesetBuilder};
use files::Files;
use import::ImportedFile;
pub use options::ImportOptions;
#[cfg(feature = "cli")]
pub use starter::starter_ron;
#[cfg(feature = "vox")]
pub use vox::to_vox;

impl Tileset {
    /// Reads a tileset file and the files that it names. A file in another program's format is
    /// imported with default options, and a folder as a kit of models.
    ///
    /// # Errors
    ///
    /// Only if `path` itself cannot be read. Every other problem becomes a finding.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::open_with(path, &ImportOptions::default())
    }

    /// The same, with options for a file in another program's format.
    ///
    /// # Errors
    ///
    /// Only if `path` itself cannot be read.
    pub fn open_with(path: impl AsRef<Path>, options: &ImportOptions) -> io::Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let bytes = match path
            .file_name()
            .filter(|_| path.is_dir() && files::has_models(path))
        {
            Some(name) => {
                format!("(from: Meshes(path: {}))", quoted(&name.to_string_lossy())).into_bytes()
            }
            None => files::read_from_disk(path)?,
        };
        let read = |other: &Path| files::read_or_list(&folder.join(other));
        Ok(Self::from_bytes_with(path, &bytes, options, read))
    }

    /// Reads a tileset that names no other file.
    pub fn from_ron(text: &str) -> Self {
        let read = |_: &Path| Err(io::Error::other("a tileset made from text has no folder"));
        Self::from_bytes("tileset.ron", text.as_bytes(), read)
    }

    /// Reads a tileset from the content of a file that findings will call `name`.
    ///
    /// `read` supplies the files that it names. Their paths are relative to the tileset's folder. For a kit in
    /// a folder it is asked for that folder, and gives the names of its files, one a line.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: &[u8],
        read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Self {
        Self::from_bytes_with(name, bytes, &ImportOptions::default(), read)
    }

    /// The same, with options for a file in another program's format.
    pub fn from_bytes_with(
        name: impl AsRef<Path>,
        bytes: &[u8],
        options: &ImportOptions,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Self {
        let mut findings = Findings::default();
        let name = name.as_ref();
        let mut files = Files::new(name, &mut read);
        let content = ron_form::read_any(bytes, options, &mut files, &mut findings);
        Self {
            findings,
            content,
            named_files: files.named,
        }
    }
}
