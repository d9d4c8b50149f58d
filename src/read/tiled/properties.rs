//! The custom properties that Tiled lets an author give to a tile, a layer or an object.

use crate::{
    diagnostic::Findings,
    read::syntax::Element,
    tileset::{Properties, Property},
};

/// The properties of an element, or the members of a class. A wrong one is reported and left out.
pub(super) fn read(owner: &Element, findings: &mut Findings) -> Properties {
    let property = |element: &Element| {
        let name = element.require("name", findings)?.to_owned();
        Some((name, read_value(element, findings)?))
    };
    owner
        .grandchildren("properties", "property")
        .filter_map(property)
        .collect()
}

/// The value of a `<property>`, or of an `<item>` in a list. Tiled writes a number that was never
/// set as blank.
fn read_value(element: &Element, findings: &mut Findings) -> Option<Property> {
    let is_blank = element.get("value").is_none_or(str::is_empty);
    Some(match element.get("type") {
        Some("bool") => Property::Bool(element.is_set("value")),
        Some("int" | "object") if is_blank => Property::Int(0),
        Some("int" | "object") => {
            Property::Int(element.parsed("value", |_| true, "a whole number", findings)?)
        }
        Some("float") if is_blank => Property::Float(0.0),
        Some("float") => {
            Property::Float(element.parsed("value", |_| true, "a number", findings)?)
        }
        Some("class") => Property::Map(read(element, findings)),
        Some("list") => {
            let items = element.children("item");
            Property::List(
                items
                    .filter_map(|item| read_value(item, findings))
                    .collect(),
            )
        }
        // Text of several lines is the element's content.
        _ => Property::Text(element.get("value").unwrap_or(&element.text).into()),
    })
}
