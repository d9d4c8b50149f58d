//! Why a glTF file cannot be read.
//!
//! Authors do not edit these files by hand, so a finding points at the file as a whole, and reading
//! stops at the first error.

use crate::diagnostic::{Code, Findings, Place};

pub(super) enum GltfError {
    /// The file breaks the format. The text continues "this glTF file is damaged: ".
    Damaged(String),
    /// The file has a feature that is not read. The text names it: "version 1".
    Unsupported(String),
    /// The file has more than `limit` of `what`, such as "vertices".
    TooMany { limit: usize, what: &'static str },
    /// A finding with a better place or remedy has been made already.
    Reported,
}

impl GltfError {
    pub fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged(cause.into())
    }

    /// Adds the error to `findings`. `place` stands for the file.
    pub fn report(self, place: &Place, findings: &mut Findings) {
        match self {
            Self::Damaged(cause) => {
                let message = format!("this glTF file is damaged: {cause}");
                findings.error(Code::Unreadable, place, message, "export it again");
            }
            Self::Unsupported(what) => {
                let message = format!("this glTF file has {what}, which is not read");
                let remedy =
                    "export it again without compression, and with textures as PNG or JPEG";
                findings.error(Code::Unsupported, place, message, remedy);
            }
            Self::TooMany { limit, what } => {
                let message = format!("this glTF file is past the limit of {limit} {what}");
                findings.error(Code::Limit, place, message, "use fewer or simpler models");
            }
            Self::Reported => {}
        }
    }
}
