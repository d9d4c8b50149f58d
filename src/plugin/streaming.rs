//! Keeps chunk entities spawned around the loaders.

mod area;
mod background;

use std::collections::{BTreeMap, HashMap, VecDeque};

use area::{Area, Loaders};
use background::Background;
use bevy::prelude::*;

use super::{TilesetAccepted, WfcSettings, WfcSystems};
use crate::{ChunkPos, Land};

/// An entity costs about as much as this many cells, which matters when chunks are tiny.
const LEAST_CHUNK_COST: u32 = 25;

pub(super) fn plugin(app: &mut App) {
    let systems = (follow_loaders, background::generate, spawn_chunks).chain();
    app.add_observer(despawn_all)
        .add_observer(follow_tile_size)
        .add_systems(PostUpdate, systems.in_set(WfcSystems::Stream));
}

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
    /// The [`WfcWorld`](super::WfcWorld) that this chunk is part of.
    pub fn world(&self) -> Entity {
        self.world
    }
}

/// Triggered on a chunk just before streaming despawns it.
#[derive(EntityEvent)]
pub(super) struct Unloading(Entity);

/// The chunks of a running world.
#[derive(Component, Default)]
#[require(Background)]
pub(super) struct Streaming {
    areas: Vec<Area>,
    spawned: BTreeMap<ChunkPos, Entity>,
    /// Wanted and not yet spawned, nearest first.
    pending: VecDeque<ChunkPos>,
}

impl Streaming {
    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Entity> {
        self.spawned.values().copied()
    }

    fn unspawned_nearest_first(&self) -> Vec<ChunkPos> {
        let mut distances = HashMap::new();
        for (at, distance) in self.areas.iter().flat_map(Area::wanted) {
            if !self.spawned.contains_key(&at) {
                let nearest = distances.entry(at).or_insert(distance);
                *nearest = distance.min(*nearest);
            }
        }
        let mut chunks: Vec<ChunkPos> = distances.keys().copied().collect();
        chunks.sort_by_key(|at| (distances[at], *at));
        chunks
    }
}

fn follow_loaders(
    mut worlds: Query<(Entity, &mut Land, &mut Streaming)>,
    loaders: Loaders,
    mut commands: Commands,
) {
    for (world, mut land, mut streaming) in &mut worlds {
        let areas = loaders.areas(world, land.proof());
        if areas == streaming.areas {
            continue;
        }
        let Streaming {
            spawned, pending, ..
        } = &mut *streaming;
        let is_kept = |at| areas.iter().any(|area| area.keeps(at));
        for (at, chunk) in spawned.extract_if(.., |&at, _| !is_kept(at)) {
            despawn(chunk, &mut commands);
            // Observers of the despawn still read the chunk's tiles.
            commands.queue(move |ecs: &mut World| {
                if let Some(mut land) = ecs.get_mut::<Land>(world) {
                    land.release(at);
                }
            });
        }
        for at in pending
            .drain(..)
            .filter(|&at| !areas.iter().any(|area| area.wants(at)))
        {
            land.release(at);
        }
        streaming.areas = areas;
        // All are requested now, not as the budget allows, so that timing cannot shape the land.
        let wanted = streaming.unspawned_nearest_first();
        land.request(wanted.iter().copied());
        streaming.pending = wanted.into();
    }
}

fn spawn_chunks(
    mut worlds: Query<(Entity, &Land, &mut Streaming)>,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    let mut spent = 0u32;
    for (world, land, mut streaming) in &mut worlds {
        let size = land.proof().chunk_size();
        let cost = (size * size).max(LEAST_CHUNK_COST);
        while let Some(&at) = streaming.pending.front()
            && let Some(chunk) = land.chunk(at)
            && (spent == 0 || spent.saturating_add(cost) <= settings.spawn_budget)
        {
            spent += cost;
            let place = placement(land, at);
            let entity = commands.spawn_empty().id();
            let waves = chunk.waves();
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
        }
    }
}

fn placement(land: &Land, at: ChunkPos) -> Transform {
    let corner = area::chunk_extent(land.proof()) * Vec2::new(at.x as f32, at.y as f32);
    Transform::from_translation(corner.extend(0.0))
}

/// The size of a tile is part of its looks, so it can change under chunks that stay.
fn follow_tile_size(
    accepted: On<TilesetAccepted>,
    worlds: Query<(&Land, &Streaming)>,
    mut commands: Commands,
) {
    if let Ok((land, streaming)) = worlds.get(accepted.entity) {
        for (&at, &chunk) in &streaming.spawned {
            commands.entity(chunk).try_insert(placement(land, at));
        }
    }
}

fn despawn_all(removed: On<Remove, Streaming>, worlds: Query<&Streaming>, mut commands: Commands) {
    for chunk in worlds
        .get(removed.entity)
        .into_iter()
        .flat_map(Streaming::chunks)
    {
        despawn(chunk, &mut commands);
    }
}

fn despawn(chunk: Entity, commands: &mut Commands) {
    commands.trigger(Unloading(chunk));
    commands.entity(chunk).try_despawn();
}
