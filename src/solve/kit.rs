use super::{entropy::Entropy, support::Support};
use crate::rules::{Rules, Weights, bits};

/// Rules and weights, with the tables that make solving quick.
pub(crate) struct Kit {
    pub rules: Rules,
    pub weights: Weights,
    pub(super) support: Support,
    pub(super) entropy: Entropy,
    /// Whether some variant has no neighbour on a side.
    pub(super) has_dead_ends: bool,
}

impl Kit {
    pub fn new(rules: Rules, weights: Weights) -> Self {
        Self {
            support: Support::new(&rules),
            entropy: Entropy::new(&weights),
            has_dead_ends: bits::members(&rules.everything())
                .any(|variant| rules.dead_end(variant).is_some()),
            rules,
            weights,
        }
    }
}
