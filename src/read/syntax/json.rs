//! Parses JSON leniently, and finds the place of each value in its file.
//!
//! People add comments and trailing commas to JSON, and scripts write `16.0` for 16. `serde_json`
//! refuses all three, so it is given a copy of the text with spaces in their place. No byte moves,
//! and so a position in the copy is a position in the file.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{empty_file_finding, outline::quoted_length};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile};

/// A JSON file that is ready to be parsed.
pub(crate) struct JsonFile {
    /// The file as it was written, which findings quote.
    pub source: Arc<SourceFile>,
    /// The copy that is parsed. See [`strict`].
    strict: String,
}

impl JsonFile {
    pub fn new(source: Arc<SourceFile>) -> Self {
        Self {
            strict: strict(&source.text),
            source,
        }
    }

    /// The text as strict JSON.
    #[cfg(feature = "gltf")]
    pub fn text(&self) -> &str {
        &self.strict
    }

    /// Parses the whole file as a `T`, and reports the first mistake if it is none.
    pub fn read<'a, T: Deserialize<'a>>(&'a self, findings: &mut Findings) -> Option<T> {
        serde_json::from_str(&self.strict)
            .map_err(|error| findings.push(explain(&self.source, &error)))
            .ok()
    }

    /// The place of a raw value. The value must come from [`read`](Self::read) on this file, since
    /// its place is worked out from its address.
    pub fn place(&self, value: &RawValue) -> Place {
        let start = value.get().as_ptr().addr() - self.strict.as_ptr().addr();
        self.source.place(start..start + value.get().len())
    }
}

/// Returns the text with spaces in place of comments, trailing commas and the `.0` of whole
/// numbers. Its length and its line breaks stay as they are.
pub(crate) fn strict(text: &str) -> String {
    let mut copy = text.as_bytes().to_vec();
    // Where the last token is, if that was a comma.
    let mut open_comma = None;
    let mut at = 0;
    while at < copy.len() {
        let length = token_length(&text.as_bytes()[at..]);
        match &mut copy[at..at + length] {
            comment @ [b'/', _, ..] => blank_comment(comment),
            number @ [b'0'..=b'9', ..] => {
                blank_zero_fraction(number);
                open_comma = None;
            }
            [b','] => open_comma = Some(at),
            [b']' | b'}'] => {
                if let Some(comma) = open_comma.take() {
                    copy[comma] = b' ';
                }
            }
            [space] if space.is_ascii_whitespace() => {}
            _ => open_comma = None,
        }
        at += length;
    }
    // Only whole characters were blanked, so the copy is still UTF-8.
    String::from_utf8(copy).unwrap_or_default()
}

/// The length in bytes of the comment, string or number at the start of `rest`, or else 1.
fn token_length(rest: &[u8]) -> usize {
    const OPENING: usize = "//".len();
    let comment_length = |end: &[u8]| {
        let mut windows = rest[OPENING..].windows(end.len());
        match windows.position(|window| window == end) {
            Some(content) => OPENING + content + end.len(),
            None => rest.len(),
        }
    };
    match rest {
        [b'/', b'/', ..] => comment_length(b"\n"),
        [b'/', b'*', ..] => comment_length(b"*/"),
        [b'"', ..] => quoted_length(rest, b'"'),
        [b'0'..=b'9', ..] => {
            let is_of_number = |byte: &&u8| b"0123456789.eE+-".contains(byte);
            rest.iter().take_while(is_of_number).count()
        }
        _ => 1,
    }
}

/// Line breaks stay, because the parser reports an error by its line.
fn blank_comment(comment: &mut [u8]) {
    for byte in comment {
        if *byte != b'\n' {
            *byte = b' ';
        }
    }
}

/// Turns `16.00` into `16` and spaces.
fn blank_zero_fraction(number: &mut [u8]) {
    if let Some(point) = number.iter().position(|&byte| byte == b'.')
        && number[point + 1..].iter().all(|&digit| digit == b'0')
    {
        number[point..].fill(b' ');
    }
}

/// Turns the parser's error into a finding at its place.
fn explain(source: &Arc<SourceFile>, error: &serde_json::Error) -> Finding {
    if let Some(finding) = empty_file_finding(source) {
        return finding;
    }
    // The parser counts columns in bytes, from 1.
    let line_start = source.place_at(error.line(), 1).bytes.start;
    let byte = line_start + error.column().saturating_sub(1);
    let at = source.text.floor_char_boundary(byte);
    let place = source.place(at..at);
    if error.is_data() {
        let message = format!("this is not as its editor writes it: {error}");
        let remedy = "save the file again in a current version of the editor";
        Finding::error(Code::BadValue, &place, message, remedy)
    } else {
        let message = format!("this is not valid JSON: {error}");
        let remedy = "check the brackets, quotes and commas here, \
                      and that the file was saved whole";
        Finding::error(Code::Syntax, &place, message, remedy)
    }
}
