//! Keeps chunk entities spawned around the loaders.
//!
//! A chunk goes through these states, and each has its module:
//!
//! | State | Meaning | Module |
//! |---|---|---|
//! | Wanted | It lies within some loader's reach | `reach` |
//! | Pending | It is requested from the land, and tasks generate it | `workers` |
//! | Spawned | It has an entity, which hears of edits | `chunks`, `edited` |
//! | Released | No loader keeps it: its entity is gone, and the land may free it | this one |
//!
//! A Wavefront chunk is built against the neighbours that were requested before it. So what is
//! requested, and in which order, may depend on the loaders' path but never on how fast chunks are
//! generated or spawned.

mod chunks;
mod edited;
mod reach;
mod workers;

use std::collections::{BTreeMap, HashMap, VecDeque};

use bevy::prelude::*;
pub(super) use chunks::Unloading;
pub use chunks::WfcChunk;
use edited::AnnouncedEdits;
pub use edited::ChunkEdited;
pub(super) use edited::LandChanged;
use reach::{ChunkLoaders, LoaderReach};
use workers::WorkerTasks;

use super::{WfcOrigin, WfcSystems, placement::Placement};
use crate::{ChunkPos, Land};

const FRAMES_BETWEEN_SWEEPS: u32 = 120;

pub(super) fn plugin(app: &mut App) {
    let systems = (
        sweep,
        follow_loaders,
        chunks::follow_origin,
        workers::keep_generating,
        edited::announce,
        chunks::spawn_ready,
    )
        .chain();
    app.add_observer(chunks::despawn_all)
        .add_observer(chunks::follow_tile_size)
        .add_systems(PostUpdate, systems.in_set(WfcSystems::Stream));
}

/// The chunks of a running world. Removing it despawns them.
#[derive(Component, Default)]
#[require(WorkerTasks)]
pub(super) struct Streaming {
    /// The reach of each loader when chunks were last requested.
    reaches: Vec<LoaderReach>,
    /// It keeps a chunk that the game has despawned, so that the chunk does not come back at once.
    spawned: BTreeMap<ChunkPos, Entity>,
    /// The chunks that are requested and not yet spawned, nearest first.
    pending: VecDeque<ChunkPos>,
    /// Whether some wanted chunk could not be queued, because the save cannot be read there.
    has_unqueued: bool,
    /// Whether to request the wanted chunks again, though no loader has moved.
    is_retry_due: bool,
    announced: AnnouncedEdits,
    frames_since_sweep: u32,
}

impl Streaming {
    /// The entities of the spawned chunks. The game may have despawned some of them.
    pub fn chunks(&self) -> impl ExactSizeIterator<Item = Entity> {
        self.spawned.values().copied()
    }

    /// Despawns the chunks that no loader keeps, and has the land of `world` release them.
    fn despawn_unkept(&mut self, world: Entity, commands: &mut Commands) {
        let unkept = self
            .spawned
            .extract_if(.., |&at, _| !is_kept(&self.reaches, at));
        for (at, chunk) in unkept {
            chunks::despawn(chunk, commands);
            self.announced.remove(&at);
            // In a command, because observers of the despawn still read the chunk's tiles.
            commands.queue(move |ecs: &mut World| {
                if let Some(mut land) = ecs.get_mut::<Land>(world) {
                    land.release(at);
                }
            });
        }
    }

    /// Makes the pending chunks those that are wanted and not spawned.
    fn request_wanted(&mut self, land: &mut Land) {
        for at in self.pending.drain(..) {
            if !self.reaches.iter().any(|reach| reach.wants(at)) {
                land.release(at);
            }
        }
        // All are requested now, not as the budget allows, so that timing cannot shape the land.
        let wanted = self.unspawned_nearest_first();
        land.request(wanted.iter().copied());
        self.pending = wanted.iter().copied().filter(|&at| land.has(at)).collect();
        self.has_unqueued = self.pending.len() < wanted.len();
    }

    /// The wanted chunks that are not spawned, by their distance from the nearest loader that wants
    /// them. Ties go by position, so the order is the same in every run.
    fn unspawned_nearest_first(&self) -> Vec<ChunkPos> {
        let mut distances = HashMap::new();
        for (at, distance) in self.reaches.iter().flat_map(LoaderReach::wanted) {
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

fn is_kept(reaches: &[LoaderReach], at: ChunkPos) -> bool {
    reaches.iter().any(|reach| reach.keeps(at))
}

/// Despawns and requests chunks in each world where the reach of some loader has changed.
fn follow_loaders(
    mut worlds: Query<(Entity, &mut Land, &mut Streaming, &Placement, &WfcOrigin)>,
    loaders: ChunkLoaders,
    mut commands: Commands,
) {
    for (world, mut land, mut streaming, placement, &origin) in &mut worlds {
        let reaches = loaders.reaches(world, land.proof(), placement, origin);
        let is_retry_due = std::mem::take(&mut streaming.is_retry_due);
        if is_retry_due || reaches != streaming.reaches {
            streaming.reaches = reaches;
            streaming.despawn_unkept(world, &mut commands);
            streaming.request_wanted(&mut land);
        }
    }
}

/// Now and then, frees the chunks that a game has read or edited where no loader is, and has the
/// chunks that the save could not give tried again.
fn sweep(mut worlds: Query<(&mut Land, &mut Streaming)>) {
    for (mut land, mut streaming) in &mut worlds {
        streaming.frames_since_sweep += 1;
        if streaming.frames_since_sweep == FRAMES_BETWEEN_SWEEPS {
            streaming.frames_since_sweep = 0;
            streaming.is_retry_due |= streaming.has_unqueued;
            land.release_idle(|at| is_kept(&streaming.reaches, at));
        }
    }
}
