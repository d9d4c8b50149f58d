//! Gives the world of a map that is in one piece `connected: ["walkable"]` unasked.
//!
//! That must never get a tileset refused. So it is only tried, and if the proof fails or its world
//! has lost most of the map, the tileset is proved as it was written.

use crate::{
    diagnostic::quoted,
    terrain::{WALKABLE, walkable_network},
    tileset::{Content, Named, WrittenGround},
};

/// The tileset with the network, if it should be tried.
pub(super) fn with_unasked_network(content: &Content) -> Option<Content> {
    let map = content.learnt_map()?;
    // From the side, air that is joined is no way that a player can take.
    let is_from_above = !map.is_seen_from_the_side();
    let has_own_ground = matches!(content.ground, Some(WrittenGround::Given { .. }));
    if !map.is_in_one_piece
        || !is_from_above
        || has_own_ground
        || content.structure.says_what_is_connected
    {
        return None;
    }
    let mut joined = content.clone();
    joined.structure.is_network_unasked = true;
    joined.structure.structure.networks = vec![walkable_network(content)];
    joined.structure.networks = vec![Named {
        name: quoted(WALKABLE),
        place: content.place.clone(),
    }];
    Some(joined)
}
