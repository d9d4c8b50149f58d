//! A camera that follows the walker and loads what it sees.

use bevy::{
    input::mouse::{AccumulatedMouseScroll, MouseScrollUnit},
    prelude::*,
};
use bevy_wfc_chunk::prelude::*;

use crate::walker::{self, Walker};

/// Screen pixels for each pixel of the art. Whole numbers keep it crisp.
const MAGNIFICATIONS: [f32; 7] = [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0];
const PIXELS_PER_NOTCH: f32 = 60.0;

pub fn plugin(app: &mut App) {
    app.insert_resource(Zoom(3))
        .add_systems(Startup, spawn)
        .add_observer(follow_origin)
        .add_systems(Update, (choose_zoom, follow).chain().after(walker::walk));
}

#[derive(Resource)]
pub struct Zoom(usize);

impl Zoom {
    pub fn units_per_pixel(&self) -> f32 {
        1.0 / MAGNIFICATIONS[self.0]
    }
}

/// Where the camera looks instead of at the walker, and how much it must take in.
#[derive(Resource)]
pub struct Framing(pub Rect);

fn spawn(mut commands: Commands) {
    commands.spawn((Camera2d, Msaa::Off, ChunkLoader::default()));
}

/// The plugin moves every `Transform`, but cannot know of this rectangle.
fn follow_origin(shifted: On<OriginShifted>, framing: Option<ResMut<Framing>>) {
    if let Some(mut framing) = framing {
        framing.0.min += shifted.by.xy();
        framing.0.max += shifted.by.xy();
    }
}

fn choose_zoom(
    mut zoom: ResMut<Zoom>,
    keys: Res<ButtonInput<KeyCode>>,
    wheel: Res<AccumulatedMouseScroll>,
    mut notches: Local<f32>,
) {
    use KeyCode::*;
    *notches += match wheel.unit {
        MouseScrollUnit::Line => wheel.delta.y,
        MouseScrollUnit::Pixel => wheel.delta.y / PIXELS_PER_NOTCH,
    };
    *notches += f32::from(keys.any_just_pressed([KeyE, Equal, NumpadAdd]));
    *notches -= f32::from(keys.any_just_pressed([KeyQ, Minus, NumpadSubtract]));
    zoom.0 = (zoom.0.saturating_add_signed(*notches as isize)).min(MAGNIFICATIONS.len() - 1);
    *notches = notches.fract();
}

fn follow(
    camera: Single<(&mut Transform, &mut Projection), Without<Walker>>,
    walker: Single<&Transform, With<Walker>>,
    window: Single<&Window>,
    framing: Option<Res<Framing>>,
    zoom: Res<Zoom>,
    time: Res<Time>,
    mut offset: Local<Vec2>,
) {
    let (mut transform, mut projection) = camera.into_inner();
    let Projection::Orthographic(view) = &mut *projection else {
        return;
    };
    let walker = walker.translation.xy();
    let (wanted_offset, wanted_scale) = match framing {
        Some(framing) => (
            framing.0.center() - walker,
            (framing.0.size() * 1.08 / window.size().max(Vec2::ONE)).max_element(),
        ),
        None => (Vec2::ZERO, zoom.units_per_pixel()),
    };
    // Easing the offset and not the position keeps the walker from trembling on the screen.
    offset.smooth_nudge(&wanted_offset, 10.0, time.delta_secs());
    view.scale
        .smooth_nudge(&wanted_scale, 10.0, time.delta_secs());
    if (view.scale / wanted_scale - 1.0).abs() < 0.002 {
        view.scale = wanted_scale;
    }
    transform.translation = (((walker + *offset) / view.scale).round() * view.scale).extend(0.0);
}
