//! Draws tiles that are 3D models or voxels.
//!
//! Each surface of a model is one entity, an *instance*, in each cell that has the model. Instances
//! share their meshes and materials, so Bevy draws them in batches, and they come from a pool. A
//! chunk of voxels is a single instance, whose mesh is built on another thread.
//!
//! A chunk can have thousands of instances, too many for one frame. So chunks wait in a queue, and
//! each frame works on it within a budget that is counted in instances.

mod art;
mod instances;
pub(super) mod props;
#[cfg(test)]
mod tests;
mod voxels;

use std::collections::{HashMap, VecDeque};

pub(super) use art::ModelArt;
use bevy::{prelude::*, tasks::futures::check_ready};
use instances::{InstanceLook, InstancePool};
use voxels::VoxelTask;

use super::DrawnChunk;
use crate::{ChunkPos, Land, Proof, WfcSettings, WfcSystems, plugin::placement::Placement};

/// Adding an instance costs about as much of the spawn budget as this many cells of a tilemap.
const CELLS_PER_INSTANCE: usize = 16;
/// Reading so many cells of a chunk costs about as much as adding an instance.
const CELLS_READ_PER_INSTANCE: usize = 4 * CELLS_PER_INSTANCE;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<ModelQueue>()
        .init_resource::<InstancePool>()
        .add_systems(PostUpdate, work_on_queue.in_set(WfcSystems::Draw));
}

/// The drawing that is still to be done, for all worlds.
#[derive(Resource, Default)]
struct ModelQueue {
    /// The chunks that have not been begun.
    waiting: VecDeque<Entity>,
    /// The chunk that is being drawn, with the instances that it still lacks.
    begun: Option<(Entity, Vec<InstanceLook>)>,
    /// The chunks of voxels whose meshes are being built.
    meshing: Vec<(Entity, VoxelTask)>,
}

/// Gives a world the meshes and materials of its tileset's models.
pub(super) fn prepare(ecs: &mut World, world: Entity, proof: &Proof) -> Option<()> {
    let art = ModelArt::new(proof.catalog().art.models.as_ref()?, ecs)?;
    ecs.get_entity_mut(world).ok()?.insert(art);
    Some(())
}

/// Has a chunk drawn after the chunks that wait.
pub(super) fn draw_in_turn(ecs: &mut World, chunk: DrawnChunk) {
    let waiting = &mut ecs.resource_mut::<ModelQueue>().into_inner().waiting;
    if !waiting.contains(&chunk.entity) {
        waiting.push_back(chunk.entity);
    }
}

/// Has a chunk drawn again before any new chunk, so that an edit shows at once.
pub(super) fn draw_first(ecs: &mut World, chunk: DrawnChunk) {
    let waiting = &mut ecs.resource_mut::<ModelQueue>().into_inner().waiting;
    if !waiting.contains(&chunk.entity) {
        waiting.push_front(chunk.entity);
    }
}

pub(super) fn set_render_layers(ecs: &mut World, chunk: DrawnChunk) {
    instances::set_render_layers(ecs, chunk);
}

/// Returns a chunk's instances to the pool, and adds no more to it.
pub(super) fn erase(ecs: &mut World, chunk: DrawnChunk) {
    let mut queue = ecs.resource_mut::<ModelQueue>();
    queue.begun.take_if(|(begun, _)| *begun == chunk.entity);
    instances::retire(ecs, chunk);
}

fn work_on_queue(ecs: &mut World) {
    show_finished_voxels(ecs);
    let spawn_budget = ecs.resource::<WfcSettings>().spawn_budget as usize;
    let mut budget = (spawn_budget / CELLS_PER_INSTANCE).max(1);
    instances::release_retired(ecs, budget);
    while budget > 0 {
        let mut queue = ecs.resource_mut::<ModelQueue>();
        if let Some((chunk, mut lacking)) = queue.begun.take() {
            let added_now = lacking.split_off(lacking.len().saturating_sub(budget));
            budget -= added_now.len();
            if !lacking.is_empty() {
                queue.begun = Some((chunk, lacking));
            }
            if let Some(chunk) = DrawnChunk::find(ecs, chunk) {
                instances::add(ecs, chunk, added_now);
            }
        } else if let Some(chunk) = queue.waiting.pop_front() {
            budget = budget.saturating_sub(begin(ecs, chunk).unwrap_or(0));
        } else {
            break;
        }
    }
}

