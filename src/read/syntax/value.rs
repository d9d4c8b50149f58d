//! A RON value that knows its place in the file.

use std::{
    collections::HashMap,
    ops::{Range, RangeInclusive},
    sync::Arc,
};

use serde::Deserialize;

use super::outline::{self, Bracketed};
use crate::diagnostic::{Code, Finding, Findings, Place, SourceFile, and_list, nearest, quoted};

/// Far more than any list needs, and few enough to refuse quickly.
const MAX_ENTRIES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    source: &'a Arc<SourceFile>,
    text: &'a str,
    /// The field that this is the value of, or an item in.
    field: &'a str,
}

impl<'a> Value<'a> {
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

    /// The place of a slice of the file.
    pub fn place_of(self, slice: &str) -> Place {
        self.source.place_of(slice)
    }

    /// The place of some bytes of this value's `text`, or of it all if escapes shift them.
    pub fn place_in_text(self, text: &str, bytes: Range<usize>) -> Place {
        let quoted = self
            .text
            .strip_prefix('"')
            .filter(|rest| rest.len() == text.len() + 1);
        self.place_of(quoted.and_then(|rest| rest.get(bytes)).unwrap_or(self.text))
    }

    pub fn is_none(self) -> bool {
        self.text == "None"
    }

    pub fn is_tuple(self) -> bool {
        self.text.starts_with('(')
    }

    /// The word before the brackets, as in `Tiled(..)`.
    pub fn head(self) -> Self {
        let end = self
            .text
            .find(|char: char| !char.is_alphanumeric())
            .filter(|&end| end > 0);
        Self {
            text: &self.text[..end.unwrap_or(self.text.len())],
            ..self
        }
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    /// Reports that this is not what its field takes.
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

    pub fn text(self, expected: &str, findings: &mut Findings) -> Option<String> {
        (self.parse()).or_else(|| self.mismatch(&format!("{expected} in quotes"), findings))
    }

    pub fn flag(self, findings: &mut Findings) -> Option<bool> {
        (self.parse()).or_else(|| self.mismatch("`true` or `false`", findings))
    }

    pub fn whole(self, range: RangeInclusive<u32>, findings: &mut Findings) -> Option<u32> {
        let number = self.parse().filter(|number| range.contains(number));
        number.or_else(|| {
            let expected = match range.into_inner() {
                (least, u32::MAX) => format!("a whole number of {least} or more"),
                (least, most) if least == most => {
                    format!("{least}, the only value that this tileset allows")
                }
                (least, most) => format!("a whole number from {least} to {most}"),
            };
            self.mismatch(&expected, findings)
        })
    }

    pub fn number(self, range: RangeInclusive<f64>, findings: &mut Findings) -> Option<f64> {
        let number = self.parse().or_else(|| self.parse::<u32>().map(f64::from));
        number.filter(|number| range.contains(number)).or_else(|| {
            let expected = match range.into_inner() {
                (least, f64::MAX) => format!("a finite number of {least} or more"),
                (least, most) => format!("a number from {least} to {most}"),
            };
            self.mismatch(&expected, findings)
        })
    }

    /// Which of some unquoted words this is.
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

    /// The entries of a list or a tuple.
    pub fn items(self, expected: &str, findings: &mut Findings) -> Option<Vec<Value<'a>>> {
        let Some(list) = self.outline().filter(|list| {
            list.bracket != b'{' && list.entries.iter().all(|(key, _)| key.is_none())
        }) else {
            return self.mismatch(expected, findings);
        };
        let items = self.within_limit(list, findings)?.into_iter();
        Some(
            items
                .map(|(_, item)| self.child(self.field, item))
                .collect(),
        )
    }

    /// The entries of a list that must have some, or this value alone if it is no list.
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

    /// The names and values between round brackets, in order, repeats included.
    pub fn fields(self) -> Option<Vec<(&'a str, Value<'a>)>> {
        let entries = self
            .outline()
            .filter(|record| record.bracket == b'(')?
            .entries
            .into_iter();
        entries
            .map(|(key, value)| Some((key?, self.child(key?, value))))
            .collect()
    }

    /// The entries of a map with keys in quotes. A key that comes twice is reported.
    pub fn entries(
        self,
        expected: &str,
        findings: &mut Findings,
    ) -> Option<Vec<(String, Place, Value<'a>)>> {
        let Some(map) = self.outline().filter(|map| map.bracket == b'{') else {
            return self.mismatch(expected, findings);
        };
        let (mut entries, mut seen) = (Vec::new(), HashMap::new());
        for (key, value) in self.within_limit(map, findings)? {
            let key = self.child(self.field, key?);
            let name = key.text("names", findings)?;
            match seen.insert(name.clone(), key.place()) {
                Some(first) => findings.push(given_twice(&quoted(&name), &key.place(), &first)),
                None => entries.push((name, key.place(), self.child(self.field, value))),
            }
        }
        Some(entries)
    }

    pub fn is_map(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn parse<T: Deserialize<'a>>(self) -> Option<T> {
        ron::from_str(self.text).ok()
    }

    fn outline(self) -> Option<Bracketed<'a>> {
        outline::split(self.text, MAX_ENTRIES)
    }

    fn within_limit(
        self,
        list: Bracketed<'a>,
        findings: &mut Findings,
    ) -> Option<Vec<(Option<&'a str>, &'a str)>> {
        if list.entries.len() > MAX_ENTRIES {
            let message = format!(
                "`{}` is past the limit of {MAX_ENTRIES} entries",
                self.field
            );
            findings.error(Code::Limit, &self.place(), message, "use fewer");
            return None;
        }
        Some(list.entries)
    }

    /// An inner value, without the `Some(..)` around it.
    fn child(self, field: &'a str, text: &'a str) -> Value<'a> {
        let child = Value {
            text,
            field,
            ..self
        };
        match text.starts_with("Some").then(|| child.outline()).flatten() {
            Some(Bracketed {
                head: "Some",
                entries,
                ..
            }) if entries.len() == 1 => self.child(field, entries[0].1),
            _ => child,
        }
    }
}

pub(crate) fn given_twice(what: &str, place: &Place, first: &Place) -> Finding {
    let message = format!("{what} is given twice");
    Finding::error(Code::DuplicateField, place, message, "keep one of the two")
        .with_label(first, "first given here")
}
