//! Keeps chunk entities spawned around the loaders.

mod area;
mod background;
mod edited;
mod strays;

use std::collections::{BTreeMap, HashMap, VecDeque};

use area::{Area, Loaders};
use background::Background;
use bevy::prelude::*;
use edited::Announced;
pub use edited::ChunkEdited;

use super::{TilesetAccepted, WfcOrigin, WfcSettings, WfcSystems, placement::Placement};
use crate::{ChunkPos, Land};

/// An entity costs about as much as this many cells, which matters when chunks are tiny.
const LEAST_CHUNK_COST: u32 = 25;

pub(super) fn plugin(app: &mut App) {
    let systems = (
        strays::release,
        follow_loaders,
        follow_origin,
        background::generate,
        edited::announce,
        spawn_chunks,
    )
        .chain();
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
    /// Whether some wanted chunk could not be queued, and whether it is time to try it again.
    is_paused: bool,
    is_retry_due: bool,
    announced: Announced,
    frames_since_sweep: u32,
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
    mut worlds: Query<(Entity, &mut Land, &mut Streaming, &Placement, &WfcOrigin)>,
    loaders: Loaders,
    mut commands: Commands,
) {
    for (world, mut land, mut streaming, placement, origin) in &mut worlds {
        let areas = loaders.areas(world, land.proof(), placement, origin);
        if !std::mem::take(&mut streaming.is_retry_due) && areas == streaming.areas {
            continue;
        }
        let Streaming {
            spawned,
            pending,
            announced,
            ..
        } = &mut *streaming;
        let is_kept = |at| areas.iter().any(|area| area.keeps(at));
        for (at, chunk) in spawned.extract_if(.., |&at, _| !is_kept(at)) {
            despawn(chunk, &mut commands);
            announced.remove(&at);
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
        streaming.pending = wanted.iter().copied().filter(|&at| land.has(at)).collect();
        streaming.is_paused = streaming.pending.len() < wanted.len();
    }
}

fn spawn_chunks(
    mut worlds: Query<(Entity, &Land, &mut Streaming, &Placement, &WfcOrigin)>,
    settings: Res<WfcSettings>,
    mut commands: Commands,
) {
    let mut spent = 0u32;
    for (world, land, mut streaming, placement, origin) in &mut worlds {
        let size = land.proof().chunk_size();
        let cost = (size * size * land.proof().levels()).max(LEAST_CHUNK_COST);
        // The game has released it.
        if streaming.pending.front().is_some_and(|&at| !land.has(at)) {
            streaming.is_retry_due = true;
        }
        while let Some(&at) = streaming.pending.front()
            && let Some(chunk) = land.chunk(at)
            && (spent == 0 || spent.saturating_add(cost) <= settings.spawn_budget)
        {
            spent += cost;
            let place = placement.layout.of_chunk(at, *origin, land.proof());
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
            streaming
                .announced
                .extend(land.edits_of(at).map(|edits| (at, edits.clone())));
        }
    }
}

type Placed = (
    &'static Land,
    &'static Streaming,
    &'static Placement,
    &'static WfcOrigin,
);

fn follow_origin(worlds: Query<Placed, Changed<WfcOrigin>>, mut commands: Commands) {
    for world in &worlds {
        place_chunks(world, &mut commands);
    }
}

/// The size of a tile is part of its looks, so it can change under chunks that stay.
fn follow_tile_size(accepted: On<TilesetAccepted>, worlds: Query<Placed>, mut commands: Commands) {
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
