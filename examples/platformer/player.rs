//! The player, who is steered by the keys or by the autopilot, and the camera that follows.

use bevy::{
    camera::ScalingMode, input::common_conditions::input_just_pressed, prelude::*, sprite::Anchor,
};
use bevy_wfc_chunk::prelude::*;

use crate::{
    CELL, Score,
    autopilot::Autopilot,
    body::{Body, Controls, Stance},
};

/// The camera shows so many rows, from the world's lowest.
const ROWS_IN_VIEW: f32 = 15.0;
const FIRST_COLUMN: i64 = 2;

pub fn plugin(app: &mut App) {
    app.insert_resource(Time::<Fixed>::from_hz(240.0))
        .add_systems(Startup, spawn)
        .add_systems(FixedUpdate, (start_over, play).chain())
        .add_systems(
            Update,
            (switch_pilot.run_if(input_just_pressed(KeyCode::KeyP)), show),
        );
}

#[derive(Component)]
pub struct Player;

fn spawn(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut layouts: ResMut<Assets<TextureAtlasLayout>>,
) {
    let grid = TextureAtlasLayout::from_grid(UVec2::splat(24), 4, 4, None, None);
    commands.spawn((
        Player,
        Sprite::from_atlas_image(assets.load("walker.png"), layouts.add(grid).into()),
        Anchor(vec2(0.0, -0.375)),
    ));
    let projection = OrthographicProjection {
        scaling_mode: ScalingMode::FixedVertical {
            viewport_height: ROWS_IN_VIEW * CELL,
        },
        ..OrthographicProjection::default_2d()
    };
    commands.spawn((
        Camera2d,
        Projection::Orthographic(projection),
        ChunkLoader::default(),
    ));
}

/// A player has no body until it is first put on the route.
type PlayerParts = (
    Entity,
    Option<&'static Body>,
    Option<&'static mut Autopilot>,
);

/// Puts the player on the route: at first, and a little way back after a fall or on spikes.
fn start_over(
    player: Single<PlayerParts, With<Player>>,
    mut land: Single<&mut Land>,
    mut score: ResMut<Score>,
    mut commands: Commands,
) {
    let (player, body, autopilot) = player.into_inner();
    if body.is_some_and(|body| !body.is_hurt(&land)) {
        return;
    }
    let column = body.map_or(FIRST_COLUMN, |body| body.cell().x - 8);
    if let Some(start) = land.route_start(column) {
        score.mishaps += u32::from(body.is_some());
        commands.entity(player).insert(Body::standing_in(start));
    }
    if let Some(mut autopilot) = autopilot {
        *autopilot = default();
    }
}

fn play(
    player: Single<(&mut Body, &mut Sprite, Option<&mut Autopilot>)>,
    mut land: Single<&mut Land>,
    mut score: ResMut<Score>,
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
) {
    let (mut body, mut sprite, autopilot) = player.into_inner();
    let Some(jump) = land
        .proof()
        .jump()
        .filter(|_| land.is_ready(land.chunk_of(body.cell())))
    else {
        return;
    };
    let controls = match autopilot {
        Some(mut autopilot) => autopilot.controls(&body, &mut land, jump, time.delta_secs()),
        None => controls_of(&keys),
    };
    body.step(controls, &land, jump, time.delta_secs());
    score.distance = score.distance.max(body.cell().x);

    // The sheet has a row of four steps for each of south, north, east and west.
    if let Some(atlas) = &mut sprite.texture_atlas {
        let row = match controls.run {
            _ if body.stance == Stance::OnALadder => 1,
            0.0 => atlas.index / 4,
            run => 2 + usize::from(run < 0.0),
        };
        let step = match body.stance {
            Stance::InTheAir => 1,
            _ if controls.run == 0.0 && controls.climb == 0.0 => 0,
            _ => (10.0 * time.elapsed_secs()) as usize % 4,
        };
        atlas.index = 4 * row + step;
    }
}

fn controls_of(keys: &ButtonInput<KeyCode>) -> Controls {
    use KeyCode::*;
    let held = |either: [KeyCode; 2]| f32::from(keys.any_pressed(either));
    Controls {
        run: held([ArrowRight, KeyD]) - held([ArrowLeft, KeyA]),
        climb: held([ArrowUp, KeyW]) - held([ArrowDown, KeyS]),
        jump: keys.pressed(Space),
    }
}

fn switch_pilot(player: Single<(Entity, Has<Autopilot>), With<Player>>, mut commands: Commands) {
    match *player {
        (player, true) => commands.entity(player).remove::<Autopilot>(),
        (player, false) => commands.entity(player).insert(Autopilot::default()),
    };
}

fn show(
    player: Single<(&Body, &mut Transform)>,
    mut camera: Single<&mut Transform, (With<Camera>, Without<Body>)>,
) {
    let (body, mut transform) = player.into_inner();
    transform.translation = (CELL * body.feet).extend(10.0);
    // The camera looks ahead, and rises only when the player nears the top of the view.
    let middle = vec2(
        body.feet.x + 3.0,
        (ROWS_IN_VIEW / 2.0).max(body.feet.y - 4.0),
    );
    camera.translation = (2.0 * CELL * middle).round().extend(0.0) / 2.0;
}
