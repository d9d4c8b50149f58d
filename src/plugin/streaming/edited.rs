//! Tells of edits in chunks that are spawned, however they were made.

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

/// The edits that each spawned chunk was last known to have.
pub(super) type Announced = HashMap<ChunkPos, Arc<Edits>>;

type Edited = (Changed<Land>, Allow<Disabled>);

pub(super) fn announce(mut worlds: Query<(&Land, &mut Streaming), Edited>, mut commands: Commands) {
    for (land, mut streaming) in &mut worlds {
        let Streaming {
            spawned, announced, ..
        } = &mut *streaming;
        for (&at, &entity) in &*spawned {
            let Some(edits) = land.edits_of(at) else {
                continue;
            };
            let known = announced.insert(at, edits.clone()).unwrap_or_default();
            if !Arc::ptr_eq(&known, edits) {
                let changed = edits
                    .iter()
                    .filter(|&(cell, change)| known.get(cell) != Some(change));
                let mut cells = Vec::from_iter(changed.map(|(&cell, _)| land.in_space(cell)));
                cells.dedup();
                if !cells.is_empty() {
                    commands.trigger(ChunkEdited { entity, cells });
                }
            }
        }
    }
}
