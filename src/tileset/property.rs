//! The custom properties that an author gives to a tile or a layer, for the game to read.

use std::collections::BTreeMap;

/// Custom properties, by name.
pub(crate) type Properties = BTreeMap<String, Property>;

/// The value of a custom property.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Property {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number, or the id of a Tiled object.
    Int(i64),
    /// Any other number.
    Float(f64),
    /// Text, or a Tiled colour or file as Tiled spells it.
    Text(String),
    /// Named members, as in a Tiled class.
    Map(BTreeMap<String, Property>),
    /// Values in order, which need not be of one type.
    List(Vec<Property>),
}

impl Property {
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
