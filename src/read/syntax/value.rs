//! A RON value as a slice of its file, which is parsed only when a reader says what it expects.
//!
//! The slice gives the value's place for findings. Parsing on demand lets a field take several
//! forms, such as one name or a list, and lets a finding say what this very field takes.

use std::{
    collections::HashMap,
    ops::{Range, RangeInclusive},
    sync::Arc,
};

use serde::Deserialize;

use super::outline::{self, BracketEntry, Bracketed};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile, and_list, nearest, quoted};

/// The most entries in a list or a map: far more than any needs, and few enough to refuse quickly.
const MAX_ENTRIES: usize = 1 << 16;

/// One value in a well-formed RON file.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    source: &'a Arc<SourceFile>,
    /// The value as it is written: a slice of the source's text.
    text: &'a str,
    /// The name of the nearest field around the value, for findings. It is empty at the top.
    field: &'a str,
}

impl<'a> Value<'a> {
    /// The whole file as one value. `ron_text::parse` must have accepted the file.
    pub fn root(source: &'a Arc<SourceFile>) -> Self {
        Self {
            source,
            text: &source.text,
            field: "",
        }
    }

    pub fn place(self) -> Place {
        self.place_of(self.text)
    }

    /// The place of `slice`, which must be a slice of this value's file.
    pub fn place_of(self, slice: &str) -> Place {
        self.source.place_of(slice)
    }

    /// The place of some `bytes` of a string, where `text` is what [`text`](Self::text) returned.
    /// If the string has escapes, which shift its bytes, this is the place of the whole value.
    pub fn place_in_text(self, text: &str, bytes: Range<usize>) -> Place {
        if let Some(after_quote) = self.text.strip_prefix('"')
            && after_quote.len() == text.len() + 1
            && let Some(slice) = after_quote.get(bytes)
        {
            return self.place_of(slice);
        }
        self.place()
    }

    /// Whether the value is the word `None`.
    pub fn is_none(self) -> bool {
        self.text == "None"
    }

    /// Whether the value begins with a round bracket, as a tuple or a record without a name does.
    pub fn is_tuple(self) -> bool {
        self.text.starts_with('(')
    }

    /// Whether the value is in square brackets.
    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    /// Whether the value is in curly brackets.
    pub fn is_map(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn is_empty_list(self) -> bool {
        self.is_list()
            && self
                .items("a list", &mut Findings::default())
                .is_some_and(|items| items.is_empty())
    }

    /// The word with which the value begins, such as `Tiled` in `Tiled(..)`. A value that begins
    /// with no word is returned whole.
    pub fn head(self) -> Self {
        match self.text.find(|char: char| !char.is_alphanumeric()) {
            None | Some(0) => self,
            Some(end) => Self {
                text: &self.text[..end],
                ..self
            },
        }
    }

    /// Reports that the value should be `expected`, and returns `None` for the caller to pass on.
    pub fn mismatch<T>(self, expected: &str, findings: &mut Findings) -> Option<T> {
        let message = match self.field {
            "" => format!("expected {expected}"),
            field => format!("`{field}` takes {expected}"),
        };
        let is_bare_word = self.text.starts_with(char::is_alphabetic) && !self.text.contains('(');
        let remedy = if is_bare_word && expected.ends_with("in quotes") {
            format!("write `\"{}\"`", self.text)
        } else {
            format!("replace this with {expected}")
        };
        findings.error(Code::BadValue, &self.place(), message, remedy);
        None
    }

    /// Parses the value as a `T`. This alone reports nothing if it fails.
    pub fn parse<T: Deserialize<'a>>(self) -> Option<T> {
        ron::from_str(self.text).ok()
    }

    /// Reads a string. `expected` says what the string is for, such as "a path".
    pub fn text(self, expected: &str, findings: &mut Findings) -> Option<String> {
        self.parse()
            .or_else(|| self.mismatch(&format!("{expected} in quotes"), findings))
    }

    /// Reads `true` or `false`.
    pub fn flag(self, findings: &mut Findings) -> Option<bool> {
        self.parse()
            .or_else(|| self.mismatch("`true` or `false`", findings))
    }

    /// Reads a whole number in `range`. A range that ends at `u32::MAX` is worded as endless.
    pub fn whole(self, range: RangeInclusive<u32>, findings: &mut Findings) -> Option<u32> {
        if let Some(number) = self.parse()
            && range.contains(&number)
        {
            return Some(number);
        }
        let expected = match range.into_inner() {
            (least, u32::MAX) => format!("a whole number of {least} or more"),
            (least, most) if least == most => {
                format!("{least}, the only value that this tileset allows")
            }
            (least, most) => format!("a whole number from {least} to {most}"),
        };
        self.mismatch(&expected, findings)
    }

