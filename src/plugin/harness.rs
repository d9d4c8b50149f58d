//! An app for the tests of drawing and the overlay, which look at components and need no GPU.

use bevy::prelude::*;

use super::{TilesetAsset, WfcChunkPlugin, WfcWorld, drawing, overlay};
use crate::Tileset;

pub(super) fn app() -> (App, Entity) {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), WfcChunkPlugin))
        .init_asset::<Image>()
        .add_plugins((drawing::plugin, overlay::plugin));
    let world = app.world_mut().spawn_empty().id();
    (app, world)
}

pub(super) fn set_tileset(app: &mut App, world: Entity, tileset: Tileset) {
    let asset = TilesetAsset::new(tileset.validate());
    let handle = app
        .world_mut()
        .resource_mut::<Assets<TilesetAsset>>()
        .add(asset);
    app.world_mut()
        .entity_mut(world)
        .insert(WfcWorld::new(handle));
    app.update();
}

pub(super) fn all<C: Component>(app: &mut App) -> Vec<Entity> {
    let mut query = app.world_mut().query_filtered::<Entity, With<C>>();
    query.iter(app.world()).collect()
}
