use std::{
    fmt::Display,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

/// Why the command did not do its job.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The reasons have been printed.
    #[error("refused")]
    Refused,
    #[error("cannot read {0}: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("cannot write {0}: {1}")]
    Unwritable(PathBuf, io::Error),
    #[error("{0}")]
    WrongCall(String),
}

impl Failure {
    pub fn report(&self) -> ExitCode {
        if let Self::Refused = self {
            return ExitCode::from(1);
        }
        tell(format_args!("error: {self}"));
        ExitCode::from(2)
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn tell(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

/// Writes a line to standard output. A reader that has gone away, such as `head`, is no failure.
pub fn answer(line: impl Display) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Unwritable("standard output".into(), error))
        }
        _ => Ok(()),
    }
}
