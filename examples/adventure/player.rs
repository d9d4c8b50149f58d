//! The player, who walks and is stopped by what is solid, and the camera that follows.

use bevy::{prelude::*, sprite::Anchor};
use bevy_wfc_chunk::prelude::*;

use crate::CELL;

const PIXELS_PER_SECOND: f32 = 5.0 * CELL;
/// The corners of the player's feet.
const FEET: [Vec3; 4] = [
    vec3(-4.0, -2.0, 0.0),
    vec3(4.0, -2.0, 0.0),
    vec3(-4.0, 2.0, 0.0),
    vec3(4.0, 2.0, 0.0),
];

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (walk, act, follow).chain());
}

#[derive(Component)]
pub struct Player {
    facing: Vec3,
}

/// The player has pressed Space.
#[derive(Event)]
pub struct Action {
    /// The position just before the player.
    pub at: Vec3,
}

impl Action {
    pub fn reaches(&self, position: Vec3) -> bool {
        self.at.xy().distance(position.xy()) < 0.8 * CELL
    }
}

fn spawn(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut layouts: ResMut<Assets<TextureAtlasLayout>>,
) {
    let grid = TextureAtlasLayout::from_grid(UVec2::splat(24), 4, 4, None, None);
    commands.spawn((
        Player {
            facing: Vec3::NEG_Y,
        },
        Sprite::from_atlas_image(assets.load("walker.png"), layouts.add(grid).into()),
        Anchor(vec2(0.0, -0.4)),
        YSorted::default(),
        ShiftingOrigin::default(),
    ));
    commands.spawn((
        Camera2d,
        ChunkLoader::default(),
        Transform::from_scale(vec3(0.5, 0.5, 1.0)),
    ));
}

fn walk(
    player: Single<(&mut Player, &mut Transform, &mut Sprite)>,
    tiles: WfcTileReader,
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
) {
    use KeyCode::*;
    let (mut player, mut transform, mut sprite) = player.into_inner();
    let held = |either: [KeyCode; 2]| f32::from(keys.any_pressed(either));
    let heading = vec3(
        held([ArrowRight, KeyD]) - held([ArrowLeft, KeyA]),
        held([ArrowUp, KeyW]) - held([ArrowDown, KeyS]),
        0.0,
    );
    let Some(heading) = heading.try_normalize() else {
        return;
    };
    player.facing = heading;

    // A pixel at a time cannot leap a thin wall, and one axis at a time slides along it.
    let is_free = |position: Vec3| {
        FEET.iter()
            .all(|&corner| tiles.is_solid_at(position + corner) == Some(false))
    };
    let way = PIXELS_PER_SECOND * time.delta_secs();
    for axis in [Vec3::X, Vec3::Y].repeat(way.ceil() as usize) {
        let there = transform.translation + heading * axis * way / way.ceil();
        if is_free(there) {
            transform.translation = there;
        }
    }

    // The sheet has a row of four steps for each of south, north, east and west.
    let row = match heading.x {
        0.0 => usize::from(heading.y > 0.0),
        x => 2 + usize::from(x < 0.0),
    };
    if let Some(atlas) = &mut sprite.texture_atlas {
        atlas.index = 4 * row + (8.0 * time.elapsed_secs()) as usize % 4;
    }
}

fn act(
    player: Single<(&Player, &Transform)>,
    keys: Res<ButtonInput<KeyCode>>,
    mut commands: Commands,
) {
    let (player, transform) = *player;
    if keys.just_pressed(KeyCode::Space) {
        commands.trigger(Action {
            at: transform.translation + 0.5 * CELL * player.facing,
        });
    }
}

fn follow(
    player: Single<&Transform, With<Player>>,
    mut camera: Single<&mut Transform, (With<Camera>, Without<Player>)>,
) {
    camera.translation = player.translation.round().with_z(0.0);
}
