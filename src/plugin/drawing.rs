//! Gives chunks something to show.
//!
//! Each accepted tileset gets one [`DrawPath`], which stays on the world's entity with the textures
//! and materials that the path needs. Whatever then happens to a chunk is one `match` on that
//! value, in this file:
//!
//! | What happens | Function |
//! |---|---|
//! | The world takes a tileset | `prepare` |
//! | A chunk spawns, or stays under new looks | `draw` |
//! | Some of its cells change, by an edit or with the moment | `redraw_cells` |
//! | The world's `RenderLayers` change | `set_render_layers` |
//! | It is about to despawn, or its world takes another path | `erase` |
//!
//! A new way to draw is a new variant and a new module, and the compiler lists the arms to write.
//! The paths' modules know nothing of each other.
//!
//! The work runs in commands, with the whole ECS world at hand, because it reuses pooled entities.
//! A game's observers run in between and may despawn anything, so a missing entity is never an
//! error: the functions return `None` and leave the rest undone.

mod limits;
mod meshes;
#[cfg(feature = "3d")]
mod models;
mod path;
mod render_layers;
#[cfg(test)]
mod tests;
mod tilemaps;

use bevy::{camera::visibility::RenderLayers, prelude::*};
pub(super) use limits::check_fits;
use meshes::MeshContent;
use path::DrawPath;

use super::{
    ChunkEdited, TilesetAccepted, WfcChunk, WfcObject, WfcSystems,
    clock::MomentChanged,
    placement::Placement,
    streaming::{Streaming, Unloading},
    y_sort::DepthScale,
};
use crate::{CellPos, ChunkPos, Land, Proof};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((tilemaps::plugin, meshes::plugin))
        .add_observer(on_accepted)
        .add_observer(on_spawned)
        .add_observer(on_object_spawned)
        .add_observer(on_edited)
        .add_observer(on_moment_changed)
        .add_observer(on_unloading)
        .add_systems(PostUpdate, follow_render_layers.in_set(WfcSystems::Draw));
    #[cfg(feature = "3d")]
    app.add_plugins(models::plugin);
}

/// Whether [`plugin`] has been added to the app.
pub(super) fn is_installed(app: &App) -> bool {
    app.world().contains_resource::<tilemaps::TileTextures>()
}

/// A chunk, with what every path needs to know of it.
#[derive(Clone, Copy)]
struct DrawnChunk {
    entity: Entity,
    world: Entity,
    at: ChunkPos,
}

impl DrawnChunk {
    /// `None` if the entity is no chunk any more.
    fn find(ecs: &World, entity: Entity) -> Option<Self> {
        Some(Self {
            entity,
            world: ecs.get::<WfcChunk>(entity)?.world(),
            at: *ecs.get::<ChunkPos>(entity)?,
        })
    }
}

/// Gives a world's entity what a path draws with, in place of what it had.
fn prepare(ecs: &mut World, world: Entity, path: DrawPath, proof: &Proof) -> Option<()> {
    let mut entity = ecs.get_entity_mut(world).ok()?;
    entity.remove::<(tilemaps::TileTexture, meshes::MeshArt, DepthScale)>();
    #[cfg(feature = "3d")]
    entity.remove::<models::ModelArt>();
    entity.insert(path);
    match path {
        DrawPath::Nothing => Some(()),
        DrawPath::Tilemaps => {
            tilemaps::prepare(ecs, world, proof);
            meshes::prepare(ecs, world, proof, MeshContent::Beneath)
        }
        DrawPath::Meshes => meshes::prepare(ecs, world, proof, MeshContent::All),
        #[cfg(feature = "3d")]
        DrawPath::Models => models::prepare(ecs, world, proof),
    }
}

/// Draws a whole chunk, in place of whatever this path has drawn there.
fn draw(ecs: &mut World, chunk: DrawnChunk, path: DrawPath) {
    match path {
        DrawPath::Nothing => {}
        DrawPath::Tilemaps => {
            meshes::draw(ecs, chunk);
            tilemaps::draw(ecs, chunk);
        }
        DrawPath::Meshes => {
            meshes::draw(ecs, chunk);
        }
        #[cfg(feature = "3d")]
        DrawPath::Models => models::draw_in_turn(ecs, chunk),
    }
}

/// Shows that some cells of a chunk have other tiles.
fn redraw_cells(ecs: &mut World, chunk: DrawnChunk, path: DrawPath, cells: &[CellPos]) {
    match path {
        DrawPath::Nothing => {}
        // What lies beneath the tiles is the same in every cell, whatever its tile.
        DrawPath::Tilemaps => {
            tilemaps::redraw_cells(ecs, chunk, cells);
        }
        DrawPath::Meshes => {
            meshes::draw(ecs, chunk);
        }
        #[cfg(feature = "3d")]
        DrawPath::Models => models::draw_first(ecs, chunk),
    }
}

