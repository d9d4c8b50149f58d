//! What format 2 has beside a world's header.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    generate::{
        Filling, WorldSpec,
        fill::{Chain, CollageSource, Example},
        guide::Guide,
        solve::Model,
        structure::Structure,
    },
    world::save::looks::SavedStacks,
};

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Extras {
    guide: Option<Guide>,
    /// How many there are. Each has records of its own.
    pub coarse_worlds: u8,
    filling: FillingRecord,

    pub stacks: SavedStacks,
    structure: Structure,
    /// Whether the header's levels are moments.
    loops: bool,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
enum FillingRecord {
    #[default]
    Search,
    Collage(Example),
    Chain(Chain),
}

impl Extras {
    /// Without stacks, which are looks.
    pub fn new(spec: &WorldSpec) -> Self {
        Self {
            guide: spec.guide.as_deref().cloned(),
            coarse_worlds: spec.coarse_worlds.len() as u8,
            filling: match spec.passes.as_ref().map(|passes| &passes.filling) {
                None | Some(Filling::Search) => FillingRecord::Search,
                Some(Filling::Collage(pieces)) => FillingRecord::Collage(pieces.example.clone()),
                Some(Filling::Chain(chain)) => FillingRecord::Chain((**chain).clone()),
            },
            stacks: SavedStacks::default(),
            structure: spec.structure.clone(),
            loops: spec.model.rules.loops(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Completes a spec that has its coarse worlds, and gives the stacks. `None` if something does not fit it.
    pub fn add_to(self, spec: &mut WorldSpec) -> Option<SavedStacks> {
        let rules = &spec.model.rules;
        let worlds = Vec::from_iter(
            spec.coarse_worlds
                .iter()
                .map(|coarse| coarse.model.rules.variants()),
        );
        if self.guide.as_ref().is_some_and(|guide| {
            !guide.is_in_range(rules.variants(), spec.biomes.list.len(), &worlds)
        }) {
            return None;
        }
        spec.guide = self.guide.map(Arc::new);
        match self.filling {
            FillingRecord::Search => {}
            FillingRecord::Collage(example) if rules.is_flat() && example.is_in_range(rules) => {
                spec.passes.as_mut()?.filling =
                    Filling::Collage(Arc::new(CollageSource::new(example, rules.variants())));
            }
            FillingRecord::Chain(chain)
                if rules.is_flat() && chain.is_in_range(rules.variants()) =>
            {
                spec.passes.as_mut()?.filling = Filling::Chain(Arc::new(chain));
            }
            _ => return None,
        }
        if !self.structure.is_in_range(rules, spec.biomes.list.len()) {
            return None;
        }
        let mut rules = rules.clone();
        self.structure
            .landmarks
            .iter()
            .flat_map(|landmark| &landmark.reserved)
            .for_each(|&variant| rules.reserve(variant));
        if self.loops {
            let Structure {
                networks,
                counts,
                landmarks,
                ..
            } = &self.structure;
            let is_plain = networks.is_empty()
                && counts.is_empty()
                && landmarks.is_empty()
                && rules.levels().below.or(rules.levels().above).is_none();
            if rules.is_flat() || !is_plain || spec.passes.is_none() || spec.height_spec().is_some()
            {
                return None;
            }
            rules.close_loop();
        }
        if rules.has_reserved() || self.loops {
            spec.model = Arc::new(Model::new(rules, (*spec.model.weights).clone()));
        }
        spec.structure = self.structure;
        self.stacks.is_in_range().then_some(self.stacks)
    }
}
