//! Draws tiles that are models or voxels.
//!
//! Each surface of a model is an entity in each cell that has it. They share their meshes and materials, so Bevy
//! draws them in batches, and come from a pool. Voxels are one mesh a chunk, which is built on another thread.

mod assets;
mod parts;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use assets::ModelArt;
use bevy::{
    camera::visibility::RenderLayers,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};
use parts::{Part, Pool, Shown, add_parts, parts_of, release, release_retired, retire, take_over};

use crate::{
    ChunkPos, Land, TilesetAccepted, WfcChunk, WfcSettings, WfcSystems,
    plugin::{
        placement::Placement,
        streaming::{Streaming, Unloading},
    },
    tileset::Voxels,
};

/// An entity with a mesh costs about as much of the spawn budget as this many tiles.
const COST_OF_A_PART: usize = 16;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Work>()
        .init_resource::<Pool>()
        .add_observer(take_new_looks)
        .add_observer(|added: On<Add, WfcChunk>, mut work: ResMut<Work>| {
            work.due.push_back(added.entity)
        })
        .add_observer(|unloading: On<Unloading>, mut commands: Commands| {
            let chunk = unloading.event_target();
            commands.queue(move |ecs: &mut World| retire(ecs, chunk));
        })
        .add_systems(
            PostUpdate,
            (draw, follow_layers).chain().in_set(WfcSystems::Draw),
        );
}

#[derive(Resource, Default)]
struct Work {
    /// Chunks that are still to be drawn.
    due: VecDeque<Entity>,
    /// The chunk that is being drawn, with what it still lacks.
    begun: Option<(Entity, Vec<Shown>)>,
    meshing: Vec<(Entity, Task<Option<Mesh>>)>,
}

/// Has a chunk drawn again before any new one.
pub(super) fn redraw(ecs: &mut World, chunk: Entity) {
    let mut work = ecs.resource_mut::<Work>();
    if !work.due.contains(&chunk) {
        work.due.push_front(chunk);
    }
}

fn take_new_looks(accepted: On<TilesetAccepted>, mut commands: Commands) {
    let world = accepted.entity;
    commands.queue(move |ecs: &mut World| {
        give_art(ecs, world);
    });
}

fn give_art(ecs: &mut World, world: Entity) -> Option<()> {
    let had_art = ecs.get_entity_mut(world).ok()?.take::<ModelArt>().is_some();
    let proof = ecs.get::<Land>(world)?.proof().clone();
    let models = proof.catalog().art.models.as_ref().filter(|_| {
        ecs.get::<Placement>(world)
            .is_some_and(|placement| placement.layout(&proof).is_3d())
    });
    if let Some(art) = models.and_then(|models| ModelArt::new(models, ecs)) {
        ecs.entity_mut(world).insert(art);
    } else if !had_art {
        return None;
    }
    for chunk in Vec::from_iter(ecs.get::<Streaming>(world)?.chunks()) {
        redraw(ecs, chunk);
    }
    Some(())
}

fn draw(ecs: &mut World) {
    for (chunk, mut task) in std::mem::take(&mut ecs.resource_mut::<Work>().meshing) {
        match check_ready(&mut task) {
            Some(mesh) => {
                show_voxels(ecs, chunk, mesh);
            }
            None => ecs.resource_mut::<Work>().meshing.push((chunk, task)),
        }
    }
    let mut budget = (ecs.resource::<WfcSettings>().spawn_budget as usize / COST_OF_A_PART).max(1);
    release_retired(ecs, budget);
    while budget > 0 {
        let mut work = ecs.resource_mut::<Work>();
        if let Some((chunk, mut lacking)) = work.begun.take() {
            let now = lacking.split_off(lacking.len().saturating_sub(budget));
            budget -= now.len();
            if !lacking.is_empty() {
                work.begun = Some((chunk, lacking));
            }
            add_parts(ecs, chunk, now);
        } else if let Some(chunk) = work.due.pop_front() {
            budget = budget.saturating_sub(begin(ecs, chunk).unwrap_or(0));
        } else {
            break;
        }
    }
}

