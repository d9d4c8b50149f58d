//! A small game on the village's map: `cargo run --example adventure -- [SAVE]`.
//!
//! `docs/game.md` explains it.

mod chests;
mod felling;
mod places;
mod player;
mod sheep;

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

/// The width of a cell, in pixels.
const CELL: f32 = 24.0;

fn main() -> AppExit {
    let assets = AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
        ..default()
    };
    App::new()
        .add_plugins(
            DefaultPlugins
                .set(ImagePlugin::default_nearest())
                .set(assets),
        )
        .add_plugins(WfcChunkPlugin)
        .add_plugins((
            places::plugin,
            player::plugin,
            chests::plugin,
            felling::plugin,
            sheep::plugin,
        ))
        .insert_resource(ClearColor(Color::srgb(0.1, 0.1, 0.15)))
        .add_systems(Startup, spawn_caption)
        .run()
}

/// The line that tells what has just happened.
#[derive(Component)]
struct Caption;

fn spawn_caption(mut commands: Commands) {
    commands.spawn((
        Caption,
        Text::new("Arrows walk. Space opens a chest, fells a tree or takes the stairs."),
        BackgroundColor(Color::BLACK.with_alpha(0.7)),
        Node {
            margin: UiRect::all(px(12)),
            padding: UiRect::all(px(8)),
            ..default()
        },
    ));
}
