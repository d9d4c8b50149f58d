//! Why a named file cannot be used, and how that is worded.
//!
//! The reader that asked for the file knows where it is named and what it is for. This module adds
//! the cause and the remedy, so that they read the same in every format.

use std::io;

use image::ImageError;

use super::{MAX_BYTES, MAX_FILE_BYTES, MAX_FOLDERS, MAX_IMAGE_SIDE, MAX_PIXELS};
use crate::{
    diagnostic::{Code, Finding, Place},
    read::foreign::Foreign,
};

/// Why a file cannot be used. Its text continues the sentence "the atlas cannot be used: ".
#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    /// Holds the extensions that would do.
    #[error("it is not the kind of file that is needed here")]
    WrongKind(&'static [&'static str]),
    #[error("it is {}", .0.what)]
    Foreign(Foreign),
    #[error("there is no such file")]
    NotFound,
    #[error("there is no such file, and a backslash in the path was read as an escape")]
    BackslashEscape,
    #[error("{0}")]
    Unreadable(io::Error),
    #[error("it is not a whole PNG, JPEG, BMP or GIF file ({})", .0.to_string().trim())]
    DamagedPicture(ImageError),
    #[error("it has no pixels")]
    Empty,
    #[error(
        "it is past the limit of {MAX_IMAGE_SIDE} pixels a side, \
         or of {MAX_PIXELS} pixels in all images"
    )]
    TooManyPixels,
    #[error(
        "it is past the limit of {} MiB for a file, or of {} MiB for all that a tileset names",
        MAX_FILE_BYTES >> 20,
        MAX_BYTES >> 20
    )]
    TooManyBytes,
    #[error("it is past the limit of {MAX_FOLDERS} subfolders")]
    TooManyFolders,
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NotFound,
            _ => Self::Unreadable(error),
        }
    }
}

impl FileError {
    /// The error to report for a file that is named at `place`.
    ///
    /// `what` is the subject of the message, such as `the atlas "tiles.png"`. The finding has
    /// `usual_code`, unless the cause is a limit.
    pub fn finding(&self, usual_code: Code, place: &Place, what: &str) -> Finding {
        let code = match self {
            Self::TooManyPixels | Self::TooManyBytes | Self::TooManyFolders => Code::Limit,
            _ => usual_code,
        };
        let message = format!("{what} cannot be used: {self}");
        Finding::error(code, place, message, self.remedy())
    }

    fn remedy(&self) -> String {
        match self {
            Self::NotFound | Self::Unreadable(_) => {
                "check the path, which is relative to the folder of the file that names it".into()
            }
            Self::Foreign(foreign) => foreign.remedy.into(),
            Self::BackslashEscape => "write `/` between folders".into(),
            Self::WrongKind(extensions) => {
                format!("name a file that ends in .{}", extensions.join(" or ."))
            }
            Self::DamagedPicture(_) | Self::Empty => "save the picture again as a PNG file".into(),
            Self::TooManyBytes => "use smaller or fewer files".into(),
            Self::TooManyFolders => "name the subfolder that has the models".into(),
            Self::TooManyPixels => "use a smaller picture".into(),
        }
    }
}
