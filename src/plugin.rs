//! The Bevy plugin: it loads tilesets, streams chunks around the player, and draws them.
//!
//! The rest of the crate runs only when it is called. The plugin calls it once a frame, in the
//! three steps of [`WfcSystems`], and keeps slow work on Bevy's task pools:
//!
//! 1. *Load.* `asset` reads and validates a tileset file. `lifecycle` turns each new verdict into
//!    a [`Land`](crate::Land) on the world's entity, or into a refusal.
//! 2. *Stream.* `streaming` requests the chunks that loaders want, and spawns an entity for each
//!    chunk that is ready. `drawing` observes those entities and gives them something to show.
//! 3. *Draw.* `drawing` does the work that it spreads over frames, `overlay` shows findings, and
//!    `saving` reports on the save.
//!
//! Nothing here decides what a tile is. But a Wavefront world depends on the order in which its
//! chunks are requested, so `streaming` must keep that order independent of timing.

// Each module uses only those above it, and a test checks that. First comes what all share.

mod sets;

mod settings;

mod status;

mod background;

// From a file to a verdict.

mod asset;

mod built_in;

mod load_result;

// What a world's entity holds.

mod placement;

mod saving;

mod setup;

mod progress;

mod wfc_world;

// A running world.

mod chunk_loader;

mod streaming;

mod origin;

mod clock;

mod tiles;

mod objects;

mod solid_shapes;

#[cfg(feature = "avian")]
mod avian;

mod y_sort;

mod images;

mod drawing;

mod tilemap_plugin;

// Starting and ending worlds.

mod links;

mod lifecycle;

// Telling the user.

mod overlay;

mod hints;

mod diagnostics;

#[cfg(test)]
mod harness;

pub use asset::TilesetAsset;
#[cfg(feature = "avian")]
pub use avian::SolidCollider;
use bevy::{prelude::*, render::RenderApp, ui::UiPlugin};
pub use chunk_loader::ChunkLoader;
pub use objects::WfcObject;
pub use origin::{OriginShifted, ShiftingOrigin};
pub use placement::WfcOrigin;
pub use saving::{SaveDetached, SaveFailed, WorldSaved};
pub use sets::WfcSystems;
pub use settings::WfcSettings;
pub use solid_shapes::{KeepSolidShapes, SolidShapes};
pub use status::{TilesetAccepted, TilesetRefused, WfcStatus};
pub use streaming::{ChunkEdited, WfcChunk};
pub use tiles::{WfcTileReader, WfcTiles};
pub use wfc_world::WfcWorld;
pub use y_sort::YSorted;

/// Grows every [`WfcWorld`] around every [`ChunkLoader`].
///
/// Add it after `DefaultPlugins`. It adds `TilemapPlugin` unless the game or another plugin does,
/// before it or after it. In an app with no renderer, such as one with `MinimalPlugins`, it
/// generates without drawing.
#[derive(Clone, Copy, Debug, Default)]
pub struct WfcChunkPlugin;

impl Plugin for WfcChunkPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<WfcSettings>().add_plugins(sets::plugin);
        if app.world().contains_resource::<AssetServer>() {
            app.add_plugins(generating);
        } else {
            // `finish` makes up for the missing server, but a test may never call `finish`.
            let is_generating = resource_exists::<Assets<TilesetAsset>>;
            app.add_systems(Startup, report_missing_server.run_if(not(is_generating)));
        }
        if app.get_sub_app(RenderApp).is_some() {
            app.add_plugins(drawing::plugin);
        }
        if app.is_plugin_added::<UiPlugin>() {
            app.add_plugins(overlay::plugin);
        }
    }

    /// Adds the plugins that this one needs. Only now is it certain that the app does not add them
    /// itself, and Bevy panics at a plugin that is added twice.
    fn finish(&self, app: &mut App) {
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

/// Adds all that works without a renderer. The app must have an `AssetServer`.
fn generating(app: &mut App) {
    app.add_plugins((
        asset::plugin,
        built_in::plugin,
        lifecycle::plugin,
        clock::plugin,
        links::plugin,
        origin::plugin,
        streaming::plugin,
        objects::plugin,
        solid_shapes::plugin,
        saving::plugin,
        hints::plugin,
        diagnostics::plugin,
    ));
    #[cfg(feature = "avian")]
    app.add_plugins(avian::plugin);
}

fn report_missing_server() {
    error!(
        "nothing is generated: add AssetPlugin before WfcChunkPlugin, or call `App::finish` \
         before `App::update`"
    );
}