    /// Reads a number in `range`, with or without a point. A range that ends at `f64::MAX` is
    /// worded as endless.
    pub fn number(self, range: RangeInclusive<f64>, findings: &mut Findings) -> Option<f64> {
        let parsed = self.parse().or_else(|| self.parse::<u32>().map(f64::from));
        if let Some(number) = parsed
            && range.contains(&number)
        {
            return Some(number);
        }
        let expected = match range.into_inner() {
            (least, f64::MAX) => format!("a finite number of {least} or more"),
            (least, most) => format!("a number from {least} to {most}"),
        };
        self.mismatch(&expected, findings)
    }

    /// Reads an unquoted word, such as `Layered`, which must be one of `words`.
    pub fn word(self, words: &[&'static str], findings: &mut Findings) -> Option<&'static str> {
        if let Some(word) = words.iter().find(|word| **word == self.text) {
            return Some(word);
        }
        let choices = and_list(words.iter().map(|word| format!("`{word}`")));
        let remedy = match nearest(self.text.trim_matches('"'), words.iter().copied()) {
            Some(word) => format!("write `{word}`, without quotes"),
            None => format!("the choices are {choices}"),
        };
        let message = format!("this is no choice for `{}`", self.field);
        findings.error(Code::BadValue, &self.place(), message, remedy);
        None
    }

    /// Reads the items of a list or a tuple. Any other value is reported as not `expected`.
    pub fn items(self, expected: &str, findings: &mut Findings) -> Option<Vec<Value<'a>>> {
        let is_sequence = |brackets: &Bracketed| {
            brackets.bracket != b'{' && brackets.entries.iter().all(|entry| entry.key.is_none())
        };
        let Some(sequence) = self.outline().filter(is_sequence) else {
            return self.mismatch(expected, findings);
        };
        let entries = self.entries_within_limit(sequence, findings)?;
        let item = |entry: &BracketEntry<'a>| self.child(self.field, entry.value);
        Some(entries.iter().map(item).collect())
    }

    /// Reads a list, or takes any other value as a list of one item: `"a"` is short for `["a"]`.
    /// An empty list is reported with the code `if_empty`.
    pub fn one_or_more(self, if_empty: Code, findings: &mut Findings) -> Option<Vec<Value<'a>>> {
        if !self.is_list() {
            return Some(vec![self]);
        }
        let items = self.items("a list", findings)?;
        if items.is_empty() {
            let message = format!("`{}` has an empty list", self.field);
            findings.error(if_empty, &self.place(), message, "add an entry");
            return None;
        }
        Some(items)
    }

    /// The names and values of a record's fields, in order and with any repeats. Returns `None`,
    /// and reports nothing, if the value is no record.
    pub fn fields(self) -> Option<Vec<(&'a str, Value<'a>)>> {
        let record = self.outline().filter(|record| record.bracket == b'(')?;
        let mut fields = Vec::new();
        for entry in record.entries {
            let name = entry.key?;
            fields.push((name, self.child(name, entry.value)));
        }
        Some(fields)
    }

    /// Reads a map whose keys are strings, and returns each key with its place and its value. A
    /// repeated key is reported and left out.
    pub fn entries(
        self,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<Vec<(String, Place, Value<'a>)>> {
        let Some(map) = self.outline().filter(|map| map.bracket == b'{') else {
            return self.mismatch(expected, findings);
        };
        let mut entries = Vec::new();
        let mut key_places = HashMap::new();
        for entry in self.entries_within_limit(map, findings)? {
            let key = self.child(self.field, entry.key?);
            let name = key.text("names", findings)?;
            match key_places.insert(name.clone(), key.place()) {
                Some(earlier) => findings.push(given_twice(&quoted(&name), &key.place(), &earlier)),
                None => entries.push((name, key.place(), self.child(self.field, entry.value))),
            }
        }
        Some(entries)
    }

    fn outline(self) -> Option<Bracketed<'a>> {
        outline::split(self.text, MAX_ENTRIES)
    }

    /// The entries of this value's brackets, unless they are reported as too many.
    fn entries_within_limit(
        self,
        brackets: Bracketed<'a>,
        findings: &mut Findings,
    ) -> Option<Vec<BracketEntry<'a>>> {
        if brackets.entries.len() > MAX_ENTRIES {
            let field = self.field;
            let message = format!("`{field}` is past the limit of {MAX_ENTRIES} entries");
            findings.error(Code::Limit, &self.place(), message, "use fewer");
            return None;
        }
        Some(brackets.entries)
    }

    /// The value that is written as `text` in `field`. Any `Some(..)` around it is dropped, so that
    /// `weight: Some(2)` means `weight: 2`.
    fn child(self, field: &'a str, text: &'a str) -> Value<'a> {
        let child = Value {
            text,
            field,
            ..self
        };
        if text.starts_with("Some")
            && let Some(brackets) = child.outline()
            && brackets.head == "Some"
            && let [inner] = &brackets.entries[..]
        {
            return self.child(field, inner.value);
        }
        child
    }
}

/// The finding for a field or a key at `place` that was already given at `first`.
pub(crate) fn given_twice(what: &str, place: &Place, first: &Place) -> Finding {
    let message = format!("{what} is given twice");
    Finding::error(Code::DuplicateField, place, message, "keep one of the two")
        .with_label(first, "first given here")
}
