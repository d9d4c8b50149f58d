//! Chunk entities: their coming, their place and their going.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::Streaming;
use crate::{Land, TilesetAccepted, WfcOrigin, WfcSettings, plugin::placement::Placement};

/// An entity costs about as much as this many cells, which matters when chunks are tiny.
const LEAST_CHUNK_COST: u32 = 25;

/// No more than this are pending while a player walks. They have time, so they take a small part of the budget, and no frame is slow.
const FEW_PENDING: usize = 16;
const PART_OF_BUDGET_IF_FEW: u32 = 4;

/// Marks a chunk entity: a child of its world, placed at the chunk's south-west corner.
///
/// It has a [`ChunkPos`](crate::ChunkPos), and under the Wavefront generator a [`NeighborCase`](crate::NeighborCase)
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

/// Triggered on a chunk just before streaming despawns it.
#[derive(EntityEvent)]
pub(in crate::plugin) struct Unloading(Entity);

pub(super) fn spawn_chunks(
    mut worlds: Query<(Entity, &Land, &mut Streaming, &Placement, &WfcOrigin)>,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    let mut spent = 0u32;
    for (world, land, mut streaming, placement, origin) in &mut worlds {
        let size = land.proof().chunk_size();
        let cost = (size * size * land.proof().levels()).max(LEAST_CHUNK_COST);
        let budget = settings.spawn_budget
            / if streaming.pending.len() <= FEW_PENDING {
                PART_OF_BUDGET_IF_FEW
            } else {
                1
            };
        // The game has released it.
        if streaming.pending.front().is_some_and(|&at| !land.has(at)) {
            streaming.is_retry_due = true;
        }
        while let Some(&at) = streaming.pending.front()
            && land.is_ready(at)
            && (spent == 0 || spent.saturating_add(cost) <= budget)
        {
            spent += cost;
            let place = placement
                .layout(land.proof())
                .of_chunk(at, *origin, land.proof());
            let entity = commands.spawn_empty().id();
            let waves = land.waves(at);
            commands.queue(move |ecs: &mut World| {
                // A game's observers run after each step, and may end the world or the chunk.
                if ecs.get::<Streaming>(world).is_none() {
                    ecs.despawn(entity);
                }
                if let Ok(mut chunk) = ecs.get_entity_mut(entity) {
                    chunk.insert((place, Visibility::default(), ChildOf(world)));
                }
                if let Ok(mut chunk) = ecs.get_entity_mut(entity) {
                    let marks = (at, WfcChunk { world });
                    match waves {
                        Some(waves) => chunk.insert((marks, waves.case(), waves.border_starts())),
                        None => chunk.insert(marks),
                    };
                }
            });
            streaming.pending.pop_front();
            streaming.spawned.insert(at, entity);
            streaming
                .announced
                .extend(land.edits_of(at).map(|edits| (at, edits.clone())));
        }
    }
}

pub(super) fn despawn_all(
    removed: On<Remove, Streaming>,
    worlds: Query<&Streaming, Allow<Disabled>>,
    mut commands: Commands,
) {
    for chunk in worlds
        .get(removed.entity)
        .into_iter()
        .flat_map(Streaming::chunks)
    {
        despawn(chunk, &mut commands);
    }
}

pub(super) fn despawn(chunk: Entity, commands: &mut Commands) {
    commands.trigger(Unloading(chunk));
    commands.entity(chunk).try_despawn();
}

type Placed = (
    &'static Land,
    &'static Streaming,
    &'static Placement,
    &'static WfcOrigin,
);

/// Moves the spawned chunks when the origin changes.
pub(super) fn follow_origin(
    worlds: Query<Placed, (Changed<WfcOrigin>, Allow<Disabled>)>,
    mut commands: Commands,
) {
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
            .try_insert(
                placement
                    .layout(land.proof())
                    .of_chunk(at, *origin, land.proof()),
            );
    }
}
