//! A tileset's networks, bounds, counts and landmarks, with the places that findings point to.

use super::Named;
use crate::{diagnostic::Place, generate::structure::Structure};

#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenStructure {
    /// Its landmarks have no footings yet.
    pub structure: Structure,
    /// What a finding calls each of its networks and counts.
    pub networks: Vec<Named>,
    pub counts: Vec<Named>,
    pub landmarks: Vec<Place>,
    pub bounds: Option<Place>,
    /// What needs a width, a height, or either.
    pub needs_size: [Option<Named>; 2],
    pub needs_any_size: Option<Named>,
    /// What Wavefront cannot do.
    pub needs_layered: Vec<Named>,
    /// For each pattern of a sample with a `floor`, whether it is in the top row, and in the bottom row.
    pub rims: Vec<[bool; 2]>,
}
