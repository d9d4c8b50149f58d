//! A tileset's networks, bounds, counts and landmarks, with the places that findings point to.

use super::Named;
use crate::{
    diagnostic::Place,
    generate::{objects::Offset, structure::Structure},
};

/// A [`Structure`], and what is needed to word a finding about it.
///
/// The `needs_` fields are not checked while reading. A finite map has no generator and takes its
/// bounds from its region, so only the proof of an endless world can tell that a need is unmet.
#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenStructure {
    /// The structure itself. Its landmarks have no patches yet, since the proof finds those.
    pub structure: Structure,
    /// What a finding calls each of the structure's networks.
    pub networks: Vec<Named>,
    /// Whether the tileset has the field `connected`, even an empty one.
    pub says_what_is_connected: bool,
    /// Whether the only network is one that a proof has added, for a map that is in one piece.
    pub is_network_unasked: bool,
    /// What a finding calls each of the structure's counts.
    pub counts: Vec<Named>,
    /// The place of each of the structure's landmarks.
    pub landmarks: Vec<Place>,
    /// The place of the field `jump`.
    pub jump: Option<Place>,
    /// With that field, the cells of each object of a map that a route must not touch, in ascending order.
    pub obstacles: Vec<Vec<Offset>>,
    /// The place of the field `bounds`.
    pub bounds: Option<Place>,
    /// The first feature that needs the world to have a width, and the first that needs a height,
    /// such as "a border to the north".
    pub needs_size: [Option<Named>; 2],
    /// A feature that needs a width or a height, whichever it is.
    pub needs_any_size: Option<Named>,
    /// The features in use that the Wavefront generator cannot provide.
    pub needs_layered: Vec<Named>,
}
