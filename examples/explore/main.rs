//! Walk an endless world: `cargo run --example explore -- [FILE] [--seed N]`.

mod borders;
mod camera;
mod files;
mod panel;
mod replay;
mod walker;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;
use clap::Parser;
use files::TilesetFiles;

/// Walk an endless world. Edit its tileset while you do.
#[derive(Parser)]
struct Args {
    /// The tileset. It may lie anywhere, and is watched. [default: assets/meadow.tileset.ron]
    file: Option<PathBuf>,
    /// The seed of the world.
    #[arg(long, value_name = "N", default_value_t = 7)]
    seed: u64,
}

fn main() -> AppExit {
    let Args { file, seed } = Args::parse();
    let window = Window {
        title: "bevy_wfc_chunk: explore".into(),
        ..default()
    };
    let mut app = App::new();
    // Bevy takes new asset sources only before its own plugins.
    let files = TilesetFiles::register(&mut app, file);
    app.add_plugins(
        DefaultPlugins
            .set(ImagePlugin::default_nearest())
            .set(files::asset_plugin())
            .set(WindowPlugin {
                primary_window: Some(window),
                ..default()
            }),
    )
    .add_plugins(WfcChunkPlugin)
    .add_plugins((
        walker::plugin,
        camera::plugin,
        panel::plugin,
        borders::plugin,
        replay::plugin,
    ))
    .insert_resource(ClearColor(Color::srgb(0.09, 0.13, 0.13)))
    .insert_resource(files)
    .add_systems(
        Startup,
        move |mut commands: Commands, assets: Res<AssetServer>, files: Res<TilesetFiles>| {
            commands.spawn(WfcWorld::new(assets.load(&files.current().asset)).with_seed(seed));
        },
    )
    .add_systems(Update, next_seed.run_if(pressed(KeyCode::KeyN)))
    .add_systems(Update, next_tileset.run_if(pressed(KeyCode::KeyT)))
    .add_observer(fit_tiles)
    .run()
}

/// The width of a cell in the demo's units, whatever the size of the tileset's pictures.
const CELL: f32 = 24.0;

fn fit_tiles(accepted: On<TilesetAccepted>, mut worlds: Query<(&Land, &mut Transform)>) {
    if let Ok((land, mut transform)) = worlds.get_mut(accepted.entity) {
        let scale = CELL / land.proof().tile_size().0 as f32;
        transform.scale = Vec3::new(scale, scale, 1.0);
    }
}

/// The width and height of a cell in the demo's units.
fn cell_extent(land: &Land) -> Vec2 {
    let pixels = UVec2::from(land.proof().tile_size()).as_vec2();
    pixels * CELL / pixels.x
}

fn cell_at(land: &Land, point: Vec2) -> CellPos {
    let cell = (point / cell_extent(land)).floor();
    CellPos::new(cell.x as i64, cell.y as i64)
}

fn next_seed(mut world: Single<&mut WfcWorld>) {
    let seed = world.seed().wrapping_add(1);
    world.set_seed(seed);
}

fn next_tileset(
    mut world: Single<&mut WfcWorld>,
    mut files: ResMut<TilesetFiles>,
    assets: Res<AssetServer>,
) {
    files.0.rotate_left(1);
    world.set_tileset(assets.load(&files.current().asset));
}

fn pressed(key: KeyCode) -> impl FnMut(Res<ButtonInput<KeyCode>>) -> bool + Clone {
    bevy::input::common_conditions::input_just_pressed(key)
}
