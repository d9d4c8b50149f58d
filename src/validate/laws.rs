use std::sync::Arc;

use super::{any_order, flaws, layered};
use crate::{
    biome::Biomes,
    grid::{Pose, Scatter, Slab, Window},
    rules::{Odds, VariantId, bits},
    solve::{Base, Kit, Layers},
    terrain::Relief,
};

/// All in a tileset that decides which variant lies where.
#[derive(Clone)]
pub(crate) struct Laws {
    pub kit: Arc<Kit>,
    pub odds: Vec<Odds>,
    /// Under the Layered generator, what it builds on. Without them, any-order holds.
    pub layers: Option<Layers>,
    pub chunk_size: u32,
    pub pins: Scatter<Pin>,
    pub biomes: Biomes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub variant: VariantId,
    pub pose: Option<Pose>,
}

impl Laws {
    /// The cells over a window, as they lie around pins.
    pub fn slab(&self, window: Window) -> Slab {
        match &self.layers {
            Some(layers) => layers.slab(window, None),
            None => Slab::level(window, self.kit.rules.level_count()),
        }
    }

    pub fn relief(&self) -> Option<Relief> {
        match &self.layers.as_ref()?.ground {
            Base::Sloped(slopes) => Some(slopes.relief),
            Base::Repeated(_) => None,
        }
    }

    /// Checks the proof again, for laws that come from a save.
    pub fn are_proved(&self) -> bool {
        let rules = &self.kit.rules;
        let is_tileable = match &self.layers {
            Some(layers) => layered::covers_the_plane(rules, &layers.ground),
            None => {
                self.chunk_size % 2 == 1
                    && !bits::is_empty(rules.on_level(0))
                    && any_order::decide(rules) != Some(false)
            }
        };
        is_tileable && self.pins_fit()
    }

    /// Whether the pins fit each other and, under Layered, lie in patches that fit the ground.
    ///
    /// The proof rests on this, so it shares nothing with the solver.
    pub(super) fn pins_fit(&self) -> bool {
        let (rules, pins) = (&self.kit.rules, self.pins.sorted().into_iter());
        let mut pins = pins.map(|(cell, pin)| (cell, pin.variant));
        let Some(layers) = &self.layers else {
            return pins.all(|(cell, variant)| {
                let fits = |&side| {
                    let other = self.pins.get(cell.neighbor(side));
                    other.is_none_or(|other| {
                        bits::contains(rules.allowed(variant.into(), side), other.variant.into())
                    })
                };
                let set = usize::try_from(cell.level)
                    .ok()
                    .and_then(|level| rules.levels().sets.get(level));
                set.is_some_and(|set| bits::contains(set, variant.into()))
                    && rules.sides().iter().all(fits)
            });
        };
        let patches = layers
            .patches
            .sorted()
            .into_iter()
            .map(|(cell, &variant)| (cell, variant));
        pins.chain(patches).all(|(cell, variant)| {
            let window = Window::at(cell, 1).grown(1);
            let (slab, base) = (self.slab(window), layers.base(window, None));
            (slab.index(cell)).is_some_and(|at| {
                base.cells[at] == variant && flaws::at(rules, &slab, &base, at).is_none()
            })
        })
    }
}

impl PartialEq for Laws {
    fn eq(&self, other: &Self) -> bool {
        (&self.kit.rules, &self.odds, &self.layers)
            == (&other.kit.rules, &other.odds, &other.layers)
            && (self.chunk_size, &self.pins, &self.biomes)
                == (other.chunk_size, &other.pins, &other.biomes)
    }
}
