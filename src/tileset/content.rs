//! What any tileset comes to, whichever format it was read from.

use super::{Catalog, Lists, Sockets, WrittenGuides, WrittenPins, WrittenStructure};
use crate::{
    diagnostic::{Code, Finding, Place},
    generate::{
        biome::Biomes,
        fill::{Chain, Example, OFF_THE_MAP},
        height::HeightSpec,
        rules::{Levels, MAX_VARIANTS, Patch, Rules, VariantId, VariantWeight, Weights, bits},
    },
};

#[derive(Clone, Debug)]
pub(crate) struct Content {
    /// Where findings about the rules as a whole point.
    pub place: Place,
    pub settings: Settings,
    pub catalog: Catalog,
    pub rules: Rules,
    pub variant_weights: Vec<VariantWeight>,
    pub written: Written,
    pub ground: Option<WrittenGround>,
    pub learnt: Option<Learnt>,
    /// The windows of a sample, in case a guide asks for them.
    pub chain: Option<Chain>,
    pub pins: WrittenPins,
    pub biomes: Biomes,
    pub guides: WrittenGuides,
    /// The tilesets that guide this one.
    pub coarse_worlds: Vec<Content>,
    pub height_spec: Option<(HeightSpec, Place)>,
    pub structure: WrittenStructure,
    /// What an importer says of levels, until the rules have been given them.
    pub stacking: Option<Stacking>,
    /// The file to print for a tileset that has no form as plain tiles.
    pub verbatim: Option<String>,
    /// Variants that only carry the top of a voxel sample's patterns on, and so count as none of them.
    pub continuations: usize,
    /// Whether it is learnt from voxels or an animation.
    pub is_volume: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Stacking {
    /// The number of levels or of moments, unless the file gives another.
    pub count: u32,
    pub loops: bool,
    /// For each variant. It is empty if any may stand anywhere.
    pub storeys: Vec<Storeys>,
}

/// Whether a variant may stand on the bottom level, on those between, and on the top one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Storeys {
    pub bottom: bool,
    pub between: bool,
    pub top: bool,
}

impl Content {
    /// Tiles and their rules, for the Layered generator and with nothing else set.
    pub fn new(
        place: Place,
        catalog: Catalog,
        rules: Rules,
        variant_weights: Vec<VariantWeight>,
        written: Written,
    ) -> Self {
        Self {
            place,
            settings: Settings::new(Generator::Layered),
            catalog,
            rules,
            variant_weights,
            written,
            ground: None,
            learnt: None,
            chain: None,
            pins: WrittenPins::default(),
            biomes: Biomes::default(),
            guides: WrittenGuides::default(),
            coarse_worlds: Vec::new(),
            height_spec: None,
            structure: WrittenStructure::default(),
            stacking: None,
            verbatim: None,
            continuations: 0,
            is_volume: false,
        }
    }

    /// Gives six-sided rules their levels or moments. A kit has the open air above it, unless another tile is given.
    pub fn stack(
        &mut self,
        count: u32,
        loops: bool,
        below: Option<VariantId>,
        above: Option<VariantId>,
    ) {
        let (mut sets, top) = (
            self.catalog.written_levels(count as usize),
            count as usize - 1,
        );
        for (variant, storeys) in self
            .stacking
            .take()
            .into_iter()
            .flat_map(|stacking| stacking.storeys)
            .enumerate()
        {
            for (level, set) in sets.iter_mut().enumerate() {
                let may_stand = (level > 0 || storeys.bottom)
                    && (level < top || storeys.top)
                    && (level == 0 || level == top || storeys.between);
                if !may_stand {
                    bits::remove(set, variant);
                }
            }
        }
        let has_air = matches!(&self.written, Written::Sockets(sockets) if !sockets.air.is_empty());
        let air = self.catalog.variants.iter().position(|variant| {
            has_air && !loops && self.catalog.tiles[variant.tile].name == "air"
        });
        self.rules.stack(Levels {
            sets,
            below,
            above: above.or(air.map(|air| air as VariantId)),
        });
        if loops {
            self.rules.close_loop();
        }
    }

