//! Turns the bytes of a text file into the text that parsers read and findings quote.
//!
//! Editors on Windows save UTF-16 and Windows-1252 as well as UTF-8, and break lines in other ways.
//! All of that is settled here, so that no parser has to know of it.

use std::{path::Path, sync::Arc};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Code, Findings, SourceFile};

/// How many characters at the start of a file decide whether it is text.
const SNIFFED_CHARS: usize = 1024;

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes every line break a line feed. Findings will
/// call the file `name`. A binary file or a broken encoding is reported, and gives `None`.
pub(crate) fn decode_text(
    name: &Path,
    bytes: &[u8],
    findings: &mut Findings,
) -> Option<Arc<SourceFile>> {
    let name = name.display().to_string();
    let (encoding, bom_length) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[bom_length..]);

    // Binary data that is wrongly taken for UTF-16 has few control characters, but little ASCII.
    let is_guessed_utf_16 = bom_length == 0 && [UTF_16LE, UTF_16BE].contains(&encoding);
    if has_many_control_chars(&text) || (is_guessed_utf_16 && !is_mostly_ascii(&text)) {
        findings.error(
            Code::Unreadable,
            &SourceFile::new(name, String::new()).start(),
            "this is a binary file, and text is needed here",
            "give a `.ron` tileset, a file of Tiled, LDtk or MagicaVoxel, a glTF file, \
             or a PNG, JPEG, BMP or GIF image with its usual extension",
        );
        return None;
    }

    let source = SourceFile::new(name, text.replace("\r\n", "\n").replace('\r', "\n"));
    if has_errors && let Some(at) = source.text.find(char::REPLACEMENT_CHARACTER) {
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

/// The encoding of a file that has no byte order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        // Every format that is read begins with an ASCII character.
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Whether over 2% of the first characters are control characters. Fewer may be slips in a text,
/// which its parser can point at.
fn has_many_control_chars(text: &str) -> bool {
    let start = text.chars().take(SNIFFED_CHARS);
    let length = start.clone().count();
    let controls = start.filter(|char| char.is_control() && !char.is_whitespace());
    controls.count() > 1 + length / 50
}

/// Whether at least half of the first characters are ASCII.
fn is_mostly_ascii(text: &str) -> bool {
    let start = text.chars().take(SNIFFED_CHARS);
    let length = start.clone().count();
    2 * start.filter(char::is_ascii).count() >= length
}
