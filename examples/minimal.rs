//! The least that shows a world. Edit `assets/coast.tileset.ron` while it runs.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins(DefaultPlugins.set(ImagePlugin::default_nearest()))
        .add_plugins(WfcChunkPlugin)
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn(WfcWorld::new(assets.load("coast.tileset.ron")).with_seed(7));
    commands.spawn((Camera2d, ChunkLoader::default()));
}
