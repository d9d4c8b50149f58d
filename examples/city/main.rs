//! Fly over an endless hillside town: `cargo run --example city --features city`.
//!
//! Edit `assets/city.tileset.ron` while you do.

mod far;
mod flight;
mod merging;
mod models;
mod shape;
mod town;

use bevy::{light::CascadeShadowConfigBuilder, prelude::*};
use bevy_wfc_chunk::prelude::*;
use clap::Parser;

/// A level is a little lower than a cell is wide.
const CELL: Vec3 = Vec3::new(1.0, 0.8, 1.0);
const SKY: Color = Color::srgb(0.76, 0.85, 0.93);
/// Nothing further than this can be seen.
const HAZE: f32 = far::DISTANCE;
const KEYS: &str =
    "WASD fly, with Shift fast    Q E down and up    drag or arrows look    N next seed    H hide
Edit assets/city.tileset.ron while you fly.";

/// Fly over an endless hillside town. Edit its tileset while you do.
#[derive(Parser)]
struct Args {
    /// The seed of the world.
    #[arg(long, value_name = "N", default_value_t = 7)]
    seed: u64,
}

fn main() -> AppExit {
    let Args { seed } = Args::parse();
    let window = Window {
        title: "bevy_wfc_chunk: city".into(),
        ..default()
    };
    App::new()
        .add_plugins(DefaultPlugins.set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }))
        .add_plugins((
            WfcChunkPlugin,
            flight::plugin,
            merging::plugin,
            town::plugin,
            far::plugin,
        ))
        .insert_resource(ClearColor(SKY))
        .insert_resource(GlobalAmbientLight {
            color: Color::srgb(0.8, 0.86, 1.0),
            brightness: 520.0,
            ..default()
        })
        .add_systems(
            Startup,
            move |mut commands: Commands, assets: Res<AssetServer>| {
                commands.spawn(
                    WfcWorld::new(assets.load("city.tileset.ron"))
                        .with_seed(seed)
                        .in_3d(CELL),
                );
            },
        )
        .add_systems(Startup, (spawn_sun, spawn_keys))
        .add_systems(Update, press_keys)
        .run()
}

fn spawn_sun(mut commands: Commands) {
    commands.spawn((
        DirectionalLight {
            color: Color::srgb(1.0, 0.93, 0.8),
            illuminance: 2900.0,
            shadow_maps_enabled: true,
            ..default()
        },
        CascadeShadowConfigBuilder {
            num_cascades: 2,
            first_cascade_far_bound: 35.0,
            maximum_distance: 110.0,
            ..default()
        }
        .build(),
        Transform::default().looking_to(Vec3::new(0.8, -0.75, -0.35), Vec3::Y),
    ));
}

#[derive(Component)]
struct Keys;

fn spawn_keys(mut commands: Commands) {
    commands.spawn((
        Keys,
        BackgroundColor(Color::srgba(0.06, 0.09, 0.1, 0.95)),
        Node {
            position_type: PositionType::Absolute,
            left: px(10),
            bottom: px(10),
            padding: UiRect::axes(px(12), px(8)),
            ..default()
        },
        children![(Text::new(KEYS), TextFont::from_font_size(13.0))],
    ));
}

fn press_keys(
    keys: Res<ButtonInput<KeyCode>>,
    mut world: Single<&mut WfcWorld>,
    mut panel: Single<&mut Visibility, With<Keys>>,
) {
    if keys.just_pressed(KeyCode::KeyN) {
        let seed = world.seed().wrapping_add(1);
        world.set_seed(seed);
    }
    if keys.just_pressed(KeyCode::KeyH) {
        panel.toggle_inherited_hidden();
    }
}
