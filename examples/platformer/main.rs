//! A small platformer on a level without end: `cargo run --example platformer -- [SEED]`.
//!
//! `docs/jumps.md` explains it.

mod autopilot;
mod body;
mod coins;
mod player;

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
        .add_plugins((WfcChunkPlugin, player::plugin, coins::plugin))
        .insert_resource(ClearColor(Color::srgb_u8(0xa9, 0xdc, 0xf0)))
        .init_resource::<Score>()
        .add_systems(Startup, setup)
        .add_systems(Update, show_score)
        .run()
}

#[derive(Resource, Default)]
struct Score {
    coins: u32,
    /// The furthest column that the player has reached.
    distance: i64,
    mishaps: u32,
}

#[derive(Component)]
struct Caption;

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let seed = std::env::args().nth(1).and_then(|seed| seed.parse().ok());
    let world = WfcWorld::new(assets.load("platformer.tileset.ron"));
    commands.spawn(world.with_seed(seed.unwrap_or(7)));
    commands.spawn((
        Caption,
        Text::default(),
        BackgroundColor(Color::BLACK.with_alpha(0.6)),
        Node {
            margin: UiRect::all(px(12)),
            padding: UiRect::all(px(8)),
            ..default()
        },
    ));
}

fn show_score(score: Res<Score>, mut caption: Single<&mut Text, With<Caption>>) {
    let Score {
        coins,
        distance,
        mishaps,
    } = *score;
    caption.0 = format!(
        "Arrows run and climb, Space jumps, and P lets the game play itself.\n\
         Coins: {coins}   Distance: {distance}   Mishaps: {mishaps}"
    );
}
