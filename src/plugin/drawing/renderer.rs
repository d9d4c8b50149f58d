//! Keeps the tilemap renderer's own copy of each map right.
//!
//! The renderer copies a tile only when it changes, files it under its map's depth as a whole number,
//! and does not see disabled entities.

use bevy::{
    ecs::entity_disabling::Disabled,
    prelude::*,
    render::sync_world::{RenderEntity, SyncToRenderWorld},
};
use bevy_ecs_tilemap::prelude::*;

use super::pool::{TileOf, Tiles};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(disable_tiles)
        .add_observer(enable_tiles)
        .add_observer(forget_disabled)
        .add_systems(Last, follow_depth);
}

/// The depth under which the renderer has a map's tiles, once it has them.
#[derive(Component, Default)]
pub(super) struct FiledDepth(Option<u32>);

type Maps<'w, 's> = Query<'w, 's, &'static Tiles, Allow<Disabled>>;

/// The renderer panics at a changed tile whose map it cannot see, and tiles are no children of theirs.
fn disable_tiles(disabled: On<Add, Disabled>, maps: Maps, mut commands: Commands) {
    if let Ok(tiles) = maps.get(disabled.entity) {
        commands.try_insert_batch(Vec::from_iter(tiles.iter().map(|tile| (tile, Disabled))));
    }
}

fn enable_tiles(enabled: On<Remove, Disabled>, maps: Maps, mut commands: Commands) {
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
        // They may have been edited meanwhile.
        send_again(ecs, map);
    });
}

type DisabledPart = (With<Disabled>, Or<(With<FiledDepth>, With<TileOf>)>);

/// The renderer misses the end of a disabled map or tile. It would keep its copy for ever, and give a
/// map's to the next with the same number. So a stand-in that it can see ends in their name.
fn forget_disabled(
    removed: On<Remove, SyncToRenderWorld>,
    parts: Query<(&RenderEntity, Has<TileStorage>), DisabledPart>,
    mut commands: Commands,
) {
    if let Ok((&copy, is_map)) = parts.get(removed.entity) {
        let mut stand_in = commands.spawn((copy, SyncToRenderWorld));
        if is_map {
            stand_in.insert(TileStorage::default());
        }
        stand_in.despawn();
    }
}

/// At a new depth, a changed tile would be drawn together with its old self.
fn follow_depth(
    mut maps: Query<(Entity, &GlobalTransform, &mut FiledDepth), Changed<GlobalTransform>>,
    mut commands: Commands,
) {
    for (map, transform, mut filed) in &mut maps {
        let depth = transform.translation().z as u32;
        if filed.0.replace(depth).is_some_and(|old| old != depth) {
            commands.queue(move |ecs: &mut World| {
                // The renderer drops its copy when a map loses its storage.
                if let Ok(mut entity) = ecs.get_entity_mut(map)
                    && let Some(storage) = entity.take::<TileStorage>()
                {
                    entity.insert(storage);
                }
                send_again(ecs, map);
            });
        }
    }
}

/// Has the renderer copy all tiles of a map.
fn send_again(ecs: &mut World, map: Entity) {
    for tile in tiles_of(ecs, map) {
        if let Some(mut index) = ecs.get_mut::<TileTextureIndex>(tile) {
            index.set_changed();
        }
    }
}

fn tiles_of(ecs: &World, map: Entity) -> Vec<Entity> {
    ecs.get::<Tiles>(map)
        .into_iter()
        .flat_map(Tiles::iter)
        .collect()
}
