//! What readers of JSON share.

use std::sync::Arc;

use serde_json::value::RawValue;

use super::outline::quoted_length;
use crate::diagnostic::{Code, Finding, Place, SourceFile};

/// The text with spaces in place of comments and trailing commas, so that no byte moves.
pub(crate) fn strict(text: &str) -> String {
    let (mut bytes, mut at, mut comma) = (text.as_bytes().to_vec(), 0, None);
    while at < bytes.len() {
        let rest = &text.as_bytes()[at..];
        let until = |end: &[u8]| {
            rest.windows(end.len())
                .skip(2)
                .position(|each| each == end)
                .map_or(rest.len(), |found| found + 2 + end.len())
        };
        let length = match rest {
            [b'/', b'/', ..] => until(b"\n"),
            [b'/', b'*', ..] => until(b"*/"),
            [b'"', ..] => quoted_length(rest, b'"'),
            _ => 1,
        };
        match rest[0] {
            b'/' if length > 1 => bytes[at..at + length]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|byte| *byte = b' '),
            b']' | b'}' if let Some(comma) = comma.take() => bytes[comma] = b' ',
            byte if !byte.is_ascii_whitespace() => comma = (byte == b',').then_some(at),
            _ => {}
        }
        at += length;
    }
    String::from_utf8(bytes).unwrap_or_default()
}

/// That of a value which was parsed from `strict`, the strict form of a file's text.
pub(crate) fn place(source: &Arc<SourceFile>, strict: &str, value: &RawValue) -> Place {
    let start = value.get().as_ptr().addr() - strict.as_ptr().addr();
    source.place(start..start + value.get().len())
}

pub(crate) fn mistake(source: &Arc<SourceFile>, error: &serde_json::Error) -> Finding {
    // The parser counts columns in bytes.
    let line = source.place_at(error.line(), 1).bytes.start;
    let at = source
        .text
        .floor_char_boundary(line + error.column().saturating_sub(1));
    let place = source.place(at..at);
    if error.is_data() {
        return Finding::error(
            Code::BadValue,
            &place,
            format!("this is not as its editor writes it: {error}"),
            "save the file again in a current version of the editor",
        );
    }
    let remedy = "check the brackets, quotes and commas here, and that the file was saved whole";
    Finding::error(
        Code::Syntax,
        &place,
        format!("this is not valid JSON: {error}"),
        remedy,
    )
}
