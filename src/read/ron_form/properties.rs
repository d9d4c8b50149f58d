//! A tile's field `properties`: values of any shape, which only the game reads.

use crate::{
    diagnostic::Findings,
    read::syntax::{Value, all_or_none},
    tileset::{Properties, Property},
};

/// Reads a map of properties. An entry with a mistake is reported and left out.
pub(super) fn read(map: Value, findings: &mut Findings) -> Option<Properties> {
    let mut properties = Properties::new();
    for (name, _, value) in map.entries(r#"a map such as `{"speed": 0.5}`"#, findings)? {
        if let Some(property) = read_value(value, findings) {
            properties.insert(name, property);
        }
    }
    Some(properties)
}

fn read_value(value: Value, findings: &mut Findings) -> Option<Property> {
    if value.is_map() {
        return read(value, findings).map(Property::Map);
    }
    if value.is_list() {
        let items = value.items("a list in square brackets", findings)?;
        let list = all_or_none(items.into_iter().map(|item| read_value(item, findings)))?;
        return Some(Property::List(list));
    }
    // A whole number would parse as a float too, so it is tried first.
    let scalar = (value.parse().map(Property::Text))
        .or_else(|| value.parse().map(Property::Bool))
        .or_else(|| value.parse().map(Property::Int))
        .or_else(|| value.parse().map(Property::Float));
    let expected = "text, numbers, `true`, `false`, or lists and maps of those";
    scalar.or_else(|| value.mismatch(expected, findings))
}
