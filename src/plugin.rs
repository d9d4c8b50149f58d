//! The Bevy plugin: loading, streaming, drawing and the overlay.

mod asset;
mod clock;
mod diagnostics;
mod drawing;
mod embedded;
#[cfg(test)]
mod harness;
mod hints;
mod lifecycle;
mod loader;
mod meta;
mod origin;
mod overlay;
mod placement;
mod polling;
mod saving;
mod settings;
mod status;
mod streaming;
mod tilemap_plugin;
mod tiles;
mod wfc_world;

pub use asset::TilesetAsset;
use bevy::{prelude::*, render::RenderApp, ui::UiPlugin};
pub use loader::ChunkLoader;
pub use origin::{OriginShifted, ShiftingOrigin, WfcOrigin};
pub use saving::{SaveDetached, SaveFailed, WorldSaved};
pub use settings::WfcSettings;
pub use status::{TilesetAccepted, TilesetRefused, WfcStatus};
pub use streaming::{ChunkEdited, WfcChunk};
pub use tiles::{WfcTileReader, WfcTiles};
pub use wfc_world::WfcWorld;

/// Grows every [`WfcWorld`] around every [`ChunkLoader`].
///
/// Add it after `DefaultPlugins`. It adds `TilemapPlugin` unless the game or another plugin does,
/// before it or after it. In an app with no renderer, such as one with `MinimalPlugins`, it
/// generates without drawing.
#[derive(Clone, Copy, Debug, Default)]
pub struct WfcChunkPlugin;

/// The plugin's work. The sets run in this order in `PostUpdate`, before transforms propagate.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WfcSystems {
    /// Shifts the origin, and starts, restarts or refuses worlds as their tilesets load and change.
    Load,
    /// Queues, spawns and despawns chunks, and announces edits.
    Stream,
    /// Updates tilemaps and the overlay, and reports on saves.
    Draw,
}

impl Plugin for WfcChunkPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<WfcSettings>().configure_sets(
            PostUpdate,
            (WfcSystems::Load, WfcSystems::Stream, WfcSystems::Draw)
                .chain()
                .before(TransformSystems::Propagate)
                .before(bevy::camera::visibility::VisibilitySystems::VisibilityPropagate)
                .before(bevy::ui::UiSystems::Prepare),
        );
        if app.world().contains_resource::<AssetServer>() {
            app.add_plugins(generating);
        } else {
            let hint = || {
                error!(
                    "nothing is generated: add AssetPlugin before WfcChunkPlugin, or call `App::finish` before `App::update`"
                )
            };
            app.add_systems(
                Startup,
                hint.run_if(not(resource_exists::<Assets<TilesetAsset>>)),
            );
        }
        if app.get_sub_app(RenderApp).is_some() {
            app.add_plugins(drawing::plugin);
        }
        if app.is_plugin_added::<UiPlugin>() {
            app.add_plugins(overlay::plugin);
        }
    }

    fn finish(&self, app: &mut App) {
        // Only now is it certain that the app does not add these itself.
        if !app.world().contains_resource::<AssetServer>() {
            app.add_plugins(AssetPlugin::default());
        }
        if !app.world().contains_resource::<Assets<TilesetAsset>>() {
            app.add_plugins(generating);
        }
        if drawing::is_installed(app) {
            tilemap_plugin::add_if_absent(app);
        } else if app.get_sub_app(RenderApp).is_some() {
            error!("worlds will not be drawn: add WfcChunkPlugin after DefaultPlugins");
        }
    }
}

fn generating(app: &mut App) {
    app.add_plugins((
        asset::plugin,
        polling::plugin,
        embedded::plugin,
        lifecycle::plugin,
        clock::plugin,
        meta::plugin,
        origin::plugin,
        streaming::plugin,
        saving::plugin,
        hints::plugin,
        diagnostics::plugin,
    ));
}
