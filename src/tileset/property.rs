//! The custom properties that an author gives to a tile, a layer or an object, for the game to read.

use std::collections::BTreeMap;

use crate::generate::grid::ObjectId;

/// Custom properties, by name.
pub(crate) type Properties = BTreeMap<String, Property>;

/// The value of a custom property.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Property {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number, or on a tile or a layer the id of a Tiled object.
    Int(i64),
    /// Any other number.
    Float(f64),
    /// Text, or a Tiled colour or file as Tiled spells it.
    Text(String),
    /// Named members, as in a Tiled class.
    Map(BTreeMap<String, Property>),
    /// Values in order, which need not be of one type.
    List(Vec<Property>),
    /// On an object, another object that it refers to.
    Object(ObjectId),
    /// On an object, a point in pixels from its middle, with y up.
    Point([f32; 2]),
}

impl Property {
    /// Whether it is or has a reference or a point.
    pub(crate) fn has_links(&self) -> bool {
        match self {
            Self::Map(members) => members.values().any(Self::has_links),
            Self::List(items) => items.iter().any(Self::has_links),
            _ => matches!(self, Self::Object(_) | Self::Point(_)),
        }
    }

    /// Its bytes of text, and eight for each value. `None` if it is nested more than 16 deep.
    pub(crate) fn size(&self) -> Option<usize> {
        fn within(value: &Property, depth: usize) -> Option<usize> {
            let inner = |value| within(value, depth.checked_sub(1)?);
            let content = match value {
                Property::Text(text) => text.len(),
                Property::Map(members) => members
                    .iter()
                    .map(|(name, value)| Some(name.len() + inner(value)?))
                    .sum::<Option<_>>()?,
                Property::List(items) => items.iter().map(inner).sum::<Option<_>>()?,
                _ => 0,
            };
            Some(8 + content)
        }
        within(self, 16)
    }

    /// The value as a number, whether or not it was written with a point. Returns `None` for a
    /// value that is no number.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }
}
