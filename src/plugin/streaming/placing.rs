//! Moves spawned chunks when the origin or the size of a tile changes.

use bevy::prelude::*;

use super::Streaming;
use crate::{Land, TilesetAccepted, WfcOrigin, plugin::placement::Placement};

type Placed = (
    &'static Land,
    &'static Streaming,
    &'static Placement,
    &'static WfcOrigin,
);

pub(super) fn follow_origin(worlds: Query<Placed, Changed<WfcOrigin>>, mut commands: Commands) {
    for world in &worlds {
        place_chunks(world, &mut commands);
    }
}

/// The size of a tile is part of its looks, so it can change under chunks that stay.
pub(super) fn follow_tile_size(
    accepted: On<TilesetAccepted>,
    worlds: Query<Placed>,
    mut commands: Commands,
) {
    if let Ok(world) = worlds.get(accepted.entity) {
        place_chunks(world, &mut commands);
    }
}

fn place_chunks(
    (land, streaming, placement, origin): (&Land, &Streaming, &Placement, &WfcOrigin),
    commands: &mut Commands,
) {
    for (&at, &chunk) in &streaming.spawned {
        commands
            .entity(chunk)
            .try_insert(placement.layout.of_chunk(at, *origin, land.proof()));
    }
}
