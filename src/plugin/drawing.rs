//! Draws chunks with `bevy_ecs_tilemap`, or as `meshes` where that cannot, or in 3D as `models`.

mod layers;
mod meshes;
#[cfg(feature = "3d")]
mod models;
mod paint;
mod pool;
mod renderer;
#[cfg(test)]
mod tests;
mod texture;

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_ecs_tilemap::prelude::{TilePos, TileStorage};
use meshes::MeshArt;
use texture::{TileTexture, TileTextures};
pub(super) use texture::{check_fits, to_image};

use super::{
    ChunkEdited, TilesetAccepted, WfcChunk, WfcSystems,
    clock::MomentTurned,
    placement::{Layout, Placement},
    streaming::{Streaming, Unloading},
};
use crate::{CellPos, ChunkPos, Land};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<TileTextures>()
        .init_resource::<paint::Painter>()
        .add_observer(take_new_looks)
        .add_observer(|edited: On<ChunkEdited>, mut commands: Commands| {
            let ChunkEdited { entity, cells } = edited.clone();
            commands.queue(move |ecs: &mut World| draw_cells(ecs, entity, &cells));
        })
        .add_observer(|unloading: On<Unloading>, mut commands: Commands| {
            let chunk = unloading.event_target();
            commands.queue(move |ecs: &mut World| pool::release(ecs, chunk));
        })
        .add_observer(|added: On<Add, WfcChunk>, mut commands: Commands| {
            let chunk = added.entity;
            commands.queue(move |ecs: &mut World| {
                draw(ecs, chunk);
            });
        })
        .add_systems(
            PostUpdate,
            (pool::trim, layers::follow).in_set(WfcSystems::Draw),
        )
        .add_plugins((renderer::plugin, meshes::plugin))
        .add_observer(
            |turned: On<MomentTurned>,
             worlds: Query<(&Land, &Streaming)>,
             chunks: Query<&ChunkPos>,
             mut commands: Commands| {
                let Ok((land, streaming)) = worlds.get(turned.entity) else {
                    return;
                };
                for (chunk, &at) in streaming
                    .chunks()
                    .filter_map(|chunk| Some((chunk, chunks.get(chunk).ok()?)))
                {
                    let cells = land.changed_since(at, turned.earlier);
                    if !cells.is_empty() {
                        commands.queue(move |ecs: &mut World| draw_cells(ecs, chunk, &cells));
                    }
                }
            },
        );
    #[cfg(feature = "3d")]
    app.add_plugins(models::plugin);
}

/// Shows that some cells of a chunk have other tiles.
fn draw_cells(ecs: &mut World, chunk: Entity, cells: &[CellPos]) {
    touch_up(ecs, chunk, cells);
    meshes::draw(ecs, chunk);
    #[cfg(feature = "3d")]
    models::redraw(ecs, chunk);
}

pub(super) fn is_installed(app: &App) -> bool {
    app.world().contains_resource::<TileTextures>()
}

fn take_new_looks(
    accepted: On<TilesetAccepted>,
    worlds: Query<(&Land, &Streaming, &Placement)>,
    mut textures: ResMut<TileTextures>,
    mut images: ResMut<Assets<Image>>,
    mut commands: Commands,
) {
    let is_flat = |(land, _, placement): &(&Land, _, &Placement)| {
        placement.layout(land.proof()) == Layout::Tilemaps
    };
    let Some((land, streaming, _)) = worlds.get(accepted.entity).ok().filter(is_flat) else {
        commands
            .entity(accepted.entity)
            .try_remove::<(TileTexture, MeshArt)>();
        return;
    };
    let (world, proof) = (accepted.entity, land.proof().clone());
    commands
        .entity(world)
        .try_remove::<(TileTexture, MeshArt)>();
    if meshes::suits_tilemaps(proof.catalog()) {
        commands
            .entity(world)
            .try_insert(textures.get_or_add(&proof.catalog().art, &mut images));
    }
    commands.queue(move |ecs: &mut World| {
        if let Some(art) = meshes::mesh_art(ecs, &proof)
            && let Ok(mut world) = ecs.get_entity_mut(world)
        {
            world.insert(art);
        }
    });
    for chunk in streaming.chunks() {
        commands.queue(move |ecs: &mut World| {
            redraw(ecs, chunk);
        });
    }
}

/// Gives a chunk new tilemaps. They are disabled if the old ones were.
fn redraw(ecs: &mut World, chunk: Entity) {
    let is_disabled = pool::maps_of(ecs, chunk).any(|(map, _)| ecs.get::<Disabled>(map).is_some());
    pool::release(ecs, chunk);
    draw(ecs, chunk);
    if is_disabled {
        for (map, _) in Vec::from_iter(pool::maps_of(ecs, chunk)) {
            ecs.entity_mut(map).insert(Disabled);
        }
    }
}

/// Gives a chunk its meshes, or a tilemap for each level. `None` if it has no tilemaps.
fn draw(ecs: &mut World, chunk: Entity) -> Option<()> {
    meshes::draw(ecs, chunk);
    let world = ecs.get::<WfcChunk>(chunk)?.world();
    let at = *ecs.get::<ChunkPos>(chunk)?;
    let texture = ecs.get::<TileTexture>(world)?.clone();
    let land = ecs.get::<Land>(world)?;
    let proof = land.proof().clone();
    // Twice as quick as `collect`, which steps through nested iterators from the outside.
    let mut looks = Vec::with_capacity((proof.chunk_size().pow(2) * proof.levels()) as usize);
    land.tiles(at)?
        .for_each(|tile| looks.push(paint::look(tile)));

    let levels = proof.levels() as usize;
    let size = proof.chunk_size();
    // Bounds begin at a chunk's corner, so they cut only its east and its north.
    let width = proof.bounds().0.map_or(size, |width| {
        (i64::from(width) - at.x * i64::from(size)).clamp(0, size.into()) as u32
    });
    for level in 0..levels {
        let (map, storage) = pool::acquire(ecs, world, proof.chunk_size(), level as u32);
        let looks = looks[level..].iter().step_by(levels).copied();
        paint::paint(ecs, map, storage, (looks, width), &proof, texture.clone());
        ecs.entity_mut(map)
            .insert((ChildOf(chunk), Transform::from_xyz(0.0, 0.0, level as f32)));
        layers::apply(ecs, world, map);
    }
    Some(())
}

/// Paints some cells of a chunk anew. What a game put on their entities stays.
fn touch_up(ecs: &mut World, chunk: Entity, cells: &[CellPos]) -> Option<()> {
    let land = ecs.get::<Land>(ecs.get::<WfcChunk>(chunk)?.world())?;
    let looks = Vec::from_iter(cells.iter().filter_map(|&cell| {
        let level = land.levels_at(cell).position(|level| level == cell.level)?;
        let (map, _) = pool::maps_of(ecs, chunk).find(|&(_, own)| own == level as u32)?;
        let storage = ecs.get::<TileStorage>(map)?;
        let (x, y) = cell.split(land.proof().chunk_size()).1;
        Some((
            storage.checked_get(&TilePos { x, y })?,
            paint::look(land.tile(cell)?),
        ))
    }));
    ecs.try_insert_batch(looks).ok()
}
