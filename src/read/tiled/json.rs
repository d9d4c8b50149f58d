//! A Tiled tileset or map in JSON, as the elements that its XML form would have.

use std::{collections::BTreeMap, sync::Arc};

use serde_json::value::RawValue;

use crate::{
    diagnostic::{Code, Findings, SourceFile},
    read::syntax::{Element, element::Attribute, json::JsonFile},
};

/// Deeper values mean nothing, and each level costs another scan.
const MAX_NESTING: usize = 24;
const MAX_ENTRIES: usize = 1 << 20;

/// For each list: the element that holds its entries, if any, and the element of an entry.
const LISTS: [(&str, Option<&str>, &str); 11] = [
    ("tilesets", None, "tileset"),
    ("layers", None, "layer"),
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
    // The cells of a layer are no entries. They are most of a map, and are kept as text.
    let is_entry = |pair: &&[u8]| pair[1] == b'[' || pair[1] == b',' && !pair[0].is_ascii_digit();
    if source.text.as_bytes().windows(2).filter(is_entry).count() > MAX_ENTRIES {
        let message = format!("the file is past the limit of {MAX_ENTRIES} entries");
        findings.error(Code::Limit, &source.start(), message, "use a smaller file");
        return None;
    }
    let file = JsonFile::new(source.clone());
    let root: &RawValue = file.read(findings)?;
    let is_map = members(root).is_some_and(|fields| fields.contains_key("layers"));
    Some(Json(&file).element(if is_map { "map" } else { "tileset" }, root, MAX_NESTING))
}

struct Json<'a>(&'a JsonFile);

