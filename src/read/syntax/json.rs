//! What readers of JSON share.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::outline::quoted_length;
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile};

/// A file, and the text that is parsed in its place.
pub(crate) struct JsonFile {
    pub source: Arc<SourceFile>,
    strict: String,
}

impl JsonFile {
    pub fn new(source: Arc<SourceFile>) -> Self {
        Self {
            strict: strict(&source.text),
            source,
        }
    }

    pub fn read<'a, T: Deserialize<'a>>(&'a self, findings: &mut Findings) -> Option<T> {
        serde_json::from_str(&self.strict)
            .map_err(|error| findings.push(mistake(&self.source, &error)))
            .ok()
    }

    /// That of a value which was parsed from this file.
    pub fn place(&self, value: &RawValue) -> Place {
        let start = value.get().as_ptr().addr() - self.strict.as_ptr().addr();
        self.source.place(start..start + value.get().len())
    }
}

/// The text with spaces in place of comments, trailing commas and the `.0` of whole numbers, so that no byte moves.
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
            [b'0'..=b'9', ..] => rest
                .iter()
                .take_while(|byte| b"0123456789.eE+-".contains(byte))
                .count(),
            _ => 1,
        };
        if rest[0].is_ascii_digit()
            && let Some((whole, fraction)) = text[at..at + length].split_once('.')
            && fraction.bytes().all(|digit| digit == b'0')
        {
            bytes[at + whole.len()..at + length].fill(b' ');
        }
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

fn mistake(source: &Arc<SourceFile>, error: &serde_json::Error) -> Finding {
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
