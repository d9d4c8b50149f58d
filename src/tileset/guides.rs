//! Guides as an author wrote them, with terrains by name.

use std::path::PathBuf;

use crate::diagnostic::Place;

/// A name, and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub place: Place,
}

pub(crate) type WrittenShares = Vec<(Named, f64)>;

#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenGuides {
    /// The first that has a wish for a cell wins.
    pub list: Vec<WrittenGuide>,
    /// The colours of a Wang set with their probabilities, if it is to get a guide unasked.
    pub default_shares: Option<WrittenShares>,
    /// For each biome, its own shares. It is empty if none has any.
    pub biome_shares: Vec<Option<WrittenShares>>,
}

#[derive(Clone, Debug)]
pub(crate) enum WrittenGuide {
    Noise(WrittenNoise),
    Plan(WrittenPlan),
    /// A game's function of this version, and the terrains that it may wish.
    Function(u32, Vec<Named>),
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenNoise {
    pub place: Place,
    pub shares: WrittenShares,
    pub size: u32,
    /// Terrains to lay as straight lines, and as winding ones.
    pub roads: Vec<Named>,
    pub rivers: Vec<Named>,
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenPlan {
    /// Relative to the tileset's folder.
    pub path: PathBuf,
    pub picture: WrittenPicture,
    /// From a colour, or a terrain of the coarse world, to a terrain or a biome.
    pub legend: Vec<(Named, Named)>,
    pub scale: u32,
    pub wobble: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum WrittenPicture {
    /// An index into the legend for each pixel, row by row from the south-west.
    Image { width: u32, pixels: Vec<u8> },
    /// The coarse world of this number.
    World(usize),
}
