//! The one place where bytes become text and pictures.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, Cursor, Read},
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use image::{ImageError, ImageFormat, ImageReader, RgbaImage};

use super::foreign::{self, Foreign};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile, quoted};

pub(super) const PICTURES: &[&str] = &["png", "jpg", "jpeg", "bmp", "gif"];
pub(super) const MODELS: &[&str] = &["glb", "gltf"];
const MAX_FILE_BYTES: usize = 128 << 20;
/// Over all the files of one tileset, each counted as often as it is read.
const MAX_BYTES: usize = 512 << 20;
pub(super) const MAX_IMAGE_SIDE: u32 = 8192;
/// Over all the images of one tileset.
const MAX_PIXELS: u64 = 1 << 26;

type ReadFile<'a> = dyn FnMut(&Path) -> io::Result<Vec<u8>> + 'a;

/// Gives a tileset the files that it names.
pub(crate) struct Files<'a> {
    tileset: &'a Path,
    /// The tilesets that are being read, each of which guides the one before. Their paths are relative
    /// to the folder of the first, and all other paths here to that of the last.
    open: Vec<PathBuf>,
    read: &'a mut ReadFile<'a>,
    pub named: Vec<PathBuf>,
    /// Those that guide the first.
    pub tilesets_read: usize,
    pictures: HashMap<PathBuf, Arc<RgbaImage>>,
    pixels_left: u64,
    bytes_left: usize,
}

/// Why a file is not to be had.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error("it is not the kind of file that is needed here")]
    WrongKind(&'static [&'static str]),
    #[error("it is {}", .0.what)]
    Foreign(Foreign),
    #[error("there is no such file")]
    NotFound,
    #[error("there is no such file, and a backslash in the path was read as an escape")]
    Escaped,
    #[error("{0}")]
    Unreadable(io::Error),
    #[error("it is not a whole PNG, JPEG, BMP or GIF file ({})", .0.to_string().trim())]
    Damaged(ImageError),
    #[error("it has no pixels")]
    Empty,
    #[error(
        "it is past the limit of {MAX_IMAGE_SIDE} pixels a side, or of {MAX_PIXELS} pixels in all images"
    )]
    TooLarge,
    #[error(
        "it is past the limit of {} MiB for a file, or of {} MiB for all that a tileset names",
        MAX_FILE_BYTES >> 20,
        MAX_BYTES >> 20
    )]
    TooLong,
}

impl FileError {
    /// The finding for a file that is named at `place`, with the `usual` code unless a limit is
    /// the cause.
    pub fn finding(&self, usual: Code, place: &Place, what: &str) -> Finding {
        let code = if let Self::TooLarge | Self::TooLong = self {
            Code::Limit
        } else {
            usual
        };
        let remedy = match self {
            Self::NotFound | Self::Unreadable(_) => {
                "check the path, which is relative to the folder of the file that names it".into()
            }
            Self::Foreign(foreign) => foreign.remedy.into(),
            Self::Escaped => "write `/` between folders".into(),
            Self::WrongKind(extensions) => {
                format!("name a file that ends in .{}", extensions.join(" or ."))
            }
            Self::Damaged(_) | Self::Empty => "save the picture again as a PNG file".into(),
            Self::TooLong => "use smaller or fewer files".into(),
            Self::TooLarge => "use a smaller picture".to_owned(),
        };
        Finding::error(
            code,
            place,
            format!("{what} cannot be used: {self}"),
            remedy,
        )
    }
}

impl<'a> Files<'a> {
    pub const MAX_TILESETS: usize = 8;

    pub fn new(tileset: &'a Path, read: &'a mut ReadFile<'a>) -> Self {
        Self {
            tileset,
            open: vec![tileset.file_name().unwrap_or_default().into()],
            read,
            named: Vec::new(),
            tilesets_read: 0,
            pictures: HashMap::new(),
            pixels_left: MAX_PIXELS,
            bytes_left: MAX_BYTES,
        }
    }

    /// The path of the tileset itself, relative to its folder as all paths here are.
    pub fn own_path(&self) -> PathBuf {
        self.current().file_name().unwrap_or_default().into()
    }

    fn current(&self) -> &Path {
        &self.open[self.open.len() - 1]
    }