/// Takes from a chunk what it should no longer show, and notes what it lacks. Gives what that cost.
fn begin(ecs: &mut World, chunk: Entity) -> Option<usize> {
    let (world, at) = (
        ecs.get::<WfcChunk>(chunk)?.world(),
        *ecs.get::<ChunkPos>(chunk)?,
    );
    let Some(art) = ecs.get::<ModelArt>(world) else {
        release(ecs, parts_of(ecs, chunk));
        return None;
    };
    let (land, placement) = (ecs.get::<Land>(world)?, ecs.get::<Placement>(world)?);
    let (proof, size) = (land.proof(), land.proof().chunk_size() as usize);
    let cost = (size * size * proof.levels() as usize).div_ceil(4 * COST_OF_A_PART);
    if art.are_voxels() {
        let mut voxels = Voxels::empty([size, size, proof.levels() as usize]);
        for tile in land.tiles(at)? {
            let (x, y) = tile.cell().split(size as u32).1;
            voxels.set(
                [x as usize, y as usize, tile.cell().level as usize],
                tile.look.tint,
            );
        }
        let task = AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move {
            Some(voxels.surface())
                .filter(|surface| !surface.indices.is_empty())
                .map(|surface| assets::mesh_of(&surface, false))
        });
        let meshing = &mut ecs.resource_mut::<Work>().into_inner().meshing;
        meshing.retain(|(other, _)| *other != chunk);
        meshing.push((chunk, task));
        return Some(cost);
    }
    let (layout, mut lacking) = (placement.layout(proof), Vec::new());
    let axes = layout.axes(proof);
    for tile in land.tiles(at)?.filter(|tile| tile.is_anchor()) {
        let Some(shape) = tile.tile().model else {
            continue;
        };
        let (mut place, (width, depth, _)) = (layout.of_tile(tile, 0, proof), tile.size());
        place.translation += axes * Vec3::new(width as f32 - 1.0, depth as f32 - 1.0, 0.0) / 2.0;
        // A mirrored tile has meshes of its own, since a negative scale would turn its faces inside out.
        place.scale = art.scale(axes, tile.pose().turns() % 2 == 1);
        lacking.extend(
            art.surfaces(shape, tile.pose().is_mirrored())
                .map(|(mesh, material)| (mesh, material, place)),
        );
    }
    if let Some(more) = take_over(ecs, chunk, &mut lacking) {
        ecs.resource_mut::<Work>().begun = Some((chunk, lacking));
        return Some(cost + more);
    }

    // After an edit most parts are still right, and stay.
    let key = |mesh: &Mesh3d, place: &Transform| {
        (
            mesh.id(),
            place.to_matrix().to_cols_array().map(f32::to_bits),
        )
    };
    let parts = parts_of(ecs, chunk).into_iter();
    let mut old = std::collections::HashMap::<_, _>::from_iter(
        parts.filter_map(|part| Some((key(ecs.get(part)?, ecs.get(part)?), part))),
    );
    if !old.is_empty() {
        lacking.retain(|(mesh, _, place)| old.remove(&key(mesh, place)).is_none());
    }
    release(ecs, old.into_values().collect());
    ecs.resource_mut::<Work>().begun = Some((chunk, lacking));
    Some(cost)
}

fn show_voxels(ecs: &mut World, chunk: Entity, mesh: Option<Mesh>) -> Option<()> {
    let world = ecs.get::<WfcChunk>(chunk)?.world();
    let (art, proof) = (
        ecs.get::<ModelArt>(world).filter(|art| art.are_voxels())?,
        ecs.get::<Land>(world)?.proof(),
    );
    let (material, scale) = (
        art.plain_material()?,
        art.scale(
            ecs.get::<Placement>(world)?.layout(proof).axes(proof),
            false,
        ),
    );
    release(ecs, parts_of(ecs, chunk));
    let mesh = ecs.get_resource_mut::<Assets<Mesh>>()?.add(mesh?);
    add_parts(
        ecs,
        chunk,
        vec![(Mesh3d(mesh), material, Transform::from_scale(scale))],
    )
}

/// Bevy does not hand `RenderLayers` down to children.
fn follow_layers(
    worlds: Query<(&Streaming, Option<Ref<RenderLayers>>), With<ModelArt>>,
    mut removed: RemovedComponents<RenderLayers>,
    children: Query<&Children>,
    mut parts: Query<&mut RenderLayers, (With<Part>, Without<ModelArt>)>,
) {
    let has_lost_any = removed.read().count() > 0;
    for (streaming, layers) in worlds
        .iter()
        .filter(|(_, layers)| layers.as_ref().map_or(has_lost_any, Ref::is_changed))
    {
        let layers = layers.as_deref().cloned().unwrap_or_default();
        for part in streaming
            .chunks()
            .flat_map(|chunk| children.iter_descendants(chunk))
        {
            if let Ok(mut own) = parts.get_mut(part) {
                own.set_if_neq(layers.clone());
            }
        }
    }
}
