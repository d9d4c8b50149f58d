//! A tile's definition: its name, and the data that its author attached for the game.
//!
//! A [`Tile`] has no rules, weights or looks. Those belong to its variants, because they differ
//! from pose to pose. Pins, edits and saves all find a tile by its name.

use std::collections::{BTreeMap, HashMap};

use super::{Properties, Property, Shape, SolidEntry, Solidity, property_entries};
use crate::{
    diagnostic::{Code, Finding, Findings, Place, nearest, quoted},
    generate::grid::Side,
};

/// A tile as its tileset defines it.
#[derive(Clone, Debug)]
pub struct Tile {
    pub(crate) name: String,
    /// Other names by which the tile is found, unless another tile has such a name as its own.
    pub(crate) aliases: Vec<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) class: Option<String>,
    pub(crate) properties: Properties,
    /// Its collision shapes, in pixels right and down from the top left of its picture.
    pub(crate) shapes: Vec<Shape>,
    pub(crate) solidity: Solidity,
    /// The only levels on which the tile may stand. With `None`, it may stand on any.
    pub(crate) levels: Option<Vec<u32>>,
    /// The sides that may touch the open air, whatever their sockets.
    pub(crate) closed: Vec<Side>,
    /// The index of the tile's shape among the art's models.
    pub(crate) model: Option<usize>,
    /// Where the tile is defined, for findings.
    pub(crate) place: Place,
}

impl Tile {
    /// The tile's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tile's tags, which mean whatever the game makes of them.
    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    /// The tile's class, which older versions of Tiled call its type.
    pub fn class(&self) -> Option<&str> {
        self.class.as_deref()
    }

    /// The tile's custom properties, by name.
    pub fn properties(&self) -> &BTreeMap<String, Property> {
        &self.properties
    }

    /// Whether the tile has this tag.
    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }
}

impl Tile {
    /// A tile that has only a name.
    pub(crate) fn new(name: String, place: Place) -> Self {
        Self {
            name,
            aliases: Vec::new(),
            tags: Vec::new(),
            class: None,
            shapes: Vec::new(),
            solidity: Solidity::Free,
            levels: None,
            closed: Vec::new(),
            model: None,
            properties: Properties::new(),
            place,
        }
    }

    /// Whether an entry of `solid` takes the tile wherever it lies. Socket labels do not count.
    pub(crate) fn is_taken_by(&self, entry: &SolidEntry) -> bool {
        let is_called =
            |name: &str| self.name == name || self.aliases.iter().any(|alias| alias == name);
        match entry {
            SolidEntry::Layer(_) | SolidEntry::Object(_) | SolidEntry::Without(_) => false,
            SolidEntry::Property(_) => property_entries(&self.properties).any(|own| own == *entry),
            SolidEntry::Shapes => !self.shapes.is_empty(),
            SolidEntry::Terrain(name) => {
                self.has_tag(name.strip_prefix("tag:").unwrap_or(name))
                    || is_called(name.strip_prefix("tile:").unwrap_or(name))
            }
        }
    }

    /// Gives the tile another name. Its former name becomes an alias, and so still finds it.
    pub(crate) fn rename(&mut self, name: &str) {
        if self.name != name {
            let former_name = std::mem::replace(&mut self.name, name.into());
            self.aliases.push(former_name);
        }
    }

    /// The index in `tiles` for each name and alias. A tile's own name wins over any alias, and of
    /// tiles with the same alias the first wins.
    pub(crate) fn by_name(tiles: &[Tile]) -> HashMap<&str, usize> {
        let mut numbers = HashMap::new();
        for (number, tile) in tiles.iter().enumerate() {
            for alias in &tile.aliases {
                numbers.entry(alias.as_str()).or_insert(number);
            }
        }
        numbers.extend(tiles.iter().map(Tile::name).zip(0..));
        numbers
    }

    /// The finding for a tile at `place` whose name was already given to the tile at `first`.
    pub(crate) fn duplicate(name: &str, place: &Place, first: &Place) -> Finding {
        let message = format!("{} is defined twice", quoted(name));
        Finding::error(Code::DuplicateTile, place, message, "rename or remove one")
            .with_label(first, "first defined here")
            .with_tiles([name])
    }

    /// Reports a name at `place` that no tile has, and suggests the nearest of the `known` names.
    pub(crate) fn report_unknown<'a>(
        name: &str,
        place: &Place,
        known: impl Iterator<Item = &'a str>,
        findings: &mut Findings,
    ) {
        let message = format!("no tile is named {}", quoted(name));
        // The search for a near name is slow, so it is skipped for a finding that will not be
        // shown.
        let meant = if findings.would_list(Code::UnknownTile, &message) {
            nearest(name, known)
        } else {
            None
        };
        let remedy = match meant {
            Some(meant) => format!("did you mean {}?", quoted(meant)),
            None => "name a tile that the set has, or add one of this name to it".into(),
        };
        findings.push(Finding::error(Code::UnknownTile, place, message, remedy).with_tiles([name]));
    }
}
