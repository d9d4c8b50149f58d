//! Keeps the tilemap renderer's own copy of each map right.
//!
//! The renderer of `bevy_ecs_tilemap` copies a tile only when the tile changes, files it under its
//! map's depth as a whole number, and does not see disabled entities. Each function here works
//! around one consequence, and should be looked at again when that crate is updated.

use bevy::{
    ecs::entity_disabling::Disabled,
    prelude::*,
    render::sync_world::{RenderEntity, SyncToRenderWorld},
};
use bevy_ecs_tilemap::prelude::*;

use super::pool::{FiledDepth, MapTiles, TileOfMap, tiles_of};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(disable_tiles)
        .add_observer(enable_tiles)
        .add_observer(forget_disabled)
        .add_systems(Last, follow_depth);
}

type AllTilemaps<'w, 's> = Query<'w, 's, &'static MapTiles, Allow<Disabled>>;

/// Disables the tiles of a map that is disabled. The renderer panics at a changed tile whose map it
/// cannot see, and tiles are not children of their map, so a game would miss them.
fn disable_tiles(disabled: On<Add, Disabled>, maps: AllTilemaps, mut commands: Commands) {
    if let Ok(tiles) = maps.get(disabled.entity) {
        commands.try_insert_batch(Vec::from_iter(tiles.iter().map(|tile| (tile, Disabled))));
    }
}

fn enable_tiles(enabled: On<Remove, Disabled>, maps: AllTilemaps, mut commands: Commands) {
    let map = enabled.entity;
    if !maps.contains(map) {
        return;
    }
    commands.queue(move |ecs: &mut World| {
        for tile in tiles_of(ecs, map) {
            if let Ok(mut tile) = ecs.get_entity_mut(tile) {
                tile.remove::<Disabled>();
            }
        }
        // The tiles may have been edited while the renderer could not see them.
        mark_tiles_changed(ecs, map);
    });
}

type DisabledMapOrTile = (With<Disabled>, Or<(With<FiledDepth>, With<TileOfMap>)>);

/// Tells the renderer of the end of a disabled map or tile, which it would miss. It would keep its
/// copy for ever, and show the copy of a map for the next map with the same entity index. So a
/// stand-in, which the renderer can see, takes over the render entity and is despawned.
fn forget_disabled(
    removed: On<Remove, SyncToRenderWorld>,
    disabled: Query<(&RenderEntity, Has<TileStorage>), DisabledMapOrTile>,
    mut commands: Commands,
) {
    if let Ok((&render_entity, is_map)) = disabled.get(removed.entity) {
        let mut stand_in = commands.spawn((render_entity, SyncToRenderWorld));
        if is_map {
            stand_in.insert(TileStorage::default());
        }
        stand_in.despawn();
    }
}

/// Has a map that moves to a new depth copied afresh. Otherwise a tile that changes later would be
/// filed under the new depth, and drawn together with its old self.
fn follow_depth(
    mut maps: Query<(Entity, &GlobalTransform, &mut FiledDepth), Changed<GlobalTransform>>,
    mut commands: Commands,
) {
    for (map, transform, mut filed) in &mut maps {
        let depth = transform.translation().z as u32;
        if filed.0.replace(depth).is_some_and(|old| old != depth) {
            commands.queue(move |ecs: &mut World| copy_afresh(ecs, map));
        }
    }
}

fn copy_afresh(ecs: &mut World, map: Entity) {
    // The renderer drops its copy when a map loses its storage.
    if let Ok(mut entity) = ecs.get_entity_mut(map)
        && let Some(storage) = entity.take::<TileStorage>()
    {
        entity.insert(storage);
    }
    mark_tiles_changed(ecs, map);
}

/// Has the renderer copy all tiles of a map.
fn mark_tiles_changed(ecs: &mut World, map: Entity) {
    for tile in tiles_of(ecs, map) {
        if let Some(mut index) = ecs.get_mut::<TileTextureIndex>(tile) {
            index.set_changed();
        }
    }
}
