//! What tells the tilesets and layers of a painted map apart, from one day to the next.
//!
//! A map's tile is called `2:17` after the position of its tileset, and an IntGrid value `Walls=3`
//! after the name of its layer. An artist can reorder tilesets and rename layers, and a save must
//! still find its tiles. No single property survives every such edit, so a save keeps several, and
//! [`Identity::match_up`] pairs those of the save with today's by how much they agree.

use std::{cmp::Reverse, collections::BTreeMap, fmt};

/// The identities of all tilesets and layers of a map, painted or not.
#[derive(Clone, Debug)]
pub(crate) struct Origins {
    /// In the order of the numbers in tile ids: the tileset of `2:17` is at index 1.
    pub tilesets: Vec<Identity>,
    /// First the layers of the art, in its order, and then any that are not learnt.
    pub layers: Vec<Identity>,
    /// The width of a cell in pixels. In LDtk it depends on which layers are painted, and a saved
    /// world must keep the one that it began with.
    pub cell_width: u32,
}

impl Origins {
    /// The most tilesets, and the most layers, that are told apart.
    pub const MAX_IDENTITIES: usize = 1024;
}

/// What a tileset or a layer is known by.
#[derive(Clone, Debug)]
pub(crate) struct Identity {
    /// Its name in the editor.
    pub name: String,
    /// The side in pixels of an LDtk layer's own grid.
    pub grid_size: Option<u32>,
    clues: BTreeMap<Clue, String>,
}

/// A property, other than the name, by which a tileset or a layer can be known again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clue {
    /// The number that LDtk gives a tileset or a layer for good.
    Uid,
    /// The number of a layer in Tiled. The editor keeps it, but tools that write maps renumber.
    LayerId,
    /// The path of a tileset's own file, as the map writes it.
    File,
    /// The path of a tileset's image, as the tileset writes it.
    Image,
    /// A checksum of a tileset's pixels, or of what is painted on a layer.
    Checksum,
}

/// What an equal name counts towards a match, on the scale of [`Clue::weight`].
const WEIGHT_OF_A_NAME: u32 = 4;

impl Clue {
    /// What an equal value counts towards a match. An LDtk uid outweighs all else together. A name
    /// outweighs a layer's id or a checksum alone, but not both: so two layers may trade names.
    fn weight(self) -> u32 {
        match self {
            Clue::Uid => 32,
            Clue::File | Clue::Image => 5,
            Clue::Checksum => 3,
            Clue::LayerId => 2,
        }
    }
}

impl Identity {
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            grid_size: None,
            clues: BTreeMap::new(),
        }
    }

    /// Adds a clue, if the file has a value for it.
    pub fn with(mut self, clue: Clue, value: Option<impl ToString>) -> Self {
        if let Some(value) = value {
            self.clues.insert(clue, value.to_string());
        }
        self
    }

    pub fn clue(&self, clue: Clue) -> Option<&str> {
        self.clues.get(&clue).map(String::as_str)
    }

    /// For each saved identity, the index of today's that it has become, or `None` if it has
    /// nothing in common with any that is left.
    ///
    /// Pairs are taken greedily, the most alike first, and equal ones in the order of their lists.
    pub fn match_up(saved: &[Identity], today: &[Identity]) -> Vec<Option<usize>> {
        let mut pairs = Vec::new();
        for (saved_index, saved_identity) in saved.iter().enumerate() {
            for (todays_index, todays_identity) in today.iter().enumerate() {
                let likeness = saved_identity.likeness(todays_identity);
                if likeness > 0 {
                    pairs.push((Reverse(likeness), saved_index, todays_index));
                }
            }
        }
        pairs.sort_unstable();

        let mut matches = vec![None; saved.len()];
        let mut is_taken = vec![false; today.len()];
        for (_, saved_index, todays_index) in pairs {
            if matches[saved_index].is_none() && !is_taken[todays_index] {
                matches[saved_index] = Some(todays_index);
                is_taken[todays_index] = true;
            }
        }
        matches
    }

    /// The sum of the weights of all that two identities agree on.
    fn likeness(&self, other: &Self) -> u32 {
        let mut likeness = 0;
        if self.name == other.name {
            likeness += WEIGHT_OF_A_NAME;
        }
        for (&clue, value) in &self.clues {
            if other.clue(clue) == Some(value) {
                likeness += clue.weight();
            }
        }
        likeness
    }
}

/// The id of a map's tile, taken apart. As text it is `2:17` or `Walls=3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TileId<'a> {
    /// A tile of the tileset at an index, which is one less than the number in the text.
    InTileset { tileset: usize, tile: u32 },
    /// A value of an LDtk IntGrid layer.
    Value { layer: &'a str, value: i64 },
}

impl<'a> TileId<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        if let Some((layer, value)) = text.rsplit_once('=') {
            let value = value.parse().ok()?;
            return Some(Self::Value { layer, value });
        }
        let (number, tile) = text.split_once(':')?;
        Some(Self::InTileset {
            tileset: number.parse::<usize>().ok()?.checked_sub(1)?,
            tile: tile.parse().ok()?,
        })
    }
}

impl fmt::Display for TileId<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InTileset { tileset, tile } => write!(f, "{}:{tile}", tileset + 1),
            Self::Value { layer, value } => write!(f, "{layer}={value}"),
        }
    }
}
