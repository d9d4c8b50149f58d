//! Named fields between round brackets.

use super::{Value, given_twice};
use crate::diagnostic::{Code, Findings, Place, and_list, nearest};

const SPELLINGS: [(&str, &str); 2] = [("neighbours", "neighbors"), ("colour", "color")];
/// Words that are not accepted, but whose meaning is plain.
const SYNONYMS: [(&str, &str); 6] = [
    ("up", "north"),
    ("top", "north"),
    ("right", "east"),
    ("down", "south"),
    ("bottom", "south"),
    ("left", "west"),
];

pub(crate) struct Record<'a> {
    /// What the record is, with its article: "a tile".
    what: &'static str,
    pub place: Place,
    fields: Vec<Field<'a>>,
    /// The fields that unknown ones are probably slips for. Missing them is no second mistake.
    misspelt: Vec<&'static str>,
}

struct Field<'a> {
    name: &'static str,
    key: Place,
    value: Value<'a>,
}

impl<'a> Record<'a> {
    /// Reads the fields that are `known`, and reports the others and any repeats.
    pub fn read(
        value: Value<'a>,
        what: &'static str,
        known: &[&'static str],
        findings: &mut Findings,
    ) -> Option<Self> {
        let Some(fields) = value.fields() else {
            let expected = format!("{what}, written `({}: .., ..)`", known[0]);
            return value.mismatch(&expected, findings);
        };
        let mut record = Self {
            what,
            place: value.place(),
            fields: Vec::new(),
            misspelt: Vec::new(),
        };
        for (written, inner) in fields {
            let key = value.place_of(written);
            let usual = SPELLINGS.iter().find(|(other, _)| *other == written);
            let usual = usual.map_or(written, |(_, usual)| usual);
            match known.iter().find(|name| **name == usual) {
                Some(name) => record.add(name, key, inner, findings),
                None => record.reject(written, &key, known, findings),
            }
        }
        Some(record)
    }

    fn add(&mut self, name: &'static str, key: Place, value: Value<'a>, findings: &mut Findings) {
        match self.field(name) {
            None => self.fields.push(Field { name, key, value }),
            Some(first) => findings.push(given_twice(&format!("`{name}`"), &key, &first.key)),
        }
    }

    fn reject(
        &mut self,
        written: &str,
        key: &Place,
        known: &[&'static str],
        findings: &mut Findings,
    ) {
        let synonym = SYNONYMS
            .iter()
            .find(|(other, usual)| *other == written && known.contains(usual));
        let meant = synonym
            .map(|(_, usual)| *usual)
            .or_else(|| nearest(written, known.iter().copied()));
        self.misspelt.extend(meant);
        let remedy = match meant {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                let names: Vec<String> = known.iter().map(|name| format!("`{name}`")).collect();
                format!("remove it, or use one of {}", names.join(", "))
            }
        };
        let message = format!("`{written}` is not a field of {}", self.what);
        findings.error(Code::UnknownField, key, message, remedy);
    }

    fn field(&self, name: &str) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// A field's value, unless it is absent or `None`.
    pub fn get(&self, name: &str) -> Option<Value<'a>> {
        let value = self.field(name).map(|field| field.value);
        value.filter(|value| !value.is_none())
    }

    /// A field as `read` makes it, or `default`. `None` if a mistake leaves it unclear.
    pub fn get_or<T>(
        &self,
        name: &str,
        default: T,
        read: impl FnOnce(Value<'a>) -> Option<T>,
    ) -> Option<T> {
        match self.get(name) {
            Some(value) => read(value),
            None => (!self.is_misspelt(name)).then_some(default),
        }
    }

    pub fn flag(&self, name: &str, default: bool, findings: &mut Findings) -> Option<bool> {
        self.get_or(name, default, |value| value.flag(findings))
    }

    pub fn is_misspelt(&self, name: &str) -> bool {
        self.misspelt.contains(&name)
    }

    /// The place of a field's name, or of the record if it lacks the field.
    pub fn key_place(&self, name: &str) -> Place {
        self.field(name)
            .map_or(&self.place, |field| &field.key)
            .clone()
    }

    pub fn require(&self, name: &str, example: &str, findings: &mut Findings) -> Option<Value<'a>> {
        let value = self.get(name);
        if value.is_none() && !self.is_misspelt(name) {
            findings.error(
                Code::MissingField,
                &self.place,
                format!("{} needs `{name}`", self.what),
                format!("add it, as in `{name}: {example}`"),
            );
        }
        value
    }

    /// Whether at most one of some fields is given. If not, that is reported.
    pub fn has_at_most_one(&self, names: &[&str], code: Code, findings: &mut Findings) -> bool {
        let given: Vec<_> = names
            .iter()
            .filter(|name| self.get(name).is_some())
            .collect();
        if let [_, second, ..] = given[..] {
            let all = and_list(given.iter().map(|name| format!("`{name}`")));
            let message = format!("{all} do not go together in {}", self.what);
            findings.error(code, &self.key_place(second), message, "keep one of them");
        }
        given.len() < 2
    }
}
