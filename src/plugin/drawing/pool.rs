//! Tilemaps and their tile entities, kept for the next chunk.
//!
//! Reusing them is far cheaper than spawning them, and `bevy_ecs_tilemap` keeps an entry for ever
//! for each map that it has drawn.

use bevy::{
    prelude::*,
    render::sync_world::{RenderEntity, SyncToRenderWorld},
};
use bevy_ecs_tilemap::prelude::*;

use super::{Land, Streaming, WfcChunk, renderer::FiledDepth};

/// A world keeps spare maps for this many chunks, or for as many as it has.
const LEAST_SPARES: usize = 8;

/// Ties a tile to its map's life. `ChildOf` would too, but Bevy would then walk every tile
/// whenever the map moves or hides.
#[derive(Component)]
#[relationship(relationship_target = Tiles)]
pub(super) struct TileOf(Entity);

#[derive(Component)]
#[relationship_target(relationship = TileOf, linked_spawn)]
pub(super) struct Tiles(Vec<Entity>);

#[derive(Component)]
#[relationship(relationship_target = Spares)]
pub(super) struct SpareOf(Entity);

#[derive(Component)]
#[relationship_target(relationship = SpareOf, linked_spawn)]
pub(super) struct Spares(Vec<Entity>);

/// What a map is built for.
#[derive(Component, Clone, Copy, PartialEq)]
struct Build {
    size: u32,
    level: u32,
}

type OwnOfTile = (TileBundle, AnimatedTile, TileOf, RenderEntity);
type OwnOfMap = (TilemapBundle, Build, Tiles, FiledDepth, RenderEntity);

/// A map with a tile in every cell, yet to be painted.
pub(super) fn acquire(
    ecs: &mut World,
    world: Entity,
    size: u32,
    level: u32,
) -> (Entity, TileStorage) {
    let build = Build { size, level };
    let spare = ecs.get::<Spares>(world).and_then(|spares| {
        spares
            .0
            .iter()
            .copied()
            .rfind(|&map| ecs.get::<Build>(map).is_some_and(|own| own.level == level))
    });
    let is_fit = |map: Entity| {
        let tiles = ecs.get::<Tiles>(map).map(|tiles| tiles.len());
        ecs.get(map) == Some(&build) && tiles == Some((size * size) as usize)
    };
    let map = match spare {
        Some(map) if is_fit(map) => ecs.entity_mut(map).remove::<SpareOf>().id(),
        unfit => {
            if let Some(map) = unfit {
                ecs.despawn(map);
            }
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
    let map = ecs
        .spawn((build, FiledDepth::default(), SyncToRenderWorld))
        .id();
    let still = AnimatedTile {
        start: 0,
        end: 0,
        speed: 0.0,
    };
    let tile = |index| {
        let position = TilePos::new(index % build.size, index / build.size);
        (
            TileBundle {
                position,
                old_position: TilePosOld(position),
                tilemap_id: TilemapId(map),
                ..default()
            },
            still,
            TileOf(map),
        )
    };
    ecs.spawn_batch((0..build.size * build.size).map(tile));
    ecs.flush();
    map
}

/// A chunk's maps, each with its level.
pub(super) fn maps_of(ecs: &World, chunk: Entity) -> impl Iterator<Item = (Entity, u32)> {
    let children = ecs.get::<Children>(chunk).into_iter().flatten();
    children.filter_map(|&child| Some((child, ecs.get::<Build>(child)?.level)))
}

/// Takes a chunk's maps back, hidden and rid of whatever a game put on them or their tiles.
pub(super) fn release(ecs: &mut World, chunk: Entity) {
    let world = ecs.get::<WfcChunk>(chunk).map(WfcChunk::world);
    if let Some(world) = world.filter(|&world| ecs.get_entity(world).is_ok()) {
        for (map, _) in Vec::from_iter(maps_of(ecs, chunk)) {
            take_back(ecs, map, world);
        }
    }
}

fn take_back(ecs: &mut World, map: Entity, world: Entity) {
    let archetype = |ecs: &World, tile| Some(ecs.entities().get_spawned(tile).ok()?.archetype_id);
    let mut clean = None;
    for tile in ecs
        .get::<Tiles>(map)
        .map(|tiles| tiles.0.clone())
        .unwrap_or_default()
    {
        if archetype(ecs, tile) != clean {
            strip::<OwnOfTile>(ecs, tile);
            clean = archetype(ecs, tile);
        }
    }
    strip::<OwnOfMap>(ecs, map);
    if ecs.get_entity(world).is_ok()
        && let Ok(mut map) = ecs.get_entity_mut(map)
    {
        // At its old depth, so that the renderer need not copy it afresh.
        let depth = map
            .get::<GlobalTransform>()
            .map_or(0.0, |global| global.translation().z);
        map.insert((
            Visibility::Hidden,
            Transform::from_xyz(0.0, 0.0, depth),
            SpareOf(world),
        ));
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
pub(super) fn trim(worlds: Query<(&Spares, Option<(&Streaming, &Land)>)>, mut commands: Commands) {
    for (spares, streaming) in &worlds {
        let wanted = streaming.map_or(0, |(streaming, land)| {
            streaming.chunks().len().max(LEAST_SPARES) * land.proof().levels() as usize
        });
        if spares.len() > wanted {
            commands.entity(spares.0[0]).try_despawn();
        }
    }
}