    /// A path as the first tileset would name it.
    fn rooted(&self, path: &Path) -> PathBuf {
        self.current().with_file_name(path)
    }

    /// How many tilesets the one that is being read guides.
    pub fn depth(&self) -> usize {
        self.open.len() - 1
    }

    /// The names of the tilesets that would guide each other in a circle, if this one were read now.
    pub fn cycle(&self, path: &Path) -> Option<Vec<String>> {
        let wanted = normalized(&self.tileset.with_file_name(self.rooted(path)));
        let is_it = |open: &PathBuf| normalized(&self.tileset.with_file_name(open)) == wanted;
        let cycle = &self.open[self.open.iter().position(is_it)?..];
        Some(
            cycle
                .iter()
                .chain(&cycle[..1])
                .map(|path| path.display().to_string())
                .collect(),
        )
    }

    /// Reads another tileset, whose paths are relative to its own folder.
    pub fn within<T>(&mut self, path: &Path, read: impl FnOnce(&mut Self) -> T) -> T {
        self.tilesets_read += 1;
        self.open.push(self.rooted(path));
        let result = read(self);
        self.open.pop();
        result
    }

    /// What findings call a file.
    pub fn shown_path(&self, path: &Path) -> PathBuf {
        self.tileset.with_file_name(self.rooted(path))
    }

    /// A file that has one of these extensions. Insisting on that keeps imports from naming each
    /// other in a circle.
    pub fn bytes(
        &mut self,
        path: &Path,
        extensions: &'static [&'static str],
    ) -> Result<Vec<u8>, FileError> {
        if !extensions
            .iter()
            .any(|extension| has_extension(path, extension))
        {
            return Err(
                foreign::by_name(path).map_or(FileError::WrongKind(extensions), FileError::Foreign)
            );
        }
        let path = self.rooted(path);
        self.named.push(path.clone());
        if self.bytes_left == 0 {
            return Err(FileError::TooLong);
        }
        let bytes = (self.read)(&path).map_err(|error| match error.kind() {
            _ if path.to_string_lossy().contains(char::is_control) => FileError::Escaped,
            io::ErrorKind::NotFound => FileError::NotFound,
            _ => FileError::Unreadable(error),
        })?;
        self.count_bytes(&bytes)?;
        Ok(bytes)
    }

    /// Counts a file against the limits.
    pub fn count_bytes(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        let room = self.bytes_left.min(MAX_FILE_BYTES);
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len());
        if bytes.len() > room {
            return Err(FileError::TooLong);
        }
        Ok(())
    }

    /// Counts an image against the limits.
    pub fn count_pixels(&mut self, (width, height): (u32, u32)) -> Result<(), FileError> {
        let pixels = u64::from(width) * u64::from(height);
        if pixels == 0 {
            return Err(FileError::Empty);
        }
        if pixels > self.pixels_left || width.max(height) > MAX_IMAGE_SIDE {
            return Err(FileError::TooLarge);
        }
        self.pixels_left -= pixels;
        Ok(())
    }

    /// The models in a folder, in the order of their names.
    pub fn models_in(&mut self, folder: &Path) -> Result<Vec<PathBuf>, FileError> {
        let rooted = self.rooted(folder);
        let listed = (self.read)(&rooted).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => FileError::NotFound,
            _ => FileError::Unreadable(error),
        })?;
        let mut paths = Vec::from_iter(
            String::from_utf8_lossy(&listed)
                .lines()
                .map(|name| folder.join(name))
                .filter(|path| is_model(path)),
        );
        paths.sort();
        if paths.is_empty() {
            return Err(FileError::WrongKind(MODELS));
        }
        Ok(paths)
    }

    pub fn picture(&mut self, path: &Path) -> Result<Arc<RgbaImage>, FileError> {
        if let Some(picture) = self.pictures.get(&self.rooted(path)) {
            return Ok(picture.clone());
        }
        let bytes = self.bytes(path, PICTURES)?;
        let picture = Arc::new(self.decode_picture(&bytes)?);
        self.pictures.insert(self.rooted(path), picture.clone());
        Ok(picture)
    }

    pub fn decode_picture(&mut self, bytes: &[u8]) -> Result<RgbaImage, FileError> {
        let explain = |error| match error {
            ImageError::Limits(_) => FileError::TooLarge,
            error => {
                foreign::by_content(bytes).map_or(FileError::Damaged(error), FileError::Foreign)
            }
        };
        // A game may build `image` with more formats, and the verdict must not depend on that.
        let is_read = |format: &ImageFormat| {
            matches!(
                format,
                ImageFormat::Jpeg | ImageFormat::Bmp | ImageFormat::Gif
            )
        };
        let format = image::guess_format(bytes)
            .ok()
            .filter(is_read)
            .unwrap_or(ImageFormat::Png);
        let reader = || ImageReader::with_format(Cursor::new(bytes), format);
        self.count_pixels(reader().into_dimensions().map_err(explain)?)?;
        Ok(reader().decode().map_err(explain)?.into_rgba8())
    }
}

