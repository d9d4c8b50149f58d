//! A Tiled tileset or map in JSON, as the elements that its XML form would have.
//!
//! Most members of a JSON object become attributes of the same name. Lists become child elements,
//! and the few members that the two forms spell differently are turned into their XML spelling.
//! Nothing is checked here: the readers of elements report what is wrong, at its place in the JSON.

use std::{collections::BTreeMap, sync::Arc};

use serde_json::value::RawValue;

use crate::{
    diagnostic::{Code, Findings, SourceFile},
    read::syntax::{Element, element::Attribute, json::JsonFile},
};

/// Values that are nested deeper mean nothing to Tiled, and each level costs another scan.
const MAX_NESTING: usize = 24;
/// The most members and list items in a file, not counting the cells of layers.
const MAX_ENTRIES: usize = 1 << 20;

/// For each member that is a list: its name, the XML element that wraps its items if there is one,
/// and the XML element of an item.
const LISTS: [(&str, Option<&str>, &str); 12] = [
    ("objects", None, "object"),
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
    // Each entry follows a bracket or a comma. A comma after a digit is taken to part the cells of
    // a layer, which are most of a map and are kept as text.
    let is_entry = |pair: &&[u8]| pair[1] == b'[' || pair[1] == b',' && !pair[0].is_ascii_digit();
    if source.text.as_bytes().windows(2).filter(is_entry).count() > MAX_ENTRIES {
        let message = format!("the file is past the limit of {MAX_ENTRIES} entries");
        findings.error(Code::Limit, &source.start(), message, "use a smaller file");
        return None;
    }
    let file = JsonFile::new(source.clone());
    let root: &RawValue = file.read(findings)?;
    let is_map = members(root).is_some_and(|fields| fields.contains_key("layers"));
    let name = if is_map { "map" } else { "tileset" };
    Some(Converter { file: &file }.element(name, root, MAX_NESTING))
}

/// Each method's `depth` is how many more levels of nesting it may descend.
struct Converter<'a> {
    file: &'a JsonFile,
}

impl Converter<'_> {
    fn element(&self, name: &str, object: &RawValue, depth: usize) -> Element {
        let mut element = self.empty(name, object);
        let Some(depth) = depth.checked_sub(1) else {
            return element;
        };
        let fields = members(object).unwrap_or_default();
        for key in fields.keys() {
            self.add_member(&mut element, key, &fields, depth);
        }
        if let Some(by_id) = fields.get("tileproperties") {
            let types = fields.get("tilepropertytypes").copied();
            self.add_tile_properties(&mut element, by_id, types, depth);
        }
        // JSON has one list of layers, and XML an element for each kind.
        if name == "layer"
            && let Some(kind @ ("group" | "objectgroup" | "imagelayer")) = element.get("type")
        {
            element.name = kind.into();
        }
        element
    }

    /// Adds to an element what the member `key` of its `fields` stands for.
    fn add_member(
        &self,
        element: &mut Element,
        key: &str,
        fields: &BTreeMap<String, &RawValue>,
        depth: usize,
    ) {
        let value = fields[key];
        // Before Tiled 1.2, properties were a JSON object, and their types another.
        if key == "properties" && members(value).is_some() {
            let types = fields.get("propertytypes").copied();
            element
                .children
                .push(self.members_as_properties(value, types, depth));
            return;
        }
        if let Some(&(_, wrapper, item)) = LISTS.iter().find(|(list, ..)| *list == key) {
            let children = self.entries(item, value, depth);
            match wrapper {
                Some(wrapper) => element.children.push(Element {
                    children,
                    ..self.empty(wrapper, value)
                }),
                None => element.children.extend(children),
            }
            return;
        }
        match key {
            "data" | "chunks" if element.name == "layer" => {
                element.children.push(self.data(key, value, fields, depth));
            }
            "data" if element.name == "chunk" => element.text = self.attribute(key, value).value,
            "polygon" | "polyline" => element.children.push(self.points(key, value)),
            "capsule" | "ellipse" | "point" if value.get() == "true" => {
                element.children.push(self.empty(key, value))
            }
            "text" if element.name == "object" => {
                element.children.push(self.element(key, value, depth));
            }
            "transformations" | "tileoffset" | "grid" | "objectgroup" | "object" | "tileset" => {
                element.children.push(self.element(key, value, depth));
            }
            "image" => {
                let mut image = self.empty("image", value);
                image.attributes.push(self.attribute("source", value));
                if let Some(color) = fields.get("transparentcolor") {
                    image.attributes.push(self.attribute("trans", color));
                }
                element.children.push(image);
            }
            "value" => self.add_value(element, value, depth),
            _ => element.attributes.push(self.attribute(key, value)),
        }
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

    /// A `<polygon>` or a `<polyline>` from its list of points.
    fn points(&self, name: &str, list: &RawValue) -> Element {
        let points: Vec<&RawValue> = serde_json::from_str(list.get()).unwrap_or_default();
        let pair = |point: &&RawValue| {
            let fields = members(point).unwrap_or_default();
            ["x", "y"]
                .map(|axis| fields.get(axis).map_or("", |number| number.get()))
                .join(",")
        };
        with_attribute(
            self.empty(name, list),
            "points",
            Vec::from_iter(points.iter().map(pair)).join(" "),
        )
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

    /// An item of a list property. Tiled writes it with its type, and a script may write the bare
    /// value.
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

    /// The items of a list as elements of one name. Before Tiled 1.2, tiles were not a list but a
    /// JSON object with their ids as its keys.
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

    /// The members of a JSON object as a `<properties>` element. A member that `types` lacks has
    /// the type that it looks like.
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

    /// A member as an attribute. Text loses its quotes, and a list of numbers its brackets.
    fn attribute(&self, name: &str, value: &RawValue) -> Attribute {
        let bare = || value.get().trim_matches(['[', ']']).into();
        Attribute {
            name: name.into(),
            value: serde_json::from_str(value.get()).unwrap_or_else(|_| bare()),
            place: self.file.place(value),
        }
    }

    /// Tiled's name for the type that a value looks like.
    fn apparent_type(&self, value: &RawValue) -> &'static str {
        // A number that was written as `1.0` is parsed as `1`.
        let has_point = self.file.source.text[self.file.place(value).bytes.end..].starts_with('.');
        match value.get().as_bytes().first() {
            Some(b'{') => "class",
            Some(b'[') => "list",
            Some(b't' | b'f') => "bool",
            Some(b'-' | b'0'..=b'9') if !has_point && value.get().parse::<i64>().is_ok() => "int",
            Some(b'-' | b'0'..=b'9') => "float",
            _ => "string",
        }
    }

    /// An element with nothing in it, at the place of a value.
    fn empty(&self, name: &str, value: &RawValue) -> Element {
        Element {
            name: name.into(),
            place: self.file.place(value),
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        }
    }
}

/// Adds an attribute that the JSON does not spell out, and that so has the element's place.
fn with_attribute(mut element: Element, name: &str, value: String) -> Element {
    element.attributes.push(Attribute {
        name: name.into(),
        value,
        place: element.place.clone(),
    });
    element
}

/// `None` if the value is no JSON object.
fn members(object: &RawValue) -> Option<BTreeMap<String, &RawValue>> {
    serde_json::from_str(object.get()).ok()
}
