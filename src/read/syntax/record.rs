//! RON records: named fields between round brackets, such as `(name: "sand", weight: 2)`.
//!
//! A record is checked against the fields that its reader knows, so that nothing in a file is
//! ignored in silence. One slip gives one finding: after `nmae: "sand"` is reported, the record
//! does not also report that `name` is missing.

use super::{Value, given_twice};
use crate::diagnostic::{Code, Findings, Place, and_list, nearest};

/// Other spellings that are accepted, each with the field that it stands for.
const SPELLINGS: [(&str, &str); 2] = [("neighbours", "neighbors"), ("colour", "color")];
/// Words that are refused, each with the field that the finding suggests for it.
const SYNONYMS: [(&str, &str); 6] = [
    ("up", "north"),
    ("top", "north"),
    ("right", "east"),
    ("down", "south"),
    ("bottom", "south"),
    ("left", "west"),
];

/// The known fields of one record, whose values have not been read yet.
pub(crate) struct Record<'a> {
    /// What findings call the record, with its article: "a tile".
    what: &'static str,
    pub place: Place,
    fields: Vec<RecordField<'a>>,
    /// The fields that the author probably meant by the unknown names in the record.
    misspelt: Vec<&'static str>,
}

struct RecordField<'a> {
    name: &'static str,
    /// Where the name is written.
    key_place: Place,
    value: Value<'a>,
}

impl<'a> Record<'a> {
    /// Takes the fields of `value` that are `known`, and reports unknown and repeated fields.
    /// Returns `None` only if `value` is no record. The first of `known` serves as the example
    /// then.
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
        for (written, field_value) in fields {
            let key_place = value.place_of(written);
            let usual_spelling = look_up(&SPELLINGS, written).unwrap_or(written);
            match known.iter().find(|name| **name == usual_spelling) {
                Some(name) => record.add(name, key_place, field_value, findings),
                None => record.report_unknown(written, &key_place, known, findings),
            }
        }
        Some(record)
    }

    /// Keeps a field, or reports it if the record has the field already.
    fn add(
        &mut self,
        name: &'static str,
        key_place: Place,
        value: Value<'a>,
        findings: &mut Findings,
    ) {
        if let Some(first) = self.field(name) {
            let what = format!("`{name}`");
            findings.push(given_twice(&what, &key_place, &first.key_place));
            return;
        }
        self.fields.push(RecordField {
            name,
            key_place,
            value,
        });
    }

    /// Reports a name that is not `known`, and remembers which field was probably meant.
    fn report_unknown(
        &mut self,
        written: &str,
        key_place: &Place,
        known: &[&'static str],
        findings: &mut Findings,
    ) {
        let meant = look_up(&SYNONYMS, written)
            .filter(|synonym| known.contains(synonym))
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
        findings.error(Code::UnknownField, key_place, message, remedy);
    }

    fn field(&self, name: &str) -> Option<&RecordField<'a>> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The value of a field. A field that is written as `None` counts as absent.
    pub fn get(&self, name: &str) -> Option<Value<'a>> {
        let value = self.field(name)?.value;
        (!value.is_none()).then_some(value)
    }

    /// Reads an optional field with `read`, or returns `default` if the field is absent.
    ///
    /// Returns `None` if `read` does, and also if the field seems to be misspelt. The author did
    /// not want the default then, and going on with it could cause misleading findings.
    pub fn get_or<T>(
        &self,
        name: &str,
        default: T,
        read: impl FnOnce(Value<'a>) -> Option<T>,
    ) -> Option<T> {
        match self.get(name) {
            Some(value) => read(value),
            None if self.is_misspelt(name) => None,
            None => Some(default),
        }
    }

    /// Reads an optional field that is `true` or `false`, as [`get_or`](Self::get_or) does.
    pub fn flag(&self, name: &str, default: bool, findings: &mut Findings) -> Option<bool> {
        self.get_or(name, default, |value| value.flag(findings))
    }

    /// Whether an unknown field was reported that was probably meant to be `name`.
    pub fn is_misspelt(&self, name: &str) -> bool {
        self.misspelt.contains(&name)
    }

    /// The place of a field's name, or of the record if it lacks the field.
    pub fn key_place(&self, name: &str) -> Place {
        match self.field(name) {
            Some(field) => field.key_place.clone(),
            None => self.place.clone(),
        }
    }

    /// The value of a field whose absence is reported. The finding shows `example` as a value.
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

    /// Whether at most one of the fields in `names` is given. Several are reported with `code`.
    pub fn has_at_most_one(&self, names: &[&str], code: Code, findings: &mut Findings) -> bool {
        let mut given = names.to_vec();
        given.retain(|name| self.get(name).is_some());
        let [_, second, ..] = given[..] else {
            return true;
        };
        let all = and_list(given.iter().map(|name| format!("`{name}`")));
        let message = format!("{all} do not go together in {}", self.what);
        findings.error(code, &self.key_place(second), message, "keep one of them");
        false
    }
}

/// The field that a table of other names gives for `written`.
fn look_up(table: &[(&str, &'static str)], written: &str) -> Option<&'static str> {
    let (_, field) = table.iter().find(|(other, _)| *other == written)?;
    Some(field)
}
