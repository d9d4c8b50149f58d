//! What stops a player.
//!
//! An entry of `solid` is resolved when the tileset is read, and leaves its result on tiles and
//! layers. So a saved world, which takes those from today's tileset, follows today's entries.

use std::fmt;

use super::{Properties, Property};

/// An entry of the field `solid`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SolidEntry {
    /// All that is on a layer of a map.
    Layer(String),
    /// The cells that objects of a name or a class cover.
    Object(String),
    /// Every tile, layer and object on which a property is true.
    Property(String),
    /// Every tile that has a collision shape.
    Shapes,
    /// The cells of a map that lack a tile or a value, such as one that says where to walk.
    Without(String),
    /// A socket label, a tag or a tile.
    Terrain(String),
}

impl SolidEntry {
    pub fn parse(text: &str) -> Self {
        match text.split_once(':') {
            Some(("layer", name)) => Self::Layer(name.into()),
            Some(("object", name)) => Self::Object(name.into()),
            Some(("property", name)) => Self::Property(name.into()),
            Some(("without", name)) => Self::Without(name.into()),
            _ if text == "shapes" => Self::Shapes,
            _ => Self::Terrain(text.into()),
        }
    }
}

impl fmt::Display for SolidEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Layer(name) => write!(f, "layer:{name}"),
            Self::Object(name) => write!(f, "object:{name}"),
            Self::Property(name) => write!(f, "property:{name}"),
            Self::Without(name) => write!(f, "without:{name}"),
            Self::Shapes => f.write_str("shapes"),
            Self::Terrain(name) => f.write_str(name),
        }
    }
}

/// The names of the properties by which a game says that something is solid, if they are false.
const OF_A_PASSAGE: [&str; 4] = ["passable", "walkable", "traversable", "canwalk"];

/// An entry for each property that is true, and for each that denies a passage, as `passable=false` does.
pub(crate) fn property_entries(properties: &Properties) -> impl Iterator<Item = SolidEntry> {
    // Early versions of Tiled had only text.
    let truth = |value: &Property| match value {
        Property::Bool(value) => Some(*value),
        Property::Int(number @ (0 | 1)) => Some(*number == 1),
        Property::Text(text) if text == "0" || text == "1" => Some(text == "1"),
        Property::Text(text) => text.to_ascii_lowercase().parse().ok(),
        _ => None,
    };
    let is_of_a_passage = |name: &str| {
        let letters = name.to_ascii_lowercase().replace(['_', '-', ' '], "");
        OF_A_PASSAGE.contains(&letters.strip_prefix("is").unwrap_or(&letters))
    };
    properties
        .iter()
        .filter_map(move |(name, value)| match truth(value)? {
            true => Some(SolidEntry::Property(name.clone())),
            false => is_of_a_passage(name).then(|| SolidEntry::Property(format!("{name}=false"))),
        })
}

/// Whether a tile stops a player by itself, whatever layer it is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Solidity {
    #[default]
    Free,
    /// It is a stack that lies only where no player gets to on its map, as the void behind a wall does.
    Unreached,
    Solid,
    /// It is a stack that lies mostly under the marks with this index in the art's `marks`.
    Marked(usize),
    /// `jump` names it a ladder or a platform, so it is not solid, whatever tiles its stack has.
    Passable,
}

impl Solidity {
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Solid | Self::Marked(_))
    }
}

/// Something that says which cells of a map are solid, and is no part of their stacks: a layer
/// that is not learnt, or the objects of one kind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marker {
    pub layer: String,
    pub layer_properties: Properties,
    pub object: Option<ObjectKind>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ObjectKind {
    pub name: String,
    pub class: String,
    pub properties: Properties,
}

impl Marker {
    /// The entries that would take its cells.
    pub fn entries(&self) -> Vec<SolidEntry> {
        let mut entries = vec![SolidEntry::Layer(self.layer.clone())];
        entries.extend(property_entries(&self.layer_properties));
        if let Some(object) = &self.object {
            let names = [&object.name, &object.class]
                .into_iter()
                .filter(|name| !name.is_empty());
            entries.extend(names.cloned().map(SolidEntry::Object));
            entries.extend(property_entries(&object.properties));
        }
        entries
    }
}
