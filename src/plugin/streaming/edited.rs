//! Tells of edits in chunks that are spawned.
//!
//! A game can edit through `WfcTiles` or on the `Land` itself, which knows nothing of events. So
//! edits are found by comparison. The land copies a chunk's edits before it changes them if anyone
//! else holds them, so an unchanged chunk is known by the address of its edits alone.

use std::{collections::HashMap, sync::Arc};

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::Streaming;
use crate::{CellPos, ChunkPos, Land, world::Edits};

/// Triggered on a spawned chunk after edits have touched it. The plugin redraws it.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct ChunkEdited {
    /// The chunk.
    pub entity: Entity,
    /// Its cells that were set, or that changed to make room.
    pub cells: Vec<CellPos>,
}

/// Triggered on a spawned chunk after any of its cells or objects has changed.
#[derive(EntityEvent)]
pub(in crate::plugin) struct LandChanged(Entity);

/// The edits that each spawned chunk had when it spawned, or at its last [`ChunkEdited`].
pub(super) type AnnouncedEdits = HashMap<ChunkPos, Arc<Edits>>;

/// A paused world can be edited too.
type MaybeEdited = (Changed<Land>, Allow<Disabled>);

pub(super) fn announce(
    mut worlds: Query<(&Land, &mut Streaming), MaybeEdited>,
    mut commands: Commands,
) {
    for (land, streaming) in &mut worlds {
        let streaming = streaming.into_inner();
        for (&at, &entity) in &streaming.spawned {
            let Some(edits) = land.edits_of(at) else {
                continue;
            };
            let announced = streaming.announced.insert(at, edits.clone());
            let announced = announced.unwrap_or_default();
            if Arc::ptr_eq(&announced, edits) {
                continue;
            }
            commands.trigger(LandChanged(entity));
            let cells = changed_cells(land, &announced, edits);
            if !cells.is_empty() {
                commands.trigger(ChunkEdited { entity, cells });
            }
        }
    }
}

/// The cells whose edit is new or different. A cell that changed at several moments comes once.
fn changed_cells(land: &Land, old: &Edits, new: &Edits) -> Vec<CellPos> {
    let mut cells = Vec::new();
    for (cell, change) in &new.cells {
        if old.cells.get(cell) != Some(change) {
            cells.push(land.axes().game_cell(*cell));
        }
    }
    cells.dedup();
    cells
}
