//! A tile's `properties`.

use crate::{
    diagnostic::Findings,
    read::syntax::{Value, all_or_none},
    tileset::{Properties, Property},
};

pub(super) fn read(map: Value, findings: &mut Findings) -> Option<Properties> {
    let entries = map.entries(r#"a map such as `{"speed": 0.5}`"#, findings)?;
    let property = |(name, _, value)| Some((name, read_value(value, findings)?));
    Some(entries.into_iter().filter_map(property).collect())
}

fn read_value(value: Value, findings: &mut Findings) -> Option<Property> {
    if value.is_map() {
        return read(value, findings).map(Property::Map);
    }
    if value.is_list() {
        let items = value.items("a list in square brackets", findings)?;
        return all_or_none(items.into_iter().map(|item| read_value(item, findings)))
            .map(Property::List);
    }
    (value.parse().map(Property::Text))
        .or_else(|| value.parse().map(Property::Bool))
        .or_else(|| value.parse().map(Property::Int))
        .or_else(|| value.parse().map(Property::Float))
        .or_else(|| {
            value.mismatch(
                "text, numbers, `true`, `false`, or lists and maps of those",
                findings,
            )
        })
}