    pub fn weights(&self) -> Weights {
        Weights::new(&self.variant_weights, self.rules.sides().len())
    }

    /// Keeps these variants, which are in order, and numbers them afresh. Levels are lost.
    pub(crate) fn keep(&mut self, kept: &[usize]) {
        fn pick<T: Clone>(all: &mut Vec<T>, kept: &[usize]) {
            *all = kept.iter().map(|&variant| all[variant].clone()).collect();
        }
        let fits = |variant: usize, side, other: usize| {
            bits::contains(self.rules.allowed(kept[variant], side), kept[other])
        };
        self.rules = Rules::from_fn(self.rules.sides(), kept.len(), fits);
        pick(&mut self.catalog.variants, kept);
        pick(&mut self.variant_weights, kept);
        match &mut self.written {
            Written::Lists(lists) => pick(&mut lists.variants, kept),
            Written::Sockets(sockets) => pick(&mut sockets.variants, kept),
            Written::Sample(origins) => pick(origins, kept),
            Written::Pairs => {}
        }
        if let Some(stacking) = self
            .stacking
            .as_mut()
            .filter(|stacking| !stacking.storeys.is_empty())
        {
            pick(&mut stacking.storeys, kept);
        }
        if !self.structure.rims.is_empty() {
            pick(&mut self.structure.rims, kept);
        }
        for biome in &mut self.biomes.list {
            pick(&mut biome.weights, kept);
        }
        let renumber = |&old: &VariantId| Some(kept.binary_search(&old.into()).ok()? as VariantId);
        if let Some(Learnt::Map { example, .. }) = &mut self.learnt {
            for cell in &mut example.cells {
                *cell = renumber(cell).unwrap_or(OFF_THE_MAP);
            }
        }
        if let Some(chain) = &mut self.chain {
            let area = chain.area();
            chain.pixels = kept
                .iter()
                .flat_map(|&variant| &chain.pixels[variant * area..][..area])
                .copied()
                .collect();
        }
        self.pins.0.retain(|_, pin| {
            pin.choices = pin.choices.iter().filter_map(renumber).collect();
            !pin.choices.is_empty()
        });
        if let Some(WrittenGround::Given { patch, .. } | WrittenGround::LastResort(patch)) =
            &mut self.ground
        {
            match patch.cells.iter().map(renumber).collect() {
                Some(cells) => patch.cells = cells,
                None => self.ground = None,
            }
        }
    }
}

/// What a world should be like, beyond keeping the rules.
#[derive(Clone, Debug)]
pub(crate) enum Learnt {
    Map {
        example: Example,
        /// A `.ron` file that gives it.
        import: String,
    },
    /// With `guide: ConvChain`.
    Sample { chain: Chain, import: String },
}

/// A patch that is said to tile the plane.
#[derive(Clone, Debug)]
pub(crate) enum WrittenGround {
    /// From the author, with the place of each cell.
    Given { patch: Patch, places: Vec<Place> },
    /// A wrapped sample, which serves if the search finds nothing better.
    LastResort(Patch),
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

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub generator: Generator,
    pub chunk_size: u32,
}

impl Settings {
    /// A cell with a model costs far more than one with a picture.
    pub const CHUNK_SIZE_IN_3D: u32 = 16;

    pub(crate) fn new(generator: Generator) -> Self {
        Self {
            generator,
            chunk_size: 33,
        }
    }
}

/// The rules as their author wrote them, so that a refusal can answer in the same terms.
#[derive(Clone, Debug)]
pub(crate) enum Written {
    Lists(Lists),
    Sockets(Sockets),
    /// Allowed pairs, with nothing to point at but the tiles.
    Pairs,
    /// Patterns, each with the column and row from the top where the sample first has it.
    Sample(Vec<(usize, usize)>),
}

pub(crate) fn too_many_variants(place: &Place, count: usize) -> Finding {
    Finding::error(
        Code::Limit,
        place,
        format!("{count} variants are past the limit of {MAX_VARIANTS}"),
        "use fewer tiles or poses; tiles that differ only in looks can be one with several pictures",
    )
}
