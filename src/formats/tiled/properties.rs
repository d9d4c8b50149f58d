use crate::{
    diagnostic::Findings,
    formats::syntax::Element,
    tileset::{Properties, Property},
};

/// The custom properties of an element.
pub(super) fn read(owner: &Element, findings: &mut Findings) -> Properties {
    let property = |element: &Element| {
        let name = element.require("name", findings)?.to_owned();
        let value = match element.get("type") {
            Some("bool") => Property::Bool(element.is_set("value")),
            Some("int" | "object") => {
                Property::Int(element.parsed("value", |_| true, "a whole number", findings)?)
            }
            Some("float") => {
                Property::Float(element.parsed("value", |_| true, "a number", findings)?)
            }
            Some("class") => Property::Map(read(element, findings)),
            // Text of several lines is the element's content.
            _ => Property::Text(element.get("value").unwrap_or(&element.text).into()),
        };
        Some((name, value))
    };
    owner
        .grandchildren("properties", "property")
        .filter_map(property)
        .collect()
}
