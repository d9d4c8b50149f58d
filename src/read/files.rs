//! Access to the files that a tileset names: its images, maps, models and other tilesets.
//!
//! No reader opens a file itself. Each asks [`Files`], which calls a function that the caller
//! supplied, so a tileset can come from a disk, from Bevy's asset server or from memory. Because
//! every named file passes through [`Files::bytes`], that is where a file is recorded for hot
//! reloading, counted against the limits, and recognised as a Git LFS pointer or a Tiled template.
//!
//! The verdict on a tileset must be the same on every system and in every build. So nothing here
//! may depend on the order of a folder's entries, or on the formats that `image` was built with.

mod error;
mod paths;
mod text;

use std::{
    collections::HashMap,
    fs::File,
    io::{self, Cursor, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

pub(super) use error::FileError;
use image::{ImageError, ImageFormat, ImageReader, RgbaImage};
use paths::has_any_extension;
pub(super) use paths::{has_extension, normalized, written_path};
pub(super) use text::decode_text;

use super::foreign;

/// The extensions of the image formats that are read.
pub(super) const PICTURES: &[&str] = &["png", "jpg", "jpeg", "bmp", "gif"];
/// The extensions of glTF files.
pub(super) const MODELS: &[&str] = &["glb", "gltf"];

/// The most bytes in one file.
const MAX_FILE_BYTES: usize = 128 << 20;
/// The most bytes in all the files of one tileset. A file counts as often as it is read.
const MAX_BYTES: usize = 512 << 20;
/// The most folders in a folder of models, with itself. Links may lead in a circle.
const MAX_FOLDERS: usize = 256;
/// The most pixels along one side of an image.
pub(super) const MAX_IMAGE_SIDE: u32 = 8192;
/// The most pixels in all the images of one tileset.
const MAX_PIXELS: u64 = 1 << 26;

/// Returns the content of a file, given its path from the main tileset's folder. For a folder of
/// models, or that of a Tiled world, it returns the names in it, one a line, with a `/` after each subfolder.
type ReadFile<'a> = dyn FnMut(&Path) -> io::Result<Vec<u8>> + 'a;

/// Supplies the files that a tileset names, and keeps count of them.
///
/// A tileset can take the world of another tileset as its guide, so several can be open at once.
/// The *main* tileset is the one that the user opened, and the *current* tileset is the one that is
/// being read. Every method takes paths relative to the current tileset's folder.
pub(crate) struct Files<'a> {
    /// The path of the main tileset, as findings show it.
    main_path: &'a Path,
    /// The open tilesets from the main to the current, as paths from the main tileset's folder.
    /// Each guides the tileset before it. The list is never empty.
    open_tilesets: Vec<PathBuf>,
    read: &'a mut ReadFile<'a>,
    /// Every file that was asked for, found or not, as a path from the main tileset's folder.
    pub named: Vec<PathBuf>,
    /// How many tilesets have been read besides the main tileset.
    pub tilesets_read: usize,
    /// The decoded images by their path from the main tileset's folder, so none is decoded twice.
    pictures: HashMap<PathBuf, Arc<RgbaImage>>,
    /// The same by their files' content, since each model of a pack may bring its own copy of one texture.
    pictures_by_content: HashMap<Vec<u8>, Arc<RgbaImage>>,
    pixels_left: u64,
    bytes_left: usize,
}

impl<'a> Files<'a> {
    /// The limit on tilesets that guide one another.
    pub const MAX_TILESETS: usize = 8;

    pub fn new(main_path: &'a Path, read: &'a mut ReadFile<'a>) -> Self {
        Self {
            main_path,
            open_tilesets: vec![main_path.file_name().unwrap_or_default().into()],
            read,
            named: Vec::new(),
            tilesets_read: 0,
            pictures: HashMap::new(),
            pictures_by_content: HashMap::new(),
            pixels_left: MAX_PIXELS,
            bytes_left: MAX_BYTES,
        }
    }

    /// The current tileset's path from its own folder, which is its file name.
    pub fn own_path(&self) -> PathBuf {
        let name = self.current_tileset().file_name();
        name.unwrap_or_default().into()
    }

    fn current_tileset(&self) -> &Path {
        &self.open_tilesets[self.depth()]
    }

    /// Turns a path from the current tileset's folder into a path from the main tileset's folder.
    fn rooted(&self, path: &Path) -> PathBuf {
        self.current_tileset().with_file_name(path)
    }

    /// The path by which findings name a file. It begins as the main tileset's path does.
    pub fn shown_path(&self, path: &Path) -> PathBuf {
        self.main_path.with_file_name(self.rooted(path))
    }

    /// How deeply the current tileset is nested: 0 for the main tileset, 1 for its guide, and so
    /// on.
    pub fn depth(&self) -> usize {
        self.open_tilesets.len() - 1
    }

    /// If the tileset at `path` is open already, returns the tilesets that would guide each other
    /// in a circle. The first is repeated at the end, as in `a.ron`, `b.ron`, `a.ron`.
    pub fn cycle(&self, path: &Path) -> Option<Vec<String>> {
        let wanted = normalized(&self.shown_path(path));
        let is_wanted = |open: &PathBuf| normalized(&self.main_path.with_file_name(open)) == wanted;
        let start = self.open_tilesets.iter().position(is_wanted)?;
        let cycle = &self.open_tilesets[start..];
        let closed_cycle = cycle.iter().chain(&cycle[..1]);
        Some(Vec::from_iter(
            closed_cycle.map(|path| path.display().to_string()),
        ))
    }

    /// Calls `read` with the tileset at `path` as the current tileset.
    pub fn within<T>(&mut self, path: &Path, read: impl FnOnce(&mut Self) -> T) -> T {
        self.tilesets_read += 1;
        self.open_tilesets.push(self.rooted(path));
        let result = read(self);
        self.open_tilesets.pop();
        result
    }

    /// The content of a file, which must have one of `extensions`. Insisting on the kind of file
    /// keeps imports from naming each other in a circle.
    pub fn bytes(
        &mut self,
        path: &Path,
        extensions: &'static [&'static str],
    ) -> Result<Vec<u8>, FileError> {
        if !has_any_extension(path, extensions) {
            return Err(match foreign::by_name(path) {
                Some(foreign) => FileError::Foreign(foreign),
                None => FileError::WrongKind(extensions),
            });
        }
        let path = self.rooted(path);
        self.named.push(path.clone());
        if self.bytes_left == 0 {
            return Err(FileError::TooManyBytes);
        }
        let bytes = match (self.read)(&path) {
            Ok(bytes) => bytes,
            // In RON, the path "art\tiles.png" has a tab in it.
            Err(_) if path.to_string_lossy().contains(char::is_control) => {
                return Err(FileError::BackslashEscape);
            }
            Err(error) => return Err(error.into()),
        };
        self.count_bytes(&bytes)?;
        match foreign::behind_usual_name(&bytes) {
            // Only a map's objects ask for a template.
            Some(foreign) if foreign.is_template() && extensions.contains(&"tx") => Ok(bytes),
            Some(foreign) => Err(FileError::Foreign(foreign)),
            None => Ok(bytes),
        }
    }

    /// Reads files that the tileset can do without. They must fit in what is left of the limits,
    /// but use none of it up, so they cannot be the reason that a needed file is refused.
    #[cfg(any(feature = "tiled", feature = "ldtk"))]
    pub fn optionally(&mut self, read: impl FnOnce(&mut Self)) {
        let pixels_left = self.pixels_left;
        let bytes_left = self.bytes_left;
        read(self);
        self.pixels_left = pixels_left;
        self.bytes_left = bytes_left;
    }

    /// Counts a file against the limits on bytes. A file that is refused counts too, so that
    /// naming a huge file many times soon stops all reading.
    pub fn count_bytes(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        let room = self.bytes_left.min(MAX_FILE_BYTES);
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len());
        if bytes.len() > room {
            return Err(FileError::TooManyBytes);
        }
        Ok(())
    }

    /// Counts an image against the limits on pixels. Call it before the image is allocated.
    pub fn count_pixels(&mut self, (width, height): (u32, u32)) -> Result<(), FileError> {
        let pixels = u64::from(width) * u64::from(height);
        if pixels == 0 {
            return Err(FileError::Empty);
        }
        if pixels > self.pixels_left || width.max(height) > MAX_IMAGE_SIDE {
            return Err(FileError::TooManyPixels);
        }
        self.pixels_left -= pixels;
        Ok(())
    }

    /// The names of the files in a folder, sorted.
    pub fn names_in(&mut self, folder: &Path) -> Result<Vec<String>, FileError> {
        let rooted = self.rooted(folder);
        let listing = (self.read)(&rooted)?;
        let mut names = Vec::from_iter(String::from_utf8_lossy(&listing).lines().map(String::from));
        names.sort();
        Ok(names)
    }

    /// The paths of the glTF files in a folder, sorted by name, and then those of its subfolders.
    /// A folder with none is an error.
    pub fn models_in(&mut self, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
        let mut paths = Vec::new();
        let mut folders = vec![folder.to_path_buf()];
        // A game fetches what one attempt asked for, and then tries again. So all are asked for.
        let mut first_error = None;
        let mut done = 0;
        while let Some(folder) = folders.get(done).cloned() {
            if done == MAX_FOLDERS {
                return Err(FileError::TooManyFolders);
            }
            done += 1;
            let names = self.names_in(&folder).unwrap_or_else(|error| {
                first_error.get_or_insert(error);
                Vec::new()
            });
            for name in names.iter().filter(|name| !is_hidden(name)) {
                match name.strip_suffix('/') {
                    Some(subfolder) => folders.push(folder.join(subfolder)),
                    None => paths.extend(Some(folder.join(name)).filter(|path| is_model(path))),
                }
            }
        }
        match first_error {
            Some(error) => Err(error),
            None if paths.is_empty() => Err(FileError::WrongKind(MODELS)),
            None => Ok(paths),
        }
    }

    /// The pixels of an image file. All who ask for one path share one copy.
    pub fn picture(&mut self, path: &Path) -> Result<Arc<RgbaImage>, FileError> {
        let rooted = self.rooted(path);
        if let Some(picture) = self.pictures.get(&rooted) {
            return Ok(picture.clone());
        }
        let bytes = self.bytes(path, PICTURES)?;
        let picture = self.shared_picture(&bytes)?;
        self.pictures.insert(rooted, picture.clone());
        Ok(picture)
    }

    /// The pixels of an image. All who ask for the same bytes share one copy, which counts once.
    pub fn shared_picture(&mut self, bytes: &[u8]) -> Result<Arc<RgbaImage>, FileError> {
        if let Some(picture) = self.pictures_by_content.get(bytes) {
            return Ok(picture.clone());
        }
        let picture = Arc::new(self.decode_picture(bytes)?);
        self.pictures_by_content
            .insert(bytes.to_vec(), picture.clone());
        Ok(picture)
    }

    /// Decodes a PNG, JPEG, BMP or GIF image, whose format is told from its content.
    pub fn decode_picture(&mut self, bytes: &[u8]) -> Result<RgbaImage, FileError> {
        let explain = |error| match (error, foreign::by_content(bytes)) {
            (ImageError::Limits(_), _) => FileError::TooManyPixels,
            (_, Some(foreign)) => FileError::Foreign(foreign),
            (error, None) => FileError::DamagedPicture(error),
        };
        // A game may build `image` with more formats, and the verdict must not depend on that. So
        // any other format is read as PNG, which fails.
        let format = match image::guess_format(bytes) {
            Ok(format @ (ImageFormat::Jpeg | ImageFormat::Bmp | ImageFormat::Gif)) => format,
            _ => ImageFormat::Png,
        };
        let reader = || ImageReader::with_format(Cursor::new(bytes), format);
        let size = reader().into_dimensions().map_err(explain)?;
        self.count_pixels(size)?;
        Ok(reader().decode().map_err(explain)?.into_rgba8())
    }
}

