//! The character.

use bevy::prelude::*;

use crate::{CELL, camera::Zoom};

const CELLS_PER_SECOND: f32 = 5.0;
const SPRINT: f32 = 4.0;
const STEPS_PER_SECOND: f32 = 8.0;
const STEPS_IN_A_ROW: usize = 4;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn).add_systems(Update, walk);
}

#[derive(Component, Default)]
pub struct Walker {
    /// The row of the sprite sheet: south, north, east or west.
    facing: usize,
    steps: f32,
}

fn spawn(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut layouts: ResMut<Assets<TextureAtlasLayout>>,
) {
    let grid = TextureAtlasLayout::from_grid(UVec2::splat(24), 4, 4, None, None);
    commands.spawn((
        Walker::default(),
        Sprite::from_atlas_image(assets.load("walker.png"), layouts.add(grid).into()),
        bevy::sprite::Anchor(Vec2::new(0.0, -0.25)),
        Transform::from_xyz(16.5 * CELL, 16.5 * CELL, 10.0),
    ));
}

pub fn walk(
    walker: Single<(&mut Walker, &mut Transform, &mut Sprite)>,
    keys: Res<ButtonInput<KeyCode>>,
    zoom: Res<Zoom>,
    time: Res<Time>,
) {
    use KeyCode::*;
    let (mut walker, mut transform, mut sprite) = walker.into_inner();
    let held = |either: [KeyCode; 2]| f32::from(keys.any_pressed(either));
    let heading = Vec2::new(
        held([KeyD, ArrowRight]) - held([KeyA, ArrowLeft]),
        held([KeyW, ArrowUp]) - held([KeyS, ArrowDown]),
    );
    // From far above, a sprint should still look like one.
    let sprint = SPRINT * zoom.units_per_pixel().max(1.0);
    let pace = if keys.any_pressed([ShiftLeft, ShiftRight]) {
        sprint
    } else {
        1.0
    };
    let way = heading.normalize_or_zero() * pace * CELLS_PER_SECOND * CELL * time.delta_secs();
    transform.translation += way.extend(0.0);

    if heading == Vec2::ZERO {
        walker.steps = 0.0;
    } else {
        walker.steps += STEPS_PER_SECOND * pace.min(2.0) * time.delta_secs();
        walker.facing = match heading.x {
            0.0 => usize::from(heading.y > 0.0),
            x => 2 + usize::from(x < 0.0),
        };
    }
    if let Some(atlas) = &mut sprite.texture_atlas {
        atlas.index =
            walker.facing * STEPS_IN_A_ROW + walker.steps.ceil() as usize % STEPS_IN_A_ROW;
    }
}
