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

    /// Its part of the world, from 0 to 1. The trial world is small, so this is an estimate.
    pub fn seen(&self) -> f64 {
        self.seen
    }

    /// The part that a noise guide asks for, over all biomes, if there is one that names it.
    pub fn asked(&self) -> Option<f64> {
        self.asked
    }
}
