//! Positions in a user's files. They are kept as bytes, and turned into lines and columns when
//! shown.

use std::{fmt, ops::Range, sync::Arc};

use super::escape::escaped_line;

/// The text of a file that findings point into.
pub(crate) struct SourceFile {
    pub name: String,
    /// It is empty for a file that has no text to show, such as an image.
    pub text: String,
    /// The byte at which each line begins.
    line_starts: Vec<usize>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: String) -> Arc<Self> {
        let after_breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        Arc::new(Self {
            name: name.into(),
            text,
            line_starts,
        })
    }

    /// The place of some bytes of the text, which must begin and end between characters.
    pub fn place(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        Place {
            source: self.clone(),
            bytes,
        }
    }

    /// The place of `slice`, which must be borrowed from this file's text: its address gives the
    /// position.
    pub fn place_of(self: &Arc<Self>, slice: &str) -> Place {
        let start = slice.as_ptr().addr() - self.text.as_ptr().addr();
        self.place(start..start + slice.len())
    }

    /// The place for findings about the file as a whole.
    pub fn start(self: &Arc<Self>) -> Place {
        self.place(0..0)
    }

    /// The place of the character at a line and a column, both counted from 1. Past the end of a
    /// line or of the file, it is the nearest place that exists.
    pub fn place_at(self: &Arc<Self>, line: usize, column: usize) -> Place {
        let line = self.line_bytes(line.clamp(1, self.line_starts.len()));
        let found = self.text[line.clone()]
            .char_indices()
            .nth(column.saturating_sub(1));
        self.place(match found {
            Some((at, char)) => line.start + at..line.start + at + char.len_utf8(),
            None => line.end..line.end,
        })
    }

    /// The bytes of a line without its line feed. Lines are counted from 1, and this one must
    /// exist.
    pub fn line_bytes(&self, line: usize) -> Range<usize> {
        let end = self.line_starts.get(line).map(|next| next - 1);
        self.line_starts[line - 1]..end.unwrap_or(self.text.len())
    }
}

/// A stretch of a source file. It shares the file's text, so a finding can be shown long after.
#[derive(Clone)]
pub(crate) struct Place {
    pub source: Arc<SourceFile>,
    pub bytes: Range<usize>,
}

impl Place {
    /// The line on which the place begins, counted from 1.
    pub fn line(&self) -> usize {
        let starts = &self.source.line_starts;
        starts.partition_point(|&start| start <= self.bytes.start)
    }

    /// The column at which the place begins, counted in characters from 1.
    pub fn column(&self) -> usize {
        let line = self.source.line_bytes(self.line());
        let before = &self.source.text[line.start..self.bytes.start];
        before.chars().count() + 1
    }

    /// Whether two places are in the same reading of a file. Equal names are not enough.
    pub fn is_in_file_of(&self, other: &Place) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.is_in_file_of(other) && self.bytes == other.bytes
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Displays as `file:line:column`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = escaped_line(&self.source.name);
        write!(f, "{file}:{}:{}", self.line(), self.column())
    }
}
