//! The custom properties that Tiled lets an author give to a tile, a layer or an object.

use crate::{
    diagnostic::Findings,
    read::syntax::Element,
    tileset::{Properties, Property},
};

/// The properties of an element, or the members of a class. A wrong one is reported and left out.
pub(super) fn read(owner: &Element, findings: &mut Findings) -> Properties {
    read_linked(owner, &mut Property::Int, findings)
}

/// Like [`read`], with `reference` to give the value for the id of an object.
pub(super) fn read_linked(
    owner: &Element,
    reference: &mut dyn FnMut(i64) -> Property,
    findings: &mut Findings,
) -> Properties {
    let property = |element: &Element| {
        let name = element.require("name", findings)?.to_owned();
        Some((name, read_value(element, reference, findings)?))
    };
    owner
        .grandchildren("properties", "property")
        .filter_map(property)
        .collect()
}

/// The value of a `<property>`, or of an `<item>` in a list. Tiled writes a number that was never
/// set as blank.
fn read_value(
    element: &Element,
    reference: &mut dyn FnMut(i64) -> Property,
    findings: &mut Findings,
) -> Option<Property> {
    let is_blank = element.get("value").is_none_or(str::is_empty);
    Some(match element.get("type") {
        Some("bool") => Property::Bool(element.is_set("value")),
        Some(kind @ ("int" | "object")) => {
            let number = match is_blank {
                true => 0,
                false => element.parsed("value", |_| true, "a whole number", findings)?,
            };
            if kind == "int" {
                Property::Int(number)
            } else {
                reference(number)
            }
        }
        Some("float") if is_blank => Property::Float(0.0),
        Some("float") => {
            Property::Float(element.parsed("value", |_| true, "a number", findings)?)
        }
        Some("class") => Property::Map(read_linked(element, reference, findings)),
        Some("list") => {
            let items = element.children("item");
            Property::List(
                items
                    .filter_map(|item| read_value(item, reference, findings))
                    .collect(),
            )
        }
        // Text of several lines is the element's content.
        _ => Property::Text(element.get("value").unwrap_or(&element.text).into()),
    })
}
