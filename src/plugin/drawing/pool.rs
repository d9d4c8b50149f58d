//! Tilemaps and their tile entities, kept for the next chunk.
//!
//! Reusing them is far cheaper than spawning them, and `bevy_ecs_tilemap` keeps an entry for ever
//! for each map that it has drawn.

use bevy::{
    prelude::*,
    render::sync_world::{RenderEntity, SyncToRenderWorld},
};
use bevy_ecs_tilemap::prelude::*;

use super::{Streaming, WfcChunk};

/// A world keeps this many spare maps, or as many as it has chunks.
const LEAST_SPARES: usize = 8;

/// Ties a tile to its map's life. `ChildOf` would too, but Bevy would then walk every tile
/// whenever the map moves or hides.
#[derive(Component)]
#[relationship(relationship_target = Tiles)]
struct TileOf(Entity);

#[derive(Component)]
#[relationship_target(relationship = TileOf, linked_spawn)]
struct Tiles(Vec<Entity>);

#[derive(Component)]
#[relationship(relationship_target = Spares)]
pub(super) struct SpareOf(Entity);

#[derive(Component)]
#[relationship_target(relationship = SpareOf, linked_spawn)]
pub(super) struct Spares(Vec<Entity>);

/// What a map is built for. The renderer files tiles under their map's whole-numbered depth, and
/// would go on drawing the old ones if a map were painted again at another.
#[derive(Component, Clone, Copy, PartialEq)]
struct Build {
    size: u32,
    depth: u32,
}

type OwnOfTile = (TileBundle, AnimatedTile, TileOf, RenderEntity);
type OwnOfMap = (TilemapBundle, Build, Tiles, RenderEntity);

/// A map with a tile in every cell, yet to be painted.
pub(super) fn acquire(ecs: &mut World, world: Entity, size: u32) -> (Entity, TileStorage) {
    let build = Build {
        size,
        depth: depth_of(ecs, world),
    };
    let spare = ecs
        .get::<Spares>(world)
        .and_then(|spares| spares.0.last().copied());
    let is_fit = |map: Entity| {
        let tiles = ecs.get::<Tiles>(map).map(|tiles| tiles.len());
        ecs.get(map) == Some(&build) && tiles == Some((size * size) as usize)
    };
    let map = match spare {
        Some(map) if is_fit(map) => ecs.entity_mut(map).remove::<SpareOf>().id(),
        unfit => {
            unfit.map(|map| ecs.despawn(map));
            spawn_map(ecs, build)
        }
    };
    let mut storage = TileStorage::empty(TilemapSize::new(size, size));
    let tiles = ecs.get::<Tiles>(map).into_iter().flat_map(Tiles::iter);
    for (slot, tile) in storage.iter_mut().zip(tiles) {
        *slot = Some(tile);
    }
    (map, storage)
}

fn spawn_map(ecs: &mut World, build: Build) -> Entity {
    let map = ecs.spawn((build, SyncToRenderWorld)).id();
    let still = AnimatedTile {
        start: 0,
        end: 0,
        speed: 0.0,
    };
    let tile = |_| (TileBundle::default(), still, TileOf(map));
    ecs.spawn_batch((0..build.size * build.size).map(tile));
    ecs.flush();
    map
}

fn depth_of(ecs: &World, entity: Entity) -> u32 {
    let ancestry = std::iter::successors(Some(entity), |&each| {
        Some(ecs.get::<ChildOf>(each)?.parent())
    });
    let transforms = ancestry.filter_map(|each| ecs.get::<Transform>(each));
    transforms
        .fold(Vec3::ZERO, |point, transform| {
            transform.transform_point(point)
        })
        .z as u32
}

pub(super) fn map_of(ecs: &World, chunk: Entity) -> Option<Entity> {
    let mut children = ecs.get::<Children>(chunk)?.iter();
    children.find(|&child| ecs.get::<Build>(child).is_some())
}

/// Takes a chunk's map back, hidden and rid of whatever a game put on it or its tiles.
pub(super) fn release(ecs: &mut World, chunk: Entity) {
    let map = map_of(ecs, chunk);
    let world = ecs.get::<WfcChunk>(chunk).map(WfcChunk::world);
    let Some((map, world)) = map.zip(world.filter(|&world| ecs.get_entity(world).is_ok())) else {
        return;
    };
    let tiles = ecs.get::<Tiles>(map).map(|tiles| tiles.0.clone());
    let mut clean = None;
    for tile in tiles.unwrap_or_default() {
        let archetype = |ecs: &World| Some(ecs.get_entity(tile).ok()?.archetype().id());
        if archetype(ecs) != clean {
            strip::<OwnOfTile>(ecs, tile);
            clean = archetype(ecs);
        }
    }
    strip::<OwnOfMap>(ecs, map);
    if ecs.get_entity(world).is_ok()
        && let Ok(mut map) = ecs.get_entity_mut(map)
    {
        map.insert((Visibility::Hidden, SpareOf(world)));
    }
}

/// A game's observers run after each step, and may despawn the entity.
fn strip<Own: Bundle>(ecs: &mut World, entity: Entity) {
    if let Ok(mut entity) = ecs.get_entity_mut(entity) {
        entity.despawn_children();
    }
    if let Ok(mut entity) = ecs.get_entity_mut(entity) {
        entity.retain::<Own>();
    }
}

/// Hidden tiles still cost a little in every frame, so surplus maps go, one a frame.
pub(super) fn trim(worlds: Query<(&Spares, Option<&Streaming>)>, mut commands: Commands) {
    for (spares, streaming) in &worlds {
        let wanted = streaming.map_or(0, |streaming| streaming.chunks().len().max(LEAST_SPARES));
        if spares.len() > wanted {
            commands.entity(spares.0[0]).try_despawn();
        }
    }
}