/// A path as a file spells it at `place`, with backslashes or slashes.
pub(crate) fn written_path(text: &str, place: &Place, findings: &mut Findings) -> PathBuf {
    let path = text.replace('\\', "/");
    // By its spelling, so that the verdict is the same on every system.
    if let [b'/', ..] | [b'a'..=b'z' | b'A'..=b'Z', b':', b'/', ..] = path.as_bytes() {
        let message = format!(
            "the path {} is absolute, and a game reads only from its assets folder",
            quoted(text)
        );
        let remedy = "put the file into the assets folder, and write its path relative to the file that names it";
        findings.warning(Code::Unsupported, place, message, remedy);
    }
    path.into()
}

/// Without the steps that lead nowhere.
pub(super) fn normalized(path: &Path) -> PathBuf {
    let mut steps = Vec::new();
    for step in path.components() {
        match (step, steps.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                steps.pop();
            }
            _ => steps.push(step),
        }
    }
    steps.into_iter().collect()
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    (path.extension()).is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(super) fn is_model(path: &Path) -> bool {
    MODELS
        .iter()
        .any(|extension| has_extension(path, extension))
}

pub(super) fn has_models(folder: &Path) -> bool {
    folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .any(|entry| is_model(&entry.path()))
}

/// A file, or the names in a folder of models.
pub(super) fn read_or_list(path: &Path) -> io::Result<Vec<u8>> {
    if !has_models(path) {
        return read_from_disk(path);
    }
    let names = path
        .read_dir()?
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned() + "\n");
    Ok(String::from_iter(names).into_bytes())
}

/// Stops just past the limit, so that a huge or endless file is refused and not swallowed.
pub(crate) fn read_from_disk(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = File::open(path)?;
    file.take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes every line break a line feed.
pub(crate) fn decode_text(
    name: &Path,
    bytes: &[u8],
    findings: &mut Findings,
) -> Option<Arc<SourceFile>> {
    let name = name.display().to_string();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_binary(&text, mark == 0 && [UTF_16LE, UTF_16BE].contains(&encoding)) {
        let remedy = "give a `.ron` tileset, a file of Tiled, LDtk or MagicaVoxel, a glTF file, or a PNG, JPEG, BMP or GIF image with its usual extension";
        findings.error(
            Code::Unreadable,
            &SourceFile::new(name, String::new()).start(),
            "this is a binary file, and text is needed here",
            remedy,
        );
        return None;
    }
    let source = SourceFile::new(name, text.replace("\r\n", "\n").replace('\r', "\n"));
    if let Some(at) = damaged.then(|| source.text.find('\u{fffd}')).flatten() {
        findings.error(
            Code::Unreadable,
            &source.place(at..at),
            format!("the text is not valid {}", encoding.name()),
            "save the file again as UTF-8",
        );
        return None;
    }
    Some(source)
}

/// A few control characters may be a slip in a text. Bytes that are wrongly taken for UTF-16 have none, but little ASCII.
fn is_binary(text: &str, is_a_guess: bool) -> bool {
    let start = text.chars().take(1024);
    let is_odd = |char: &char| char.is_control() && !char.is_whitespace();
    let (length, odd) = (start.clone().count(), start.clone().filter(is_odd).count());
    odd > 1 + length / 50 || is_a_guess && 2 * start.filter(char::is_ascii).count() < length
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        // Every format that is read begins with an ASCII character.
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
