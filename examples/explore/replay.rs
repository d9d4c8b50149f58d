//! Covers the chunk underfoot and uncovers it ring by ring, as its waves filled it.

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_wfc_chunk::{Waves, prelude::*};

use crate::{MARKS, camera::Framing, cell_extent, cell_mark, pressed, walker::Walker};

const SECONDS: f32 = 4.5;
/// Time for the camera to draw back before, and for a last look after.
const PAUSE: f32 = 0.8;
const GLOWING_RINGS: f32 = 3.0;
const UNDECIDED: [u8; 4] = [18, 24, 32, 255];

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (start.run_if(pressed(KeyCode::KeyR)), play).chain());
}

#[derive(Component)]
struct Replay {
    /// The ring of each cell, in the order of an image's pixels.
    rings: Vec<u32>,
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
    let (at, size) = (land.chunk_of(cell), land.proof().chunk_size());
    let waves = land.waves(at);
    let first = CellPos::new(at.x * i64::from(size), at.y * i64::from(size));
    let Some((waves, first)) = waves.zip(tiles.position_of(first)) else {
        return;
    };
    for earlier in &playing {
        commands.entity(earlier.parent()).despawn();
    }
    let extent = cell_extent(land) * size as f32;
    let last = tiles
        .position_of(CellPos::new(
            (at.x + 1) * i64::from(size) - 1,
            (at.y + 1) * i64::from(size) - 1,
        ))
        .unwrap_or(first);
    let middle = first.midpoint(last).xy();
    commands.insert_resource(Framing(Rect::from_center_size(middle, extent)));
    let (sprite, mut turn) = cell_mark(land, Color::WHITE);
    // East lies down to the right on a diamond.
    turn.rotation = turn.rotation.inverse();
    let cover = (
        Replay {
            rings: rings(waves, size),
            age: 0.0,
        },
        Sprite {
            image: images.add(cover(size)),
            ..sprite
        },
        turn,
    );
    let place =
        Transform::from_translation(middle.extend(MARKS - 1.0)).with_scale(extent.extend(1.0));
    commands.spawn((place, Visibility::default(), children![cover]));
}

fn rings(waves: Waves, size: u32) -> Vec<u32> {
    let row = |y| (0..size).map(move |x| waves.ring(x, y));
    (0..size).rev().flat_map(row).collect()
}

/// One pixel a cell.
fn cover(size: u32) -> Image {
    let extent = Extent3d {
        width: size,
        height: size,
        depth_or_array_layers: 1,
    };
    let format = TextureFormat::Rgba8UnormSrgb;
    Image::new_fill(
        extent,
        TextureDimension::D2,
        &UNDECIDED,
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
    let last = replay.rings.iter().copied().max().unwrap_or(0);
    let front = ((replay.age - PAUSE) / SECONDS * (last as f32 + GLOWING_RINGS)).floor();
    let color = |&ring: &u32| match front - ring as f32 {
        ..0.0 => UNDECIDED,
        behind => [
            255,
            225,
            110,
            (190.0 * (1.0 - behind / GLOWING_RINGS).max(0.0).powi(2)) as u8,
        ],
    };
    if let Some(mut image) = images.get_mut(&sprite.image) {
        image.data = Some(replay.rings.iter().flat_map(color).collect());
    }
}