fn show_finished_voxels(ecs: &mut World) {
    let meshing = std::mem::take(&mut ecs.resource_mut::<ModelQueue>().meshing);
    for (chunk, mut task) in meshing {
        match check_ready(&mut task) {
            Some(mesh) => {
                voxels::show(ecs, chunk, mesh);
            }
            None => ecs.resource_mut::<ModelQueue>().meshing.push((chunk, task)),
        }
    }
}

/// Begins to draw a chunk's models: removes the instances that are out of date, and queues the
/// missing ones, or for voxels a new mesh. Returns the work done, counted in instances for the
/// frame's budget, or `None` if there is nothing to draw any more.
fn begin(ecs: &mut World, chunk: Entity) -> Option<usize> {
    let chunk = DrawnChunk::find(ecs, chunk)?;
    let art = ecs.get::<ModelArt>(chunk.world)?;
    let land = ecs.get::<Land>(chunk.world)?;
    let cells = land.proof().chunk_size().pow(2) * land.proof().levels();
    let mut cost = (cells as usize).div_ceil(CELLS_READ_PER_INSTANCE);

    if art.are_voxels() {
        let task = voxels::start_meshing(land, chunk.at)?;
        let meshing = &mut ecs.resource_mut::<ModelQueue>().into_inner().meshing;
        // A mesh from before an edit must not arrive after this one.
        meshing.retain(|(other, _)| *other != chunk.entity);
        meshing.push((chunk.entity, task));
        return Some(cost);
    }

    let mut lacking = instance_looks(land, chunk.at, art, ecs.get(chunk.world)?)?;
    match instances::take_over_retired(ecs, chunk, &mut lacking) {
        Some(cost_of_changes) => cost += cost_of_changes,
        None => keep_unchanged(ecs, chunk, &mut lacking),
    }
    ecs.resource_mut::<ModelQueue>().begun = Some((chunk.entity, lacking));
    Some(cost)
}

/// All instances that a chunk should have. A big tile has its model in the cell of its anchor.
fn instance_looks(
    land: &Land,
    at: ChunkPos,
    art: &ModelArt,
    placement: &Placement,
) -> Option<Vec<InstanceLook>> {
    let proof = land.proof();
    let layout = placement.layout(proof);
    let axes = layout.axes(proof);
    let models = proof.catalog().art.models.as_ref()?;
    let mut looks = Vec::new();
    for tile in land.tiles(at)?.filter(|tile| tile.is_anchor()) {
        let Some(shape) = tile.tile().model else {
            continue;
        };
        let mut transform = layout.tile_transform(tile, 0, proof);
        // From the middle of the anchor's cell to the middle of all cells that the tile covers.
        let (width, depth, _) = tile.size();
        transform.translation +=
            axes * Vec3::new(width as f32 - 1.0, depth as f32 - 1.0, 0.0) / 2.0;
        // This drops the negative scale of a mirrored tile, which would turn its faces inside out.
        // Such a tile has mirrored meshes instead.
        transform.scale = art.scale(axes, tile.pose());
        for shape in models.shapes_of_tile(shape) {
            looks.extend(art.surfaces(shape, tile.pose(), transform));
        }
    }
    Some(looks)
}

/// Releases the chunk's instances that are not among `wanted`, and removes from `wanted` those that
/// the chunk has. After an edit most instances are still right, and stay.
fn keep_unchanged(ecs: &mut World, chunk: DrawnChunk, wanted: &mut Vec<InstanceLook>) {
    let key = |mesh: &Mesh3d, transform: &Transform| {
        let matrix = transform.to_matrix().to_cols_array();
        (mesh.id(), matrix.map(f32::to_bits))
    };
    let mut unmatched = HashMap::new();
    for instance in instances::of_chunk(ecs, chunk) {
        if let Some(mesh) = ecs.get(instance)
            && let Some(transform) = ecs.get(instance)
        {
            unmatched.insert(key(mesh, transform), instance);
        }
    }
    if !unmatched.is_empty() {
        wanted.retain(|look| {
            unmatched
                .remove(&key(&look.mesh, &look.transform))
                .is_none()
        });
    }
    instances::release(ecs, unmatched.into_values().collect());
}
