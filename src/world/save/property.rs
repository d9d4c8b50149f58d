//! The stored form of a custom property.

use serde::{Deserialize, Serialize};

use crate::{
    generate::grid::{CellPos, ObjectId},
    tileset::Property,
};

/// A value as a flat list of parts, so that a forged record cannot make the decoder recurse.
#[derive(Serialize, Deserialize)]
pub(super) struct PropertyRecord(Vec<PartRecord>);

#[derive(Serialize, Deserialize)]
enum PartRecord {
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    /// The names of its members, whose values follow.
    Map(Vec<String>),
    /// The number of its items, which follow.
    List(u32),
    Object(i64, i64, u32),
    Point([f32; 2]),
}

/// No file and no game gives a value that is nested more deeply.
const MAX_DEPTH: usize = 512;

impl PropertyRecord {
    pub fn new(value: &Property) -> Self {
        let mut parts = Vec::new();
        let mut to_write = vec![value];
        while let Some(value) = to_write.pop() {
            parts.push(match value {
                Property::Bool(value) => PartRecord::Bool(*value),
                Property::Int(value) => PartRecord::Int(*value),
                Property::Float(value) => PartRecord::Float(*value),
                Property::Text(text) => PartRecord::Text(text.clone()),
                Property::Map(members) => {
                    to_write.extend(members.values().rev());
                    PartRecord::Map(members.keys().cloned().collect())
                }
                Property::List(items) => {
                    to_write.extend(items.iter().rev());
                    PartRecord::List(items.len() as u32)
                }
                Property::Object(id) => PartRecord::Object(id.cell().x, id.cell().y, id.number),
                Property::Point(point) => PartRecord::Point(*point),
            });
        }
        Self(parts)
    }

    /// `None` if parts are missing, or are nested too deeply.
    pub fn into_property(self) -> Option<Property> {
        next_value(&mut self.0.into_iter(), MAX_DEPTH)
    }
}

fn next_value(parts: &mut impl Iterator<Item = PartRecord>, depth: usize) -> Option<Property> {
    let depth = depth.checked_sub(1)?;
    Some(match parts.next()? {
        PartRecord::Bool(value) => Property::Bool(value),
        PartRecord::Int(value) => Property::Int(value),
        PartRecord::Float(value) => Property::Float(value),
        PartRecord::Text(text) => Property::Text(text),
        PartRecord::Map(names) => {
            let member = |name| Some((name, next_value(parts, depth)?));
            Property::Map(names.into_iter().map(member).collect::<Option<_>>()?)
        }
        PartRecord::List(count) => Property::List(
            (0..count)
                .map(|_| next_value(parts, depth))
                .collect::<Option<_>>()?,
        ),
        PartRecord::Object(x, y, number) => {
            Property::Object(ObjectId::new(CellPos::new(x, y), number))
        }
        PartRecord::Point(point) => Property::Point(point),
    })
}
