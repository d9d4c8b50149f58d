//! All that the command prints.
//!
//! Names and text from a user's file reach most messages, and may hold characters that a terminal
//! would obey. So nothing is printed but through this module, which spells such characters out. In
//! JSON and RON it does so by the format's own escapes, so that a program reads the same strings.

// The library's list of unprintable characters is private, so the command compiles it again.
#[path = "../../diagnostic/escape.rs"]
mod escape;
mod ron_text;

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    path::Path,
};

use bevy_wfc_chunk::Report;
pub(crate) use escape::is_unprintable;
use escape::{escaped, escaped_line};
use serde_json::Value;

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn tell(line: impl Display) {
    writeln!(io::stderr(), "{}", escaped(&line.to_string())).ok();
}

/// Writes a report's findings to standard error, and then an empty line.
pub fn tell_findings(report: &Report) {
    writeln!(io::stderr(), "{}\n", styled(report, &io::stderr())).ok();
}

/// Writes a line to standard output.
pub fn answer(line: impl Display) -> io::Result<()> {
    write_answer(&escaped(&line.to_string()))
}

/// Writes a report's findings to standard output, and then an empty line.
pub fn answer_findings(report: &Report) -> io::Result<()> {
    write_answer(&format!("{}\n", styled(report, &io::stdout())))
}

/// Writes a value to standard output as one line of JSON.
pub fn answer_json(value: &Value) -> io::Result<()> {
    // `serde_json` escapes only what JSON demands. On one line, all the rest is within strings.
    let mut text = String::new();
    for character in value.to_string().chars() {
        if is_unprintable(character) {
            for unit in character.encode_utf16(&mut [0; 2]) {
                text += &format!("\\u{unit:04x}");
            }
        } else {
            text.push(character);
        }
    }
    write_answer(&text)
}

/// Writes the text of a well-formed RON file to standard output.
pub fn answer_ron(text: &str) -> io::Result<()> {
    write_answer(&ron_text::printable(text))
}

/// A path as a message shows it.
pub fn shown(path: &Path) -> String {
    escaped_line(&path.to_string_lossy())
}

/// Writes a line that is already safe. A reader that has gone away, such as `head`, is no error.
fn write_answer(line: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// A report's findings, in colour on a terminal unless `NO_COLOR` is set. The library has escaped
/// their text, and escaping it again would break the colours.
fn styled(report: &Report, stream: &impl IsTerminal) -> String {
    let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if stream.is_terminal() && !no_color {
        report.to_colored_string()
    } else {
        report.to_string()
    }
}
