//! A tileset that is completely read: the last of the [three stages](super).
//!
//! Only `ContentBuilder::finish` gives a [`Content`], and nothing changes one afterwards. Proofs,
//! solvers and writers can therefore rely on every variant number in it.

use super::{
    Catalog, Floor, LearntMap, Lists, PackLayout, Provenance, Sockets, WrittenGuides, WrittenNoise,
    WrittenPins, WrittenStructure, selection::Selection,
};
use crate::{
    diagnostic::Place,
    generate::{
        biome::Biomes,
        fill::Chain,
        height::HeightSpec,
        rules::{Patch, Rules, VariantWeight, Weights},
    },
};

/// All that a tileset says, whichever format it was read from. It is not proved yet.
#[derive(Clone, Debug)]
pub(crate) struct Content {
    // The variants, as the draft left them.
    /// Where findings about the rules as a whole point.
    pub place: Place,
    pub catalog: Catalog,
    /// The allowed pairs, and the variants of each level or moment. Dead ends are still in them.
    pub rules: Rules,
    pub variant_weights: Vec<VariantWeight>,
    pub written: Written,
    pub(super) provenance: Provenance,

    // What the author asks of the world.
    pub settings: Settings,
    /// The height map, and the place of the field `height`.
    pub height_spec: Option<(HeightSpec, Place)>,
    pub ground: Option<WrittenGround>,
    pub pins: WrittenPins,
    pub biomes: Biomes,
    pub guides: WrittenGuides,
    /// The tilesets whose worlds guide this one. A guide names one by its position here.
    pub coarse_worlds: Vec<Content>,
    pub structure: WrittenStructure,

    /// A `.ron` file that gives this tileset, if it cannot be printed as a plain list of tiles.
    pub verbatim: Option<String>,
}

impl Content {
    /// The guide that a pack or a kit has unasked.
    pub fn guide_of_models(&self) -> Option<&WrittenNoise> {
        self.provenance.guide_of_models()
    }

    /// What the tileset has as a pack of models, if it is one.
    pub fn pack(&self) -> Option<&PackLayout> {
        match &self.provenance {
            Provenance::Pack(pack) => Some(pack),
            _ => None,
        }
    }

    /// The weights as the integers that a solver draws by.
    pub fn weights(&self) -> Weights {
        Weights::new(&self.variant_weights, self.rules.sides().len())
    }

    pub fn learnt_map(&self) -> Option<&LearntMap> {
        match &self.provenance {
            Provenance::Map(map) => Some(map),
            _ => None,
        }
    }

    /// The chain that gives the world a sample's own mix of windows, by `guide: ConvChain`.
    pub fn followed_chain(&self) -> Option<&Chain> {
        match &self.provenance {
            Provenance::Sample {
                chain,
                follows_chain: true,
                ..
            } => Some(chain),
            _ => None,
        }
    }

    /// Whether the world should be like a map or a sample, beyond keeping the rules.
    pub fn imitates(&self) -> bool {
        self.learnt_map().is_some() || self.followed_chain().is_some()
    }

    /// Whether the rules are learnt from voxels or from an animation.
    pub fn is_volume(&self) -> bool {
        matches!(
            self.provenance,
            Provenance::Voxels { .. } | Provenance::Animation
        )
    }

    /// Whether the variants are the overlapping windows of a sample, in two or three dimensions.
    pub fn has_windows(&self) -> bool {
        self.is_volume() || matches!(self.provenance, Provenance::Sample { .. })
    }

    /// The top and bottom rows of a sample with `floor: true`.
    pub fn floor(&self) -> Option<&Floor> {
        match &self.provenance {
            Provenance::Sample { floor, .. } => floor.as_ref(),
            _ => None,
        }
    }

    /// The number of variants that a report gives. The variants that only continue a voxel model
    /// upward are no patterns of the model, and are not counted.
    pub fn reported_variants(&self) -> usize {
        match &self.provenance {
            Provenance::Voxels {
                is_continuation, ..
            } => is_continuation.iter().filter(|&&is| !is).count(),
            _ => self.rules.variants(),
        }
    }

    /// A copy for printing that has only the variants in `kept`, which is in ascending order.
    ///
    /// The tileset must be flat and have no [`verbatim`](Self::verbatim) text, since levels and
    /// `structure` are not renumbered. A pin or a ground that needs a dropped variant is dropped.
    pub fn with_only_variants(&self, kept: &[usize]) -> Self {
        let selection = Selection(kept);
        let mut copy = self.clone();
        copy.rules = selection.rules(&self.rules);
        selection.apply(&mut copy.catalog.variants);
        selection.apply(&mut copy.variant_weights);
        copy.written.renumber(selection);
        copy.provenance.renumber(selection);
        copy.pins.renumber(|variant| selection.new_number(variant));
        copy.ground = copy.ground.and_then(|ground| ground.renumbered(selection));
        for biome in &mut copy.biomes.list {
            selection.apply(&mut biome.weights);
        }
        copy
    }
}

/// A patch that is said to tile the plane. The Layered generator starts from such a patch.
#[derive(Clone, Debug)]
pub(crate) enum WrittenGround {
    /// The author's field `ground`, with the place of each cell. It has yet to be checked.
    Given { patch: Patch, places: Vec<Place> },
    /// A sample whose opposite edges meet, which serves if the search finds nothing better.
    LastResort(Patch),
}

impl WrittenGround {
    /// `None` if the ground has a variant that is dropped.
    fn renumbered(mut self, selection: Selection) -> Option<Self> {
        let (Self::Given { patch, .. } | Self::LastResort(patch)) = &mut self;
        *patch = selection.patch(patch)?;
        Some(self)
    }
}

/// How a world is generated, and so which proof its tileset must pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// One draw a cell, outward from the land that exists. Some tile must fit a cell whatever
    /// surrounds it.
    Wavefront,
    /// Blocks solved afresh over a patch that repeats. Such a patch must exist.
    Layered,
}

/// The choices of a tileset that do not depend on its tiles.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub generator: Generator,
    /// The side of a chunk, in cells.
    pub chunk_size: u32,
}

/// The rules as their author wrote them, so that a refusal can answer in the same terms.
#[derive(Clone, Debug)]
pub(crate) enum Written {
    Lists(Lists),
    Sockets(Sockets),
    /// Allowed pairs, with nothing to point at but the tiles.
    Pairs,
    /// The windows of a flat sample. For each variant, the column and the row from the top where
    /// its window was first found.
    Sample(Vec<(usize, usize)>),
}

impl Written {
    pub(super) fn renumber(&mut self, selection: Selection) {
        match self {
            Self::Lists(lists) => selection.apply(&mut lists.variants),
            Self::Sockets(sockets) => selection.apply(&mut sockets.variants),
            Self::Sample(first_found) => selection.apply(first_found),
            Self::Pairs => {}
        }
    }
}
