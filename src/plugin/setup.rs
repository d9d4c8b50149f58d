//! What a game gives a world in code, beside its tileset and its seed.

use super::{placement::CellLayout, saving::SaveSource};
use crate::{BiomeFn, GuideFn, HeightFn, Proof, Report, Stamp};

/// The results of the builder methods of `WfcWorld`. A running world cannot take a change to any of
/// them, so a new setup starts the world anew.
#[derive(Clone, Debug, Default)]
pub(super) struct WorldSetup {
    pub pins: Option<Stamp>,
    pub biome_fn: Option<BiomeFn>,
    pub guide_fn: Option<GuideFn>,
    pub height_fn: Option<HeightFn>,
    pub save: Option<SaveSource>,
    pub layout: CellLayout,
}

impl WorldSetup {
    /// Gives a proof the biome and height functions. That needs no search, so it suits the main
    /// thread.
    pub fn add_functions(&self, proof: Proof) -> Result<Proof, Report> {
        proof
            .with_biome_fn(self.biome_fn.clone())
            .with_height_fn(self.height_fn.clone())
    }

    /// Whether [`prove`](Self::prove) has anything to do.
    pub fn needs_proving(&self) -> bool {
        self.pins.is_some() || self.guide_fn.is_some()
    }

    /// Proves the guide function and the pins with a tileset. That can take seconds.
    pub fn prove(&self, proof: Proof) -> Result<Proof, Report> {
        let proof = proof.with_guide_fn(self.guide_fn.clone())?;
        match &self.pins {
            Some(pins) => proof.with_pins(pins),
            None => Ok(proof),
        }
    }
}
