//! What kind of source a tileset comes from, with the data that only that kind has.
//!
//! A new importer needs a case here only if later stages must treat its tilesets differently.

use super::{LearntMap, PackLayout, WrittenNoise, WrittenShares, selection::Selection};
use crate::{diagnostic::Place, generate::fill::Chain};

/// The kind of source of a tileset. Each list in here has one entry for each variant.
#[derive(Clone, Debug)]
pub(crate) enum Provenance {
    /// Tiles and rules that say all there is: a tile list, an atlas, a kit or an XML file.
    Tiles,
    /// A Wang set of Tiled's. The probabilities of its colours give it a guide unasked.
    #[cfg_attr(
        not(feature = "tiled"),
        expect(dead_code, reason = "only Tiled has Wang sets")
    )]
    WangSet { probabilities: WrittenShares },
    /// A pack of models. Some of its tiles are two models, which a tile list cannot say.
    Pack(PackLayout),
    /// A flat kit whose ground ends in air. Its guide lays that ground out in islands.
    Islands(WrittenNoise),
    /// The JSON of Martin Donald's Blender script.
    #[cfg_attr(
        not(feature = "gltf"),
        expect(dead_code, reason = "the importer needs that feature")
    )]
    Prototypes { allowed_levels: Vec<AllowedLevels> },
    /// Painted maps. The world is to be made of parts of them.
    Map(Box<LearntMap>),
    /// A still image or a tile layer, whose variants are overlapping windows.
    Sample {
        /// The cells of every window, which the ConvChain method needs.
        chain: Chain,
        /// Whether the tileset asks for that method, with `guide: ConvChain`.
        follows_chain: bool,
        floor: Option<Floor>,
    },
    /// A voxel model, whose variants are overlapping cubes.
    Voxels {
        allowed_levels: Vec<AllowedLevels>,
        /// Whether the variant only carries the upper voxels of other cubes on to the top level. A
        /// cell shows the lowest corner of its cube, so those voxels would otherwise never show.
        is_continuation: Vec<bool>,
    },
    /// An animation, whose variants are overlapping cubes of pixels and frames.
    Animation,
}

/// Whether a variant may stand on the bottom level, on the levels between, and on the top level.
///
/// An importer says it in this way because the `.ron` file may still choose the number of levels.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AllowedLevels {
    pub bottom: bool,
    pub between: bool,
    pub top: bool,
}

impl AllowedLevels {
    /// In a world of one level, that level is both the bottom and the top.
    pub(super) fn contains(self, level: usize, level_count: usize) -> bool {
        let is_bottom = level == 0;
        let is_top = level + 1 == level_count;
        match (is_bottom, is_top) {
            (true, true) => self.bottom && self.top,
            (true, false) => self.bottom,
            (false, true) => self.top,
            (false, false) => self.between,
        }
    }
}

/// What is known of a sample with `floor: true`: a side view, whose top and bottom rows must be
/// those of the world too.
#[derive(Clone, Debug)]
pub(crate) struct Floor {
    /// The place of the field `floor`.
    pub place: Place,
    /// For each variant.
    pub rows: Vec<SampleRows>,
}

/// Whether a sample has a window in its top row, and in its bottom row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SampleRows {
    pub top: bool,
    pub bottom: bool,
}

impl Provenance {
    /// The guide that a pack or a kit has unasked.
    pub(super) fn guide_of_models(&self) -> Option<&WrittenNoise> {
        match self {
            Self::Pack(pack) => pack.guide.as_ref(),
            Self::Islands(guide) => Some(guide),
            _ => None,
        }
    }

    /// The levels that the importer allows each variant. It is empty if the importer sets no limit.
    pub(super) fn allowed_levels(&self) -> &[AllowedLevels] {
        match self {
            Self::Prototypes { allowed_levels } | Self::Voxels { allowed_levels, .. } => {
                allowed_levels
            }
            _ => &[],
        }
    }

    /// Whether a list of tiles in a `.ron` file can say everything that this source does.
    pub(super) fn has_plain_form(&self) -> bool {
        match self {
            Self::Tiles | Self::Islands(_) | Self::WangSet { .. } => true,
            Self::Sample {
                follows_chain,
                floor,
                ..
            } => !follows_chain && floor.is_none(),
            Self::Pack(_)
            | Self::Prototypes { .. }
            | Self::Map(_)
            | Self::Voxels { .. }
            | Self::Animation => false,
        }
    }

    pub(super) fn renumber(&mut self, selection: Selection) {
        match self {
            Self::Tiles
            | Self::Islands(_)
            | Self::Pack(_)
            | Self::WangSet { .. }
            | Self::Animation => {}
            Self::Prototypes { allowed_levels } => selection.apply(allowed_levels),
            Self::Map(map) => map.renumber(selection),
            Self::Sample { chain, floor, .. } => {
                let cells_per_window = chain.area();
                selection.apply_to_rows(&mut chain.pixels, cells_per_window);
                if let Some(floor) = floor {
                    selection.apply(&mut floor.rows);
                }
            }
            Self::Voxels {
                allowed_levels,
                is_continuation,
            } => {
                selection.apply(allowed_levels);
                selection.apply(is_continuation);
            }
        }
    }
}
