//! An object pool of tilemaps, each with its tile entities.
//!
//! Reusing a map is far cheaper than spawning a thousand tiles, and `bevy_ecs_tilemap` keeps an
//! entry for ever for each map that it has drawn. A map that no chunk uses is a *spare*. It is
//! hidden and belongs to its world, so it despawns with the world.
//!
//! A game may put anything on a map or a tile, and may despawn either. So a map is stripped when it
//! is released, and checked before it is used again.

use bevy::{
    prelude::*,
    render::sync_world::{RenderEntity, SyncToRenderWorld},
};
use bevy_ecs_tilemap::prelude::*;

use super::paint;
use crate::{
    Land,
    plugin::{drawing::DrawnChunk, streaming::Streaming},
};

/// A world keeps spare maps for this many chunks, or for as many chunks as it has if that is more.
const LEAST_SPARE_CHUNKS: usize = 8;

/// Ties a tile to its map's life. `ChildOf` would too, but Bevy would then walk every tile
/// whenever the map moves or hides.
#[derive(Component)]
#[relationship(relationship_target = MapTiles)]
pub(super) struct TileOfMap(Entity);

/// A map's tiles, row by row from the south-west.
#[derive(Component)]
#[relationship_target(relationship = TileOfMap, linked_spawn)]
pub(super) struct MapTiles(Vec<Entity>);

/// Ties a spare map to its world.
#[derive(Component)]
#[relationship(relationship_target = SpareMaps)]
pub(super) struct SpareMapOf(Entity);

/// A world's spare maps, the oldest first.
#[derive(Component)]
#[relationship_target(relationship = SpareMapOf, linked_spawn)]
pub(super) struct SpareMaps(Vec<Entity>);

/// What a map is built for. It also marks the plugin's maps among a chunk's children.
#[derive(Component, Clone, Copy, PartialEq)]
pub(super) struct MapShape {
    /// The side of the map, in tiles.
    pub size: u32,
    /// The level above its chunk's floor. A map keeps to one level, because the renderer must copy
    /// all its tiles afresh whenever its depth changes.
    pub level: u32,
}

/// The whole-number depth under which the renderer has filed a map's tiles, once it has them. The
/// module `renderer` keeps it.
#[derive(Component, Default)]
pub(super) struct FiledDepth(pub Option<u32>);

/// The components that a tile keeps in the pool.
type PooledTile = (TileBundle, AnimatedTile, TileOfMap, RenderEntity);
/// The components that a map keeps in the pool.
type PooledMap = (TilemapBundle, MapShape, MapTiles, FiledDepth, RenderEntity);

/// The plugin's maps among a chunk's children.
pub(super) fn maps_of(ecs: &World, chunk: DrawnChunk) -> impl Iterator<Item = Entity> {
    let children = ecs.get::<Children>(chunk.entity).into_iter().flatten();
    children
        .copied()
        .filter(|&child| ecs.get::<MapShape>(child).is_some())
}

pub(super) fn level_of(ecs: &World, map: Entity) -> Option<u32> {
    Some(ecs.get::<MapShape>(map)?.level)
}

pub(super) fn tiles_of(ecs: &World, map: Entity) -> Vec<Entity> {
    ecs.get::<MapTiles>(map)
        .map_or_else(Vec::new, |tiles| tiles.0.clone())
}

/// A spare map of the world or else a new map, with a storage that has a tile in every cell. Both
/// map and tiles are yet to be painted.
pub(super) fn acquire(ecs: &mut World, world: Entity, shape: MapShape) -> (Entity, TileStorage) {
    let map = take_spare(ecs, world, shape).unwrap_or_else(|| spawn_map(ecs, shape));
    let mut storage = TileStorage::empty(TilemapSize::new(shape.size, shape.size));
    if let Some(tiles) = ecs.get::<MapTiles>(map) {
        for (slot, tile) in storage.iter_mut().zip(tiles.iter()) {
            *slot = Some(tile);
        }
    }
    (map, storage)
}

/// Takes the newest spare map of the level. If that has another size or has lost a tile, it is
/// despawned and there is none.
fn take_spare(ecs: &mut World, world: Entity, shape: MapShape) -> Option<Entity> {
    let mut spares = ecs.get::<SpareMaps>(world)?.0.iter().copied();
    let map = spares.rfind(|&map| level_of(ecs, map) == Some(shape.level))?;
    let tile_count = ecs.get::<MapTiles>(map).map_or(0, |tiles| tiles.len());
    if ecs.get(map) != Some(&shape) || tile_count != shape.size.pow(2) as usize {
        ecs.despawn(map);
        return None;
    }
    ecs.entity_mut(map).remove::<SpareMapOf>();
    Some(map)
}

fn spawn_map(ecs: &mut World, shape: MapShape) -> Entity {
    let map = ecs
        .spawn((shape, FiledDepth::default(), SyncToRenderWorld))
        .id();
    let tile = |index| {
        let position = TilePos::new(index % shape.size, index / shape.size);
        let bundle = TileBundle {
            position,
            old_position: TilePosOld(position),
            tilemap_id: TilemapId(map),
            ..default()
        };
        (bundle, paint::still(0), TileOfMap(map))
    };
    ecs.spawn_batch((0..shape.size.pow(2)).map(tile));
    // The relationship's hooks make the map's `MapTiles` through commands.
    ecs.flush();
    map
}

/// Makes a map a spare of its world: hidden, and rid of whatever a game put on it or on its tiles.
pub(super) fn release(ecs: &mut World, world: Entity, map: Entity) {
    let archetype = |ecs: &World, tile| Some(ecs.entities().get_spawned(tile).ok()?.archetype_id);
    // Stripping is slow and seldom needed. A tile with the components of a stripped tile is clean.
    let mut clean_archetype = None;
    for tile in tiles_of(ecs, map) {
        if archetype(ecs, tile) != clean_archetype {
            strip::<PooledTile>(ecs, tile);
            clean_archetype = archetype(ecs, tile);
        }
    }
    strip::<PooledMap>(ecs, map);
    if ecs.get_entity(world).is_ok()
        && let Ok(mut map) = ecs.get_entity_mut(map)
    {
        // It has no parent now, but stays at its depth, so the renderer need not copy it afresh.
        let depth = map
            .get::<GlobalTransform>()
            .map_or(0.0, |global| global.translation().z);
        map.insert((
            Visibility::Hidden,
            Transform::from_xyz(0.0, 0.0, depth),
            SpareMapOf(world),
        ));
    }
}

/// Despawns an entity's children, and removes all its components but those in `Kept`. A game's
/// observers run after each step, and may despawn the entity.
fn strip<Kept: Bundle>(ecs: &mut World, entity: Entity) {
    if let Ok(mut entity) = ecs.get_entity_mut(entity) {
        entity.despawn_children();
    }
    if let Ok(mut entity) = ecs.get_entity_mut(entity) {
        entity.retain::<Kept>();
    }
}

/// Despawns surplus spares, one a frame, since hidden tiles still cost a little in every frame. A
/// world that does not run keeps none.
pub(super) fn trim(
    worlds: Query<(&SpareMaps, Option<(&Streaming, &Land)>)>,
    mut commands: Commands,
) {
    for (spares, running) in &worlds {
        let wanted = running.map_or(0, |(streaming, land)| {
            streaming.chunks().len().max(LEAST_SPARE_CHUNKS) * land.proof().levels() as usize
        });
        if spares.len() > wanted {
            commands.entity(spares.0[0]).try_despawn();
        }
    }
}
