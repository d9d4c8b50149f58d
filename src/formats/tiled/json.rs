//! A Tiled tileset in JSON, as the elements that its XML form would have.

use std::{collections::BTreeMap, sync::Arc};

use serde_json::value::RawValue;

use crate::{
    diagnostic::{Code, Findings, Place, SourceFile},
    formats::syntax::{Element, element::Attribute, outline::quoted_length},
};

/// Deeper values mean nothing in a tileset, and each level costs another scan.
const MAX_NESTING: usize = 12;
const MAX_ENTRIES: usize = 1 << 20;

/// For each list: the element that holds its entries, if any, and the element of an entry.
const LISTS: [(&str, Option<&str>, &str); 9] = [
    ("tiles", None, "tile"),
    ("animation", Some("animation"), "frame"),
    ("properties", Some("properties"), "property"),
    ("terrains", Some("terraintypes"), "terrain"),
    ("wangsets", Some("wangsets"), "wangset"),
    ("colors", None, "wangcolor"),
    ("cornercolors", None, "wangcornercolor"),
    ("edgecolors", None, "wangedgecolor"),
    ("wangtiles", None, "wangtile"),
];

pub(crate) fn parse(source: &Arc<SourceFile>, findings: &mut Findings) -> Option<Element> {
    if source.text.matches([',', '[']).count() > MAX_ENTRIES {
        let message = format!("the file is past the limit of {MAX_ENTRIES} entries");
        findings.error(Code::Limit, &source.start(), message, "use a smaller file");
        return None;
    }
    let report = |error: serde_json::Error| {
        // The parser counts columns in bytes.
        let line = source.place_at(error.line(), 1).bytes.start;
        let at = source
            .text
            .floor_char_boundary(line + error.column().saturating_sub(1));
        let remedy =
            "check the brackets, quotes and commas here, and that the file was saved whole";
        findings.error(
            Code::Syntax,
            &source.place(at..at),
            format!("this is not valid JSON: {error}"),
            remedy,
        );
    };
    let text = &strict(&source.text);
    let root: &RawValue = serde_json::from_str(text).map_err(report).ok()?;
    Some(Json { source, text }.element("tileset", root, MAX_NESTING))
}

/// The text with spaces in place of comments and trailing commas, so that no byte moves.
fn strict(text: &str) -> String {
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

struct Json<'a> {
    source: &'a Arc<SourceFile>,
    /// The text that was parsed, of which values are slices.
    text: &'a str,
}

impl Json<'_> {
    fn element(&self, name: &str, object: &RawValue, depth: usize) -> Element {
        let mut element = self.empty(name, object);
        let fields = members(object).filter(|_| depth > 0).unwrap_or_default();
        for (key, &value) in &fields {
            let list = LISTS.iter().find(|(list, ..)| list == key);
            match (&**key, list) {
                (_, Some(&(_, holder, entry))) => {
                    let entries = self.entries(entry, value, depth - 1);
                    match holder {
                        Some(holder) => element.children.push(Element {
                            children: entries,
                            ..self.empty(holder, value)
                        }),
                        None => element.children.extend(entries),
                    }
                }
                ("transformations", _) => {
                    element.children.push(self.element(key, value, depth - 1))
                }
                ("image", _) => {
                    let mut image = self.empty("image", value);
                    image.attributes.push(self.attribute("source", value));
                    image.attributes.extend(
                        fields
                            .get("transparentcolor")
                            .map(|color| self.attribute("trans", color)),
                    );
                    element.children.push(image);
                }
                ("value", _) if members(value).is_some() => {
                    element.children.push(self.class_members(value, depth - 1))
                }
                _ => element.attributes.push(self.attribute(key, value)),
            }
        }
        element
    }

    /// Before Tiled 1.2, tiles were an object with their ids as its keys.
    fn entries(&self, name: &str, list: &RawValue, depth: usize) -> Vec<Element> {
        if let Some(by_id) = members(list).filter(|_| name == "tile") {
            let with_id = |(value, object): (String, &RawValue)| {
                let mut tile = self.element(name, object, depth);
                tile.attributes.push(Attribute {
                    name: "id".into(),
                    value,
                    place: tile.place.clone(),
                });
                tile
            };
            return by_id.into_iter().map(with_id).collect();
        }
        let items: Vec<&RawValue> = serde_json::from_str(list.get()).unwrap_or_default();
        items
            .iter()
            .map(|item| self.element(name, item, depth))
            .collect()
    }

    /// The members of a class property, which JSON gives without their types.
    fn class_members(&self, object: &RawValue, depth: usize) -> Element {
        let mut properties = self.empty("properties", object);
        for (name, value) in members(object).filter(|_| depth > 0).unwrap_or_default() {
            let kind = match value.get().as_bytes().first() {
                Some(b'{') => "class",
                Some(b't' | b'f') => "bool",
                Some(b'-' | b'0'..=b'9') if value.get().parse::<i64>().is_ok() => "int",
                Some(b'-' | b'0'..=b'9') => "float",
                _ => "string",
            };
            let mut property = self.empty("property", value);
            let named = [("name", name), ("type", kind.into())];
            let attribute = |(name, text): (&str, String)| Attribute {
                name: name.into(),
                value: text,
                place: self.place(value),
            };
            property.attributes.extend(named.map(attribute));
            property.attributes.push(self.attribute("value", value));
            property
                .children
                .extend((kind == "class").then(|| self.class_members(value, depth - 1)));
            properties.children.push(property);
        }
        properties
    }

    /// Text loses its quotes, and a list of numbers its brackets.
    fn attribute(&self, name: &str, value: &RawValue) -> Attribute {
        let bare = || value.get().trim_matches(['[', ']']).into();
        Attribute {
            name: name.into(),
            value: serde_json::from_str(value.get()).unwrap_or_else(|_| bare()),
            place: self.place(value),
        }
    }

    fn empty(&self, name: &str, value: &RawValue) -> Element {
        Element {
            name: name.into(),
            place: self.place(value),
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        }
    }

    fn place(&self, value: &RawValue) -> Place {
        let start = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.source.place(start..start + value.get().len())
    }
}

fn members(object: &RawValue) -> Option<BTreeMap<String, &RawValue>> {
    serde_json::from_str(object.get()).ok()
}
