//! The ways in which the command can fail, and the exit status for each.

use std::{io, path::PathBuf, process::ExitCode};

use crate::terminal::{shown, tell};

/// Why the command did not do its job.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The tileset is refused or the map unsolvable, and the reasons have been printed.
    #[error("refused")]
    Refused,
    #[error("cannot read {path}: {1}", path = shown(.0))]
    Unreadable(PathBuf, io::Error),
    #[error("cannot write {path}: {1}", path = shown(.0))]
    Unwritable(PathBuf, io::Error),
    /// The arguments ask for something that cannot be done. The text says what.
    #[error("{0}")]
    WrongCall(String),
}

impl Failure {
    /// The exit status for a wrong call, or for a file that cannot be read or written.
    pub const WRONG_CALL_STATUS: u8 = 2;
    const REFUSED_STATUS: u8 = 1;

    /// The failure for an error in writing to standard output.
    pub fn of_stdout(error: io::Error) -> Self {
        Self::Unwritable("standard output".into(), error)
    }

    /// Prints the failure unless that has been done, and returns the exit status.
    pub fn report(&self) -> ExitCode {
        if let Self::Refused = self {
            return Self::REFUSED_STATUS.into();
        }
        tell(format_args!("error: {self}"));
        Self::WRONG_CALL_STATUS.into()
    }
}