/// Whether a path has the extension of a glTF file.
pub(super) fn is_model(path: &Path) -> bool {
    has_any_extension(path, MODELS)
}

/// Such a name is that of an editor's cache or of an archiver's notes, which may end as models do.
fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX/"
}

/// Whether `folder` is a folder on disk with a glTF file in it or in a subfolder.
pub(super) fn has_models(folder: &Path) -> bool {
    let mut read = read_or_list;
    let mut files = Files::new(Path::new(""), &mut read);
    folder.is_dir()
        && matches!(
            files.models_in(folder),
            Ok(_) | Err(FileError::TooManyFolders)
        )
}

/// Reads from disk what [`Files`] asks for: a file's content, or the names in a folder.
pub(super) fn read_or_list(path: &Path) -> io::Result<Vec<u8>> {
    if !path.is_dir() {
        return read_from_disk(path);
    }
    let mut listing = String::new();
    for entry in path.read_dir()?.flatten() {
        listing += &entry.file_name().to_string_lossy();
        listing += if entry.path().is_dir() { "/\n" } else { "\n" };
    }
    Ok(listing.into_bytes())
}

/// Reads a file up to one byte past the limit. A huge or endless file is then refused by
/// [`Files::count_bytes`] without filling the memory.
pub(crate) fn read_from_disk(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut limited = File::open(path)?.take(MAX_FILE_BYTES as u64 + 1);
    limited.read_to_end(&mut bytes)?;
    Ok(bytes)
}
