//! Guides as an author wrote them, with terrains by name.
//!
//! A guide says which terrain is wished for in each cell. What a name means is not known here:
//! `terrain` looks the names up in the rules, and builds the guide that the generator follows.

use std::path::PathBuf;

use crate::diagnostic::Place;

/// A name, and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub place: Place,
}

/// Terrains, each with how much of the world it should cover. Only the ratios matter.
pub(crate) type WrittenShares = Vec<(Named, f64)>;

/// All that a tileset says about guides.
#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenGuides {
    /// The field `guide`. In each cell, the first guide that has a wish wins.
    pub list: Vec<WrittenGuide>,
    /// The colours of a Wang set with their probabilities, if the set is to get a guide unasked.
    pub default_shares: Option<WrittenShares>,
    /// For each biome, the shares that replace the noise guide's in it. The list is empty if no
    /// biome has any.
    pub biome_shares: Vec<Option<WrittenShares>>,
}

/// One source of wishes.
#[derive(Clone, Debug)]
pub(crate) enum WrittenGuide {
    Noise(WrittenNoise),
    Plan(WrittenPlan),
    /// A game's function: its version, and the terrains that it may wish for.
    Function(u32, Vec<Named>),
}

/// `Noise(..)`: terrains that are laid out by seeded noise. It has a wish for every cell.
#[derive(Clone, Debug)]
pub(crate) struct WrittenNoise {
    /// Where findings about the guide as a whole point.
    pub place: Place,
    pub shares: WrittenShares,
    /// About how wide an area of one terrain is, in cells.
    pub size: u32,
    /// The terrains to lay as straight lines.
    pub roads: Vec<Named>,
    /// The terrains to lay as winding lines.
    pub rivers: Vec<Named>,
}

/// `Image(..)` or `World(..)`: a picture or a coarser world that is enlarged and followed.
#[derive(Clone, Debug)]
pub(crate) struct WrittenPlan {
    /// The plan's file, relative to the tileset's folder.
    pub path: PathBuf,
    pub picture: WrittenPicture,
    /// Pairs of a key and its meaning. A key is a colour, or a terrain of the coarse world. Its
    /// meaning is a terrain or a biome of this tileset.
    pub legend: Vec<(Named, Named)>,
    /// The side, in cells, of the square that one pixel or coarse cell covers.
    pub scale: u32,
    /// About how many cells the borders of those squares stray.
    pub wobble: u32,
}

/// What a plan shows.
#[derive(Clone, Debug)]
pub(crate) enum WrittenPicture {
    /// An index into the legend for each pixel, row by row from the south-west. A pixel of
    /// `u8::MAX` has no wish.
    Image { width: u32, pixels: Vec<u8> },
    /// The position of a tileset in `Content::coarse_worlds`.
    World(usize),
}
