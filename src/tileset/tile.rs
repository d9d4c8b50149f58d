use std::collections::{BTreeMap, HashMap};

use crate::{
    diagnostic::{Code, Finding, Findings, Place, nearest, quoted},
    generate::grid::Side,
};

/// A tile as its tileset defines it.
#[derive(Clone, Debug)]
pub struct Tile {
    pub(crate) name: String,
    /// Other names that it answers to, where no tile has that name as its own.
    pub(crate) aliases: Vec<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) class: Option<String>,
    pub(crate) properties: Properties,
    /// The only levels on which it may stand.
    pub(crate) levels: Option<Vec<u32>>,
    /// The sides that may touch the open air, whatever their sockets.
    pub(crate) closed: Vec<Side>,
    /// The number of its shape among the art's models.
    pub(crate) model: Option<usize>,
    pub(crate) place: Place,
}

pub(crate) type Properties = BTreeMap<String, Property>;

/// The value of a tile's custom property.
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
    /// The number, whether or not it was written with a point.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }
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
    pub(crate) fn new(name: String, place: Place) -> Self {
        Self {
            name,
            aliases: Vec::new(),
            tags: Vec::new(),
            class: None,
            levels: None,
            closed: Vec::new(),
            model: None,
            properties: Properties::new(),
            place,
        }
    }

    /// Its former name becomes an alias.
    pub(crate) fn rename(&mut self, name: &str) {
        if self.name != name {
            self.aliases
                .push(std::mem::replace(&mut self.name, name.into()));
        }
    }

    /// The number of the tile that each name stands for.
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

    pub(crate) fn duplicate(name: &str, place: &Place, first: &Place) -> Finding {
        let message = format!("{} is defined twice", quoted(name));
        Finding::error(Code::DuplicateTile, place, message, "rename or remove one")
            .with_label(first, "first defined here")
            .with_tiles([name])
    }

    pub(crate) fn report_unknown<'a>(
        name: &str,
        place: &Place,
        known: impl Iterator<Item = &'a str>,
        findings: &mut Findings,
    ) {
        let message = format!("no tile is named {}", quoted(name));
        let is_news = findings.would_list(Code::UnknownTile, &message);
        let remedy = match is_news.then(|| nearest(name, known)).flatten() {
            Some(meant) => format!("did you mean {}?", quoted(meant)),
            None => "name a tile that the set has, or add one of this name to it".into(),
        };
        findings.push(Finding::error(Code::UnknownTile, place, message, remedy).with_tiles([name]));
    }
}
