//! Reading files into a [`Tileset`].
//!
//! Each format has one module. An importer turns another program's file into a `Draft`, which is
//! only variants, rules and weights. `ron_form` reads the crate's own format, which can take its
//! draft from any importer, and adds all that an author asks of the world. A new format is a new
//! module and an entry in `importers`.
//!
//! A reader reports what it cannot use and goes on, so that one run finds all mistakes. No file may
//! make it panic. A save keeps its own rules, so a change here moves no saved tile, but the tiles
//! must keep the names that a save knows them by.

// Each module uses only those above it. First comes what formats share.

mod options;

mod foreign;

mod files;

mod syntax;

mod fields;

mod import;

mod overlapping;

mod volume;

mod painted;

mod voxel_scene;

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

// The crate's own format, which can import any of the others.

mod ron_form;

// Two ways to make a tileset that write the crate's own format, and then read it.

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

use crate::{
    diagnostic::{Findings, quoted},
    tileset::Tileset,
};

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

    /// As [`open`](Self::open), with options for a file in another program's format.
    ///
    /// # Errors
    ///
    /// Only if `path` itself cannot be read.
    pub fn open_with(path: impl AsRef<Path>, options: &ImportOptions) -> io::Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let is_kit_folder = files::has_models(path);
        let bytes = match path.file_name() {
            // A folder has no content, so it is read as a file beside it that imports it.
            Some(name) if is_kit_folder => {
                let name = quoted(&name.to_string_lossy());
                format!("(from: Meshes(path: {name}))").into_bytes()
            }
            _ => files::read_from_disk(path)?,
        };
        let read = |other: &Path| files::read_or_list(&folder.join(other));
        Ok(Self::from_bytes_with(path, &bytes, options, read))
    }

    /// Reads a tileset from its text. It cannot name other files, since it has no folder.
    pub fn from_ron(text: &str) -> Self {
        let read = |_: &Path| Err(io::Error::other("a tileset made from text has no folder"));
        Self::from_bytes("tileset.ron", text.as_bytes(), read)
    }

    /// Reads a tileset from the content of a file that findings will call `name`.
    ///
    /// `read` supplies the files that it names. Their paths are relative to the tileset's folder.
    /// For a kit in a folder, `read` is asked for that folder, and must give the names of the files
    /// in it, one a line, with a `/` after that of a subfolder that is to be read too. So it is for the folder of a Tiled world that has `patterns`, which is `.`
    /// if the world lies beside the tileset.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: &[u8],
        read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Self {
        Self::from_bytes_with(name, bytes, &ImportOptions::default(), read)
    }

    /// As [`from_bytes`](Self::from_bytes), with options for a file in another program's format.
    pub fn from_bytes_with(
        name: impl AsRef<Path>,
        bytes: &[u8],
        options: &ImportOptions,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Self {
        let mut findings = Findings::default();
        let mut files = Files::new(name.as_ref(), &mut read);
        let content = ron_form::read_any(bytes, options, &mut files, &mut findings);
        Self {
            findings,
            content,
            named_files: files.named,
        }
    }
}
