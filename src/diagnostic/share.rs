//! What a trial world was made of, so that an author can compare it with what they asked for.

/// How much of a trial world one terrain or tile covered.
#[derive(Clone, Debug, PartialEq)]
pub struct Share {
    pub(crate) name: String,
    pub(crate) seen: f64,
    pub(crate) asked: Option<f64>,
}

impl Share {
    /// The name of the terrain or the tile.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part of the world that it covers, from 0 to 1. The trial world is small, so this is an
    /// estimate.
    pub fn seen(&self) -> f64 {
        self.seen
    }

    /// The part that a noise guide asks for, from 0 to 1 and over all biomes. It is `None` unless
    /// such a guide names the terrain.
    pub fn asked(&self) -> Option<f64> {
        self.asked
    }
}
