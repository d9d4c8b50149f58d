//! An app for the tests of drawing and the overlay, which look at components and need no GPU.

use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::{TilesetAsset, WfcChunkPlugin, WfcWorld, drawing, overlay};
use crate::Tileset;

/// The app, and an empty entity that [`set_tileset`] makes a world.
pub(super) fn app() -> (App, Entity) {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), WfcChunkPlugin))
        .init_asset::<Image>()
        .add_plugins((drawing::plugin, overlay::plugin));
    let world = app.world_mut().spawn_empty().id();
    (app, world)
}

/// Gives the entity a `WfcWorld` of this tileset, and runs the frame in which it gets its verdict.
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

/// Runs frames, at least one, until a condition holds. Chunks are generated on other threads, so no
/// number of frames is sure to be enough.
#[track_caller]
pub(super) fn run_until(app: &mut App, mut done: impl FnMut(&mut App) -> bool) {
    let start = Instant::now();
    app.update();
    while !done(app) {
        assert!(start.elapsed().as_secs() < 120, "the app never got there");
        std::thread::sleep(Duration::from_millis(1));
        app.update();
    }
}

/// The entities that have a `C` and are not disabled.
pub(super) fn all<C: Component>(app: &mut App) -> Vec<Entity> {
    let mut query = app.world_mut().query_filtered::<Entity, With<C>>();
    query.iter(app.world()).collect()
}
