use std::sync::Arc;

use super::{any_order, ground};
use crate::{
    biome::Biomes,
    grid::{Pose, Scatter, Side, Window},
    rules::{Odds, VariantId, bits},
    solve::{Kit, Layers},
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
    /// Checks the proof again, for laws that come from a save.
    pub fn are_proved(&self) -> bool {
        let rules = &self.kit.rules;
        let is_tileable = match &self.layers {
            Some(layers) => ground::first_flaw(rules, &layers.ground).is_none(),
            None => self.chunk_size % 2 == 1 && any_order::decide(rules) != Some(false),
        };
        is_tileable && self.pins_fit()
    }

    /// Whether the pins fit each other and, under Layered, lie in patches that fit the ground.
    ///
    /// The proof rests on this, so it shares nothing with the solver.
    pub(super) fn pins_fit(&self) -> bool {
        let variant_at = |cell| match &self.layers {
            Some(layers) => Some(layers.base(Window::at(cell, 1)).cells[0]),
            None => self.pins.get(cell).map(|pin| pin.variant),
        };
        let pins = self
            .pins
            .sorted()
            .into_iter()
            .map(|(cell, pin)| (cell, pin.variant));
        let patches = self
            .layers
            .iter()
            .flat_map(|layers| layers.patches.sorted());
        pins.chain(patches.map(|(cell, &variant)| (cell, variant)))
            .all(|(cell, variant)| {
                let fits = |side| {
                    let allowed = self.kit.rules.allowed(variant.into(), side);
                    variant_at(cell.neighbor(side))
                        .is_none_or(|other| bits::contains(allowed, other.into()))
                };
                variant_at(cell) == Some(variant) && Side::COMPASS.into_iter().all(fits)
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
