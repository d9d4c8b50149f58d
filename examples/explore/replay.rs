//! Covers the land underfoot, and uncovers it in the order in which it was made.

mod script;

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_wfc_chunk::prelude::*;
use script::{Cover, Script};

use crate::{MARKS, camera::Framing, cell_extent, cell_mark, pressed, walker::Walker};

const SECONDS: f32 = 4.5;
/// Time for the camera to draw back before, and for a last look after.
const PAUSE: f32 = 0.8;
const SECONDS_OF_GLOW: f32 = 0.6;
const OPEN: [u8; 4] = [18, 24, 32, 255];

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (start.run_if(pressed(KeyCode::KeyR)), play).chain());
}

#[derive(Component)]
struct Replay {
    script: Script,
    age: f32,
}

fn start(
    tiles: WfcTileReader,
    walker: Single<&Transform, With<Walker>>,
    playing: Query<&ChildOf, With<Replay>>,
    mut images: ResMut<Assets<Image>>,
    mut commands: Commands,
) {
    let Some((land, cell)) = tiles.land().zip(tiles.cell_at(walker.translation)) else {
        return;
    };
    let Some(script) = Script::of_waves(land, cell).or_else(|| Script::of_search(land, cell))
    else {
        return;
    };
    let (width, height) = script.size;
    let last = script.south_west + (i64::from(width) - 1, i64::from(height) - 1);
    let Some((first, last)) = tiles
        .position_of(script.south_west)
        .zip(tiles.position_of(last))
    else {
        return;
    };
    for earlier in &playing {
        commands.entity(earlier.parent()).despawn();
    }
    let middle = first.midpoint(last).xy();
    let cells = UVec2::new(width, height).as_vec2();
    commands.insert_resource(Framing(Rect::from_center_size(
        middle,
        cell_extent(land) * cells,
    )));

    let (sprite, mut turn) = cell_mark(land, Color::WHITE);
    // East lies down to the right on a diamond.
    turn.rotation = turn.rotation.inverse();
    let sprite = Sprite {
        image: images.add(cover(width, height)),
        ..sprite
    };
    let cover = (
        Replay { script, age: 0.0 },
        sprite,
        turn.with_scale(cells.extend(1.0)),
    );
    let place = Transform::from_translation(middle.extend(MARKS - 1.0))
        .with_scale(cell_extent(land).extend(1.0));
    commands.spawn((place, Visibility::default(), children![cover]));
}

/// One pixel a cell.
fn cover(width: u32, height: u32) -> Image {
    let extent = Extent3d {
        width,
        height,
        depth_or_array_layers: 1,
    };
    let format = TextureFormat::Rgba8UnormSrgb;
    Image::new_fill(
        extent,
        TextureDimension::D2,
        &OPEN,
        format,
        RenderAssetUsages::default(),
    )
}

fn play(
    replay: Single<(&ChildOf, &mut Replay, &Sprite)>,
    time: Res<Time>,
    mut images: ResMut<Assets<Image>>,
    mut commands: Commands,
) {
    let (place, mut replay, sprite) = replay.into_inner();
    replay.age += time.delta_secs();
    if replay.age > SECONDS + 2.0 * PAUSE {
        commands.entity(place.parent()).despawn();
        commands.remove_resource::<Framing>();
        return;
    }
    let Script {
        south_west,
        size: (width, height),
        changes,
    } = &replay.script;
    let now = replay.age - PAUSE;
    let mut pixels = vec![OPEN; (width * height) as usize];
    for change in changes.iter().filter(|change| change.time * SECONDS <= now) {
        let glow = (1.0 - (now - change.time * SECONDS) / SECONDS_OF_GLOW)
            .max(0.0)
            .powi(2);
        let from_corner = change.cell - *south_west;
        pixels[((height - 1 - from_corner.y as u32) * width + from_corner.x as u32) as usize] =
            match change.cover {
                Cover::Lifted => [255, 225, 110, (190.0 * glow) as u8],
                Cover::PutBack => [OPEN[0] + (200.0 * glow) as u8, OPEN[1], OPEN[2], 255],
            };
    }
    if let Some(mut image) = images.get_mut(&sprite.image) {
        image.data = Some(pixels.into_flattened());
    }
}