impl Json<'_> {
    fn element(&self, name: &str, object: &RawValue, depth: usize) -> Element {
        let mut element = self.empty(name, object);
        if depth == 0 {
            return element;
        }
        let fields = members(object).unwrap_or_default();
        for (key, &value) in &fields {
            let list = LISTS.iter().find(|(list, ..)| list == key);
            match (&**key, list) {
                // Before Tiled 1.2, properties were an object, and their types another.
                ("properties", _) if members(value).is_some() => {
                    let types = fields.get("propertytypes").copied();
                    element
                        .children
                        .push(self.members_as_properties(value, types, depth - 1));
                }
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
                ("data" | "chunks", _) if name == "layer" => {
                    element
                        .children
                        .push(self.data(key, value, &fields, depth - 1))
                }
                ("data", _) if name == "chunk" => element.text = self.attribute(key, value).value,
                ("transformations" | "tileoffset" | "grid", _) => {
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
                ("value", _) => self.add_value(&mut element, value, depth - 1),
                _ => element.attributes.push(self.attribute(key, value)),
            }
        }
        if let Some(by_id) = fields.get("tileproperties") {
            let types = fields.get("tilepropertytypes").copied();
            self.add_tile_properties(&mut element, by_id, types, depth - 1);
        }
        if let ("layer", Some(kind @ ("group" | "objectgroup" | "imagelayer"))) =
            (name, element.get("type"))
        {
            element.name = kind.into();
        }
        element
    }

    /// The `<data>` of a layer with these fields, from its `data` or its `chunks`.
    fn data(
        &self,
        key: &str,
        value: &RawValue,
        fields: &BTreeMap<String, &RawValue>,
        depth: usize,
    ) -> Element {
        let mut data = self.empty("data", value);
        data.attributes.extend(
            ["encoding", "compression"]
                .into_iter()
                .filter_map(|name| Some(self.attribute(name, fields.get(name)?))),
        );
        match key {
            "chunks" => data.children = self.entries("chunk", value, depth),
            _ => data.text = self.attribute(key, value).value,
        }
        if data.get("encoding").is_none() {
            with_attribute(data, "encoding", "csv".into())
        } else {
            data
        }
    }

    /// Gives a property or an item of a list its value.
    fn add_value(&self, property: &mut Element, value: &RawValue, depth: usize) {
        match value.get().as_bytes().first() {
            Some(b'{') => property
                .children
                .push(self.members_as_properties(value, None, depth)),
            Some(b'[') if depth > 0 => {
                let items: Vec<&RawValue> = serde_json::from_str(value.get()).unwrap_or_default();
                property.children.extend(
                    items
                        .iter()
                        .take(MAX_ENTRIES)
                        .map(|item| self.item(item, depth - 1)),
                );
            }
            _ => {}
        }
        property.attributes.push(self.attribute("value", value));
    }

    /// Tiled writes an item with its type, and a script may write the bare value.
    fn item(&self, item: &RawValue, depth: usize) -> Element {
        if members(item).is_some_and(|fields| fields.contains_key("type")) {
            return self.element("item", item, depth);
        }
        let mut element = with_attribute(
            self.empty("item", item),
            "type",
            self.apparent_type(item).into(),
        );
        self.add_value(&mut element, item, depth);
        element
    }

    /// Before Tiled 1.2, the tiles' properties and their types lay apart from the tiles, by id.
    fn add_tile_properties(
        &self,
        tileset: &mut Element,
        by_id: &RawValue,
        types: Option<&RawValue>,
        depth: usize,
    ) {
        let types = types.and_then(members).unwrap_or_default();
        let mut places = BTreeMap::new();
        for (place, child) in tileset.children.iter().enumerate() {
            if let ("tile", Some(id)) = (&*child.name, child.get("id")) {
                places.insert(id.to_owned(), place);
            }
        }
        for (id, object) in members(by_id).unwrap_or_default() {
            let properties = self.members_as_properties(object, types.get(&id).copied(), depth);
            let place = places.get(&id).copied().unwrap_or_else(|| {
                tileset
                    .children
                    .push(with_attribute(self.empty("tile", object), "id", id));
                tileset.children.len() - 1
            });
            tileset.children[place].children.push(properties);
        }
    }

    /// Before Tiled 1.2, tiles were an object with their ids as its keys.
    fn entries(&self, name: &str, list: &RawValue, depth: usize) -> Vec<Element> {
        if name == "tile"
            && let Some(by_id) = members(list)
        {
            let with_id =
                |(id, object)| with_attribute(self.element(name, object, depth), "id", id);
            return by_id.into_iter().map(with_id).collect();
        }
        let items: Vec<&RawValue> = serde_json::from_str(list.get()).unwrap_or_default();
        items
            .iter()
            .take(MAX_ENTRIES)
            .map(|item| self.element(name, item, depth))
            .collect()
    }

    /// The members of an object as properties. One that `types` lacks has the type that it looks like.
    fn members_as_properties(
        &self,
        object: &RawValue,
        types: Option<&RawValue>,
        depth: usize,
    ) -> Element {
        let mut properties = self.empty("properties", object);
        if depth == 0 {
            return properties;
        }
        let types = types.and_then(members).unwrap_or_default();
        for (name, value) in members(object).unwrap_or_default() {
            let stated = types
                .get(&name)
                .and_then(|kind| serde_json::from_str(kind.get()).ok());
            let kind = stated.unwrap_or_else(|| self.apparent_type(value).to_owned());
            let named = with_attribute(self.empty("property", value), "name", name);
            let mut property = with_attribute(named, "type", kind);
            self.add_value(&mut property, value, depth - 1);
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
            place: self.0.place(value),
        }
    }

    fn apparent_type(&self, value: &RawValue) -> &'static str {
        // A number that was written as `1.0` is parsed as `1`.
        let has_point = self.0.source.text[self.0.place(value).bytes.end..].starts_with('.');
        match value.get().as_bytes().first() {
            Some(b'{') => "class",
            Some(b'[') => "list",
            Some(b't' | b'f') => "bool",
            Some(b'-' | b'0'..=b'9') if !has_point && value.get().parse::<i64>().is_ok() => "int",
            Some(b'-' | b'0'..=b'9') => "float",
            _ => "string",
        }
    }

    fn empty(&self, name: &str, value: &RawValue) -> Element {
        Element {
            name: name.into(),
            place: self.0.place(value),
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        }
    }
}

/// With an attribute that JSON does not spell out, and that so has the element's place.
fn with_attribute(mut element: Element, name: &str, value: String) -> Element {
    element.attributes.push(Attribute {
        name: name.into(),
        value,
        place: element.place.clone(),
    });
    element
}

fn members(object: &RawValue) -> Option<BTreeMap<String, &RawValue>> {
    serde_json::from_str(object.get()).ok()
}
