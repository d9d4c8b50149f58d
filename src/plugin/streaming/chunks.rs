//! Spawns, places and despawns the entities of chunks.
//!
//! Spawning a chunk is what costs main-thread time, since observers then draw it and hang things on
//! it. So chunks spawn within a budget for each frame. They spawn strictly in the order of the
//! pending queue, which makes that order the same in every run.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::Streaming;
use crate::{
    ChunkPos, Land, TilesetAccepted, Waves, WfcOrigin, WfcSettings, plugin::placement::Placement,
};

/// The entity itself costs about as much as this many cells, which matters when chunks are tiny.
const LEAST_CHUNK_COST: u32 = 25;

/// No more chunks than this are pending while a player walks. They have time, so they get only a
/// fraction of the budget, and no frame is slow.
const FEW_PENDING: usize = 16;
const BUDGET_DIVISOR_IF_FEW: u32 = 4;

/// Marks a chunk entity: a child of its world, placed at the chunk's south-west corner.
///
/// It has a [`ChunkPos`], and under the Wavefront generator a [`NeighborCase`](crate::NeighborCase)
/// and [`BorderStarts`](crate::BorderStarts). Observe `Add` and `Remove` of this marker to see
/// chunks come and go. Children that a game gives it go with it. A chunk that a game despawns stays
/// away until the loaders have left it and come back.
#[derive(Component, Reflect, Clone, Copy, Debug)]
#[reflect(Component)]
#[component(immutable)]
pub struct WfcChunk {
    #[entities]
    world: Entity,
}

impl WfcChunk {
    /// The [`WfcWorld`](crate::WfcWorld) that this chunk is part of.
    pub fn world(&self) -> Entity {
        self.world
    }
}

/// Triggered on a chunk just before streaming despawns it, so that drawing can take back the
/// children that it pools.
#[derive(EntityEvent)]
pub(in crate::plugin) struct Unloading(Entity);

/// Spawns the pending chunks that are generated, as far as the budget goes. All worlds share it.
pub(super) fn spawn_ready(
    mut worlds: Query<(Entity, &Land, &mut Streaming, &Placement, &WfcOrigin)>,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    let mut cells_spent = 0u32;
    for (world, land, mut streaming, placement, &origin) in &mut worlds {
        let proof = land.proof();
        let cost = (proof.chunk_size().pow(2) * proof.levels()).max(LEAST_CHUNK_COST);
        let mut budget = settings.spawn_budget;
        if streaming.pending.len() <= FEW_PENDING {
            budget /= BUDGET_DIVISOR_IF_FEW;
        }
        // A pending chunk that the game has released would block the queue for ever.
        if streaming.pending.front().is_some_and(|&at| !land.has(at)) {
            streaming.is_retry_due = true;
        }
        while let Some(&at) = streaming.pending.front()
            && land.is_ready(at)
            && (cells_spent == 0 || cells_spent.saturating_add(cost) <= budget)
        {
            cells_spent += cost;
            let entity = commands.spawn_empty().id();
            let chunk = NewChunk {
                entity,
                world,
                at,
                transform: placement.chunk_transform(at, origin, proof),
                waves: land.waves(at),
            };
            commands.queue(move |ecs: &mut World| chunk.insert_components(ecs));
            streaming.pending.pop_front();
            streaming.spawned.insert(at, entity);
            if let Some(edits) = land.edits_of(at) {
                streaming.announced.insert(at, edits.clone());
            }
        }
    }
}

/// An empty entity, and all that will make it a chunk.
struct NewChunk {
    entity: Entity,
    world: Entity,
    at: ChunkPos,
    transform: Transform,
    waves: Option<Waves>,
}

impl NewChunk {
    /// `WfcChunk` comes last, so that its observers find the chunk in its place. A game's observers
    /// run after each step, and may end the world or the chunk.
    fn insert_components(self, ecs: &mut World) {
        let world = self.world;
        if ecs.get::<Streaming>(world).is_none() {
            ecs.despawn(self.entity);
        }
        if let Ok(mut chunk) = ecs.get_entity_mut(self.entity) {
            chunk.insert((self.transform, Visibility::default(), ChildOf(world)));
        }
        if let Ok(mut chunk) = ecs.get_entity_mut(self.entity) {
            let identity = (self.at, WfcChunk { world });
            match self.waves {
                Some(waves) => chunk.insert((identity, waves.case(), waves.border_starts())),
                None => chunk.insert(identity),
            };
        }
    }
}

pub(super) fn despawn_all(
    removed: On<Remove, Streaming>,
    worlds: Query<&Streaming, Allow<Disabled>>,
    mut commands: Commands,
) {
    if let Ok(streaming) = worlds.get(removed.entity) {
        for chunk in streaming.chunks() {
            despawn(chunk, &mut commands);
        }
    }
}

pub(super) fn despawn(chunk: Entity, commands: &mut Commands) {
    commands.trigger(Unloading(chunk));
    commands.entity(chunk).try_despawn();
}

/// What decides where a world's chunks lie.
type ChunkPlaces<'a> = (&'a Land, &'a Streaming, &'a Placement, &'a WfcOrigin);

/// Moves the spawned chunks when the origin changes, also those of a paused world.
pub(super) fn follow_origin(
    worlds: Query<ChunkPlaces, (Changed<WfcOrigin>, Allow<Disabled>)>,
    mut commands: Commands,
) {
    for world in &worlds {
        place_chunks(world, &mut commands);
    }
}

/// The size of a tile is part of its looks, so a reload can change it under chunks that stay.
pub(super) fn follow_tile_size(
    accepted: On<TilesetAccepted>,
    worlds: Query<ChunkPlaces>,
    mut commands: Commands,
) {
    if let Ok(world) = worlds.get(accepted.entity) {
        place_chunks(world, &mut commands);
    }
}

fn place_chunks((land, streaming, placement, &origin): ChunkPlaces, commands: &mut Commands) {
    for (&at, &chunk) in &streaming.spawned {
        let transform = placement.chunk_transform(at, origin, land.proof());
        commands.entity(chunk).try_insert(transform);
    }
}
