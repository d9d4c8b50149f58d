//! Reads tiles: names the one under the mouse, and hangs a sign on every house.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(ImagePlugin::default_nearest()))
        .add_plugins(WfcChunkPlugin)
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn(WfcWorld::default());
            commands.spawn((
                Camera2d,
                ChunkLoader::default(),
                Transform::from_xyz(396.0, 396.0, 0.0),
            ));
            commands.spawn((Text::new("Point at a tile."), BackgroundColor(Color::BLACK)));
        })
        .add_systems(Update, name_the_tile)
        .add_observer(hang_signs)
        .run();
}

fn name_the_tile(
    tiles: WfcTileReader,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut text: Single<&mut Text>,
) {
    let (camera, transform) = *camera;
    if let Some(mouse) = window.cursor_position()
        && let Ok(position) = camera.viewport_to_world_2d(transform, mouse)
        && let Some(tile) = tiles.tile_at(position.extend(0.0))
    {
        let name = tile.name();
        let biome = tile.biome().unwrap_or("world");
        text.0 = format!(
            "{name} in the {biome}, pose {}, tags {:?}",
            tile.pose(),
            tile.tile().tags()
        );
    }
}

/// The signs are children of the chunk, so they go when it does.
fn hang_signs(
    added: On<Add, WfcChunk>,
    chunks: Query<&ChunkPos>,
    tiles: WfcTileReader,
    mut commands: Commands,
) {
    let Some((land, &at)) = tiles.land().zip(chunks.get(added.entity).ok()) else {
        return;
    };
    for house in land
        .tiles(at)
        .into_iter()
        .flatten()
        .filter(|tile| tile.has_tag("house"))
    {
        commands.spawn((
            ChildOf(added.entity),
            Text2d::new("to let"),
            TextFont::from_font_size(11.0),
            Transform::from_translation(
                tiles.transform_in_chunk(house).translation + Vec3::new(0.0, 18.0, 1.0),
            ),
        ));
    }
}
