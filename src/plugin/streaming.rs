//! Keeps chunk entities spawned around the loaders.

mod area;
mod background;
mod chunks;
mod edited;

use std::collections::{BTreeMap, HashMap, VecDeque};

use area::{Area, Loaders};
use background::Background;
use bevy::prelude::*;
pub(super) use chunks::Unloading;
pub use chunks::WfcChunk;
use edited::Announced;
pub use edited::ChunkEdited;

use super::{WfcOrigin, WfcSystems, placement::Placement};
use crate::{ChunkPos, Land};

const FRAMES_BETWEEN_RELEASES: u32 = 120;

pub(super) fn plugin(app: &mut App) {
    let systems = (
        release_strays,
        follow_loaders,
        chunks::follow_origin,
        background::generate,
        edited::announce,
        chunks::spawn_chunks,
    )
        .chain();
    app.add_observer(chunks::despawn_all)
        .add_observer(chunks::follow_tile_size)
        .add_systems(PostUpdate, systems.in_set(WfcSystems::Stream));
}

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
    frames_since_release: u32,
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
            chunks::despawn(chunk, &mut commands);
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

/// Frees the chunks that a game read or edited where no loader is. Also has chunks tried again that
/// the save could not give.
fn release_strays(mut worlds: Query<(&mut Land, &mut Streaming)>) {
    for (mut land, mut streaming) in &mut worlds {
        streaming.frames_since_release =
            (streaming.frames_since_release + 1) % FRAMES_BETWEEN_RELEASES;
        if streaming.frames_since_release == 0 {
            streaming.is_retry_due |= streaming.is_paused;
            land.release_idle(|at| streaming.areas.iter().any(|area| area.keeps(at)));
        }
    }
}