/// Puts all that a chunk shows on the render layers of its world.
fn set_render_layers(ecs: &mut World, chunk: DrawnChunk, path: DrawPath) {
    match path {
        DrawPath::Nothing => {}
        DrawPath::Tilemaps => {
            meshes::set_render_layers(ecs, chunk);
            tilemaps::set_render_layers(ecs, chunk);
        }
        DrawPath::Meshes => meshes::set_render_layers(ecs, chunk),
        #[cfg(feature = "3d")]
        DrawPath::Models => models::set_render_layers(ecs, chunk),
    }
}

/// Takes from a chunk all that a path has drawn there, and pools what can be used again.
fn erase(ecs: &mut World, chunk: DrawnChunk, path: DrawPath) {
    match path {
        DrawPath::Nothing => {}
        DrawPath::Tilemaps => {
            meshes::erase(ecs, chunk);
            tilemaps::erase(ecs, chunk);
        }
        DrawPath::Meshes => meshes::erase(ecs, chunk),
        #[cfg(feature = "3d")]
        DrawPath::Models => models::erase(ecs, chunk),
    }
}

/// Queues `action` for a chunk, with the path that its world has when the command runs.
fn queue_for_chunk(
    commands: &mut Commands,
    chunk: Entity,
    action: impl FnOnce(&mut World, DrawnChunk, DrawPath) + Send + 'static,
) {
    commands.queue(move |ecs: &mut World| {
        if let Some(chunk) = DrawnChunk::find(ecs, chunk)
            && let Some(&path) = ecs.get::<DrawPath>(chunk.world)
        {
            action(ecs, chunk, path);
        }
    });
}

fn on_accepted(accepted: On<TilesetAccepted>, mut commands: Commands) {
    let world = accepted.entity;
    commands.queue(move |ecs: &mut World| {
        take_new_looks(ecs, world);
    });
}

/// Chooses the path for a world's new tileset, and draws the chunks that have stayed anew.
fn take_new_looks(ecs: &mut World, world: Entity) -> Option<()> {
    let proof = ecs.get::<Land>(world)?.proof().clone();
    let path = DrawPath::choose(&proof, ecs.get::<Placement>(world)?.requested_layout);
    let old_path = ecs.get::<DrawPath>(world).copied();
    prepare(ecs, world, path, &proof);
    for entity in Vec::from_iter(ecs.get::<Streaming>(world)?.chunks()) {
        let Some(chunk) = DrawnChunk::find(ecs, entity) else {
            continue;
        };
        if let Some(old_path) = old_path.filter(|&old_path| old_path != path) {
            erase(ecs, chunk, old_path);
        }
        draw(ecs, chunk, path);
    }
    meshes::objects::redraw_all(ecs, world);
    #[cfg(feature = "3d")]
    models::props::redraw_all(ecs, world);
    Some(())
}

fn on_spawned(added: On<Add, WfcChunk>, mut commands: Commands) {
    queue_for_chunk(&mut commands, added.entity, draw);
}

fn on_object_spawned(added: On<Add, WfcObject>, mut commands: Commands) {
    let object = added.entity;
    commands.queue(move |ecs: &mut World| {
        meshes::objects::draw(ecs, object);
        #[cfg(feature = "3d")]
        models::props::draw(ecs, object);
    });
}

fn on_unloading(unloading: On<Unloading>, mut commands: Commands) {
    queue_for_chunk(&mut commands, unloading.event_target(), erase);
}

fn on_edited(edited: On<ChunkEdited>, mut commands: Commands) {
    queue_redraw(&mut commands, edited.entity, edited.cells.clone());
}

fn on_moment_changed(
    changed: On<MomentChanged>,
    worlds: Query<(&Land, &Streaming)>,
    chunks: Query<&ChunkPos>,
    mut commands: Commands,
) {
    let Ok((land, streaming)) = worlds.get(changed.entity) else {
        return;
    };
    for chunk in streaming.chunks() {
        let Ok(&at) = chunks.get(chunk) else { continue };
        let cells = land.changed_since(at, changed.earlier);
        if !cells.is_empty() {
            queue_redraw(&mut commands, chunk, cells);
        }
    }
}

fn queue_redraw(commands: &mut Commands, chunk: Entity, cells: Vec<CellPos>) {
    queue_for_chunk(commands, chunk, move |ecs, chunk, path| {
        redraw_cells(ecs, chunk, path, &cells);
    });
}

/// On a world: the render layers that its chunks have been given. Unlike change detection, a copy
/// also shows a removal, and a change that was made while the world was disabled.
#[derive(Component)]
struct GivenRenderLayers(RenderLayers);

fn follow_render_layers(
    worlds: Query<(Entity, &Streaming, Option<&RenderLayers>)>,
    given: Query<&GivenRenderLayers>,
    mut commands: Commands,
) {
    for (world, streaming, layers) in &worlds {
        if layers == given.get(world).ok().map(|given| &given.0) {
            continue;
        }
        let mut entity = commands.entity(world);
        match layers {
            Some(layers) => entity.try_insert(GivenRenderLayers(layers.clone())),
            None => entity.try_remove::<GivenRenderLayers>(),
        };
        commands.queue(move |ecs: &mut World| meshes::objects::set_render_layers(ecs, world));
        for chunk in streaming.chunks() {
            queue_for_chunk(&mut commands, chunk, set_render_layers);
        }
    }
}
