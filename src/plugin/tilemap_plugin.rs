//! Adds `TilemapPlugin` once it is certain that nobody else does.
//!
//! Bevy panics if a plugin is added twice, so adding it must wait until plugins are being finished.
//! But Bevy does not finish a plugin that is added so late, and the inner plugin of `TilemapPlugin`
//! that needs finishing is private. So a *twin* app gets a `TilemapPlugin` of its own, borrows the
//! ECS worlds of the game's app, and is finished in its place.

use std::mem::swap;

use bevy::{app::SubApp, prelude::*, render::RenderApp};
use bevy_ecs_tilemap::TilemapPlugin;

/// To be called from `Plugin::finish`, in an app that has a renderer.
pub(super) fn add_if_absent(app: &mut App) {
    if app.is_plugin_added::<TilemapPlugin>() {
        return;
    }
    app.add_plugins(TilemapPlugin);

    let mut twin = App::new();
    twin.insert_sub_app(RenderApp, SubApp::new());
    let assets = AssetPlugin {
        watch_for_changes_override: Some(false),
        ..default()
    };
    // Tilemaps take their sampler from this plugin.
    let images = match app.get_added_plugins::<ImagePlugin>().first() {
        Some(images) => ImagePlugin {
            default_sampler: images.default_sampler.clone(),
        },
        None => ImagePlugin::default_nearest(),
    };
    twin.add_plugins((assets, images, TilemapPlugin));

    swap_worlds(app, &mut twin);
    twin.finish();
    swap_worlds(app, &mut twin);
}

/// Swaps the main worlds of two apps, and their render worlds.
fn swap_worlds(one: &mut App, other: &mut App) {
    swap(one.world_mut(), other.world_mut());
    if let Some(one) = one.get_sub_app_mut(RenderApp)
        && let Some(other) = other.get_sub_app_mut(RenderApp)
    {
        swap(one.world_mut(), other.world_mut());
    }
}
