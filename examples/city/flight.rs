//! A camera that keeps its height over the land. The `fly` example uses it too.

use bevy::{
    core_pipeline::tonemapping::Tonemapping, input::mouse::AccumulatedMouseMotion, prelude::*,
};
use bevy_wfc_chunk::prelude::*;

use crate::{CELL, HAZE, SKY};

/// How many chunks are loaded each way.
pub const RADIUS: u32 = 3;
const CELLS_PER_SECOND: f32 = 12.0;
const RADIANS_PER_SECOND: f32 = 1.2;
const RADIANS_PER_PIXEL: f32 = 0.004;
/// Chunks are loaded around a point this far ahead, since those behind are not seen.
const LOOKAHEAD: f32 = 40.0;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, fly);
}

#[derive(Component)]
pub struct Flight {
    yaw: f32,
    pitch: f32,
    /// Over the height map.
    pub height: f32,
}

fn spawn(mut commands: Commands) {
    commands.spawn((
        Flight {
            yaw: -0.6,
            pitch: -0.36,
            height: 13.0,
        },
        Camera3d::default(),
        Tonemapping::None,
        DistanceFog {
            color: SKY,
            falloff: FogFalloff::Linear {
                start: 45.0,
                end: HAZE,
            },
            ..default()
        },
        ShiftingOrigin::default(),
        children![(
            ChunkLoader::default().with_radius(RADIUS),
            Transform::from_xyz(0.0, 0.0, -LOOKAHEAD)
        )],
    ));
}

fn fly(
    camera: Single<(&mut Flight, &mut Transform)>,
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    (mouse, time): (Res<AccumulatedMouseMotion>, Res<Time>),
    tiles: WfcTileReader,
) {
    use KeyCode::*;
    let (mut flight, mut transform) = camera.into_inner();
    let axis = |less, more| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let dragged = mouse.delta * RADIANS_PER_PIXEL * f32::from(buttons.get_pressed().len() > 0);
    let turn = RADIANS_PER_SECOND * time.delta_secs();
    flight.yaw += axis(ArrowRight, ArrowLeft) * turn - dragged.x;
    flight.pitch = (flight.pitch + axis(ArrowDown, ArrowUp) * turn - dragged.y).clamp(-1.5, 0.6);
    transform.rotation = Quat::from_euler(EulerRot::YXZ, flight.yaw, flight.pitch, 0.0);

    let pace = if keys.any_pressed([ShiftLeft, ShiftRight]) {
        4.0
    } else {
        1.0
    };
    let way = pace * CELLS_PER_SECOND * time.delta_secs();
    let heading = Vec3::new(axis(KeyA, KeyD), 0.0, axis(KeyW, KeyS)).normalize_or_zero();
    transform.translation += Quat::from_rotation_y(flight.yaw) * heading * way;
    flight.height = (flight.height + axis(KeyQ, KeyE) * way).clamp(3.0, 90.0);

    if let Some((land, cell)) = tiles.land().zip(tiles.cell_at(transform.translation)) {
        let wanted = land.levels_at(cell).start as f32 * CELL.y + flight.height;
        transform
            .translation
            .y
            .smooth_nudge(&wanted, 3.0, time.delta_secs());
    }
}
