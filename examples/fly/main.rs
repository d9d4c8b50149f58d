//! Fly over the endless world of a kit or a voxel model: `cargo run --example fly --features 3d -- [FILE]`.

#[path = "../city/flight.rs"]
mod flight;

use std::path::{Path, PathBuf};

use bevy::{
    asset::{AssetPath, io::AssetSourceBuilder},
    light::CascadeShadowConfigBuilder,
    prelude::*,
};
use bevy_wfc_chunk::{Tileset, prelude::*};
use clap::Parser;

/// Each world is scaled so that a cell is this wide.
const CELL: Vec3 = Vec3::ONE;
/// In a voxel scene, so many voxels are.
const VOXELS_PER_CELL: u32 = 3;
const SKY: Color = Color::srgb(0.76, 0.85, 0.93);
const SEA: Color = Color::srgb(0.25, 0.52, 0.68);
/// Nothing further than this can be seen.
const HAZE: f32 = 85.0;
/// Several chunks of models a frame, so that the view soon fills where frames are slow too.
const SPAWN_BUDGET: u32 = 30_000;
const KEYS: &str =
    "WASD fly, with Shift fast    Q E down and up    drag or arrows look    N next seed";

/// Fly over the endless world of a kit or a voxel model. Edit its files while you do.
#[derive(Parser, Resource)]
struct Args {
    /// A `.glb`, `.gltf`, `.vox` or `.ron` file, or a folder of models. [default: assets/terraces.tileset.ron]
    file: Option<PathBuf>,
    /// The seed of the world.
    #[arg(long, value_name = "N", default_value_t = 7)]
    seed: u64,
}

fn main() -> AppExit {
    let mut args = Args::parse();
    let file = args.file.take().unwrap_or_else(|| {
        concat!(env!("CARGO_MANIFEST_DIR"), "/assets/terraces.tileset.ron").into()
    });
    let file = file.canonicalize().unwrap_or(file);
    let folder = file
        .parent()
        .unwrap_or(Path::new(""))
        .to_string_lossy()
        .into_owned();
    let window = Window {
        title: "bevy_wfc_chunk: fly".into(),
        ..default()
    };
    App::new()
        // Bevy takes new asset sources only before its own plugins.
        .register_asset_source("file", AssetSourceBuilder::platform_default(&folder, None))
        .add_plugins(DefaultPlugins.set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }))
        .add_plugins((WfcChunkPlugin, flight::plugin))
        .insert_resource(Args {
            file: Some(file),
            ..args
        })
        .insert_resource(WfcSettings::default().with_spawn_budget(SPAWN_BUDGET))
        .insert_resource(ClearColor(SKY))
        .insert_resource(GlobalAmbientLight {
            brightness: 450.0,
            ..default()
        })
        .add_systems(Startup, (spawn_world, spawn_surroundings))
        .add_systems(Update, (next_seed, keep_sea_below))
        .add_observer(fit_to_cells)
        .run()
}

fn spawn_world(mut commands: Commands, args: Res<Args>, assets: Res<AssetServer>) -> Result {
    let file = args.file.as_deref().ok_or("no file")?;
    // A folder is no asset. A `.ron` file that names it is one, and is watched.
    let tileset = if file.is_dir() {
        assets.add(TilesetAsset::new(Tileset::open(file)?.validate()))
    } else {
        assets.load(
            AssetPath::from_path_buf(file.file_name().unwrap_or_default().into())
                .with_source("file"),
        )
    };
    commands.spawn(WfcWorld::new(tileset).with_seed(args.seed));
    Ok(())
}

#[derive(Component)]
struct Sea;

fn spawn_surroundings(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        DirectionalLight {
            illuminance: 2600.0,
            shadow_maps_enabled: true,
            ..default()
        },
        CascadeShadowConfigBuilder {
            num_cascades: 1,
            maximum_distance: 60.0,
            ..default()
        }
        .build(),
        Transform::default().looking_to(Vec3::new(0.7, -0.9, -0.3), Vec3::Y),
    ));
    commands.spawn((
        Sea,
        Mesh3d(meshes.add(Plane3d::new(Vec3::Y, Vec2::splat(4.0 * HAZE)))),
        MeshMaterial3d(materials.add(StandardMaterial {
            base_color: SEA,
            perceptual_roughness: 1.0,
            ..default()
        })),
    ));
    commands.spawn((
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

/// Many kits have no floor, and let what lies below them show.
fn keep_sea_below(
    mut sea: Single<&mut Transform, With<Sea>>,
    camera: Single<&Transform, (With<flight::Flight>, Without<Sea>)>,
) {
    sea.translation = camera.translation.with_y(-0.02);
}

fn fit_to_cells(
    accepted: On<TilesetAccepted>,
    mut worlds: Query<(&Land, &mut Transform)>,
    mut flight: Single<&mut flight::Flight>,
    mut loader: Single<&mut ChunkLoader>,
) {
    let Ok((land, mut transform)) = worlds.get_mut(accepted.entity) else {
        return;
    };
    let Some((width, height)) = land.proof().cell_in_3d() else {
        return warn!("this tileset has no models: walk it with the `explore` example");
    };
    // A voxel scene has a layer for each level, and is seen from further off than a kit.
    let scene_levels = land.proof().layers().len();
    let cells_per_unit = if scene_levels > 0 { VOXELS_PER_CELL } else { 1 };
    transform.scale = CELL / width / cells_per_unit as f32;
    loader.radius = flight::RADIUS * cells_per_unit;
    if !accepted.kept_land {
        let levels = scene_levels.max(land.proof().levels() as usize);
        flight.height = levels as f32 * height * transform.scale.y * 1.5 + 4.0;
    }
}

fn next_seed(keys: Res<ButtonInput<KeyCode>>, mut world: Single<&mut WfcWorld>) {
    if keys.just_pressed(KeyCode::KeyN) {
        let seed = world.seed().wrapping_add(1);
        world.set_seed(seed);
    }
}
