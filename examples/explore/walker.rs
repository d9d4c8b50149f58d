//! The character.

use bevy::prelude::*;
use bevy_wfc_chunk::{Property, prelude::*};

use crate::{CELL, MARKS, camera::Zoom, pressed};

const HOME: CellPos = CellPos::new(16, 16);
const FAR_AWAY: CellPos = CellPos::new(1_000_000_000, 1_000_000_000);
const CELLS_PER_SECOND: f32 = 5.0;
const SPRINT: f32 = 4.0;
/// In a side view, as a multiple of the walking pace.
const FALL: f32 = 2.0;
const STEPS_PER_SECOND: f32 = 8.0;
const STEPS_IN_A_ROW: usize = 4;

/// How far around the walker dry land is looked for, before it moves on to look further east.
const LOOKOUT: i64 = 12;
const MOST_MOVES: u32 = 60;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_observer(step_behind_roofs)
        .add_observer(|_: On<Add, Land>, mut walker: Single<&mut Walker>| {
            walker.moves_to_land = MOST_MOVES
        })
        .add_systems(
            Update,
            (jump.run_if(pressed(KeyCode::KeyJ)), go_ashore, walk).chain(),
        );
}

#[derive(Component, Default)]
pub struct Walker {
    /// The row of the sprite sheet: south, north, east or west.
    facing: usize,
    steps: f32,
    pub is_flying: bool,
    /// Above 0 while it looks for dry land in a new world.
    moves_to_land: u32,
}

fn spawn(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut layouts: ResMut<Assets<TextureAtlasLayout>>,
) {
    let grid = TextureAtlasLayout::from_grid(UVec2::splat(24), 4, 4, None, None);
    commands.spawn((
        Walker::default(),
        ShiftingOrigin::default(),
        Sprite::from_atlas_image(assets.load("walker.png"), layouts.add(grid).into()),
        bevy::sprite::Anchor(Vec2::new(0.0, -0.25)),
        Transform::from_xyz(16.5 * CELL, 16.5 * CELL, 10.0),
    ));
}

pub fn walk(
    walker: Single<(&mut Walker, &mut Transform, &mut Sprite)>,
    tiles: WfcTileReader,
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
    let is_in_air = tiles
        .tile_at(transform.translation)
        .is_some_and(|tile| tile.has_tag("air"));
    let fall = if is_in_air && heading.y <= 0.0 && !walker.is_flying {
        FALL
    } else {
        0.0
    };
    let way = (heading.normalize_or_zero() * pace - Vec2::Y * fall)
        * CELLS_PER_SECOND
        * CELL
        * time.delta_secs();
    walker.is_flying ^= keys.just_pressed(KeyF);
    sprite
        .color
        .set_alpha(if walker.is_flying { 0.6 } else { 1.0 });
    // Short strides cannot leap a stream, and one axis at a time slides along its bank.
    let strides = (way.length() / (CELL / 4.0)).ceil();
    for axis in [Vec2::X, Vec2::Y].repeat(strides as usize) {
        let here = transform.translation;
        let there = transform.translation + (way * axis / strides).extend(0.0);
        if walker.is_flying || is_blocked(&tiles, here) || !is_blocked(&tiles, there) {
            transform.translation = there;
        }
    }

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

/// A map's layer lies at the z of its number. Those that are named as being overhead cover the walker.
fn step_behind_roofs(
    accepted: On<TilesetAccepted>,
    lands: Query<&Land>,
    mut walker: Single<&mut Transform, With<Walker>>,
) {
    let is_overhead = |name: &str| {
        ["above", "roof", "fringe", "foreground"]
            .iter()
            .any(|word| name.to_lowercase().contains(word))
    };
    let lowest = lands
        .get(accepted.entity)
        .ok()
        .and_then(|land| land.proof().layers().position(is_overhead));
    walker.translation.z = lowest
        .filter(|&layer| layer > 0)
        .map_or(MARKS + 1.0, |layer| layer as f32 - 0.25);
}

fn go_ashore(walker: Single<(&mut Walker, &mut Transform)>, tiles: WfcTileReader) {
    let (mut walker, mut transform) = walker.into_inner();
    let place = tiles.land().zip(tiles.cell_at(transform.translation));
    let Some((land, here)) = place.filter(|_| walker.moves_to_land > 0) else {
        return;
    };
    let inside = within_bounds(land, here);
    if let Some(position) = tiles.position_of(inside).filter(|_| inside != here) {
        transform.translation = position.with_z(transform.translation.z);
        return;
    }
    let row = |y| (-LOOKOUT..=LOOKOUT).map(move |x| (x, y));
    let mut around = Vec::from_iter((-LOOKOUT..=LOOKOUT).flat_map(row));
    around.sort_by_key(|(x, y)| x * x + y * y);
    let mut goal = CellPos::new(here.x + 2 * LOOKOUT, here.y);
    for cell in around
        .into_iter()
        .map(|(x, y)| within_bounds(land, CellPos::new(here.x + x, here.y + y)))
    {
        let Some(tile) = land.tile(cell) else { return };
        // A set that has no tags for the demo may still call its water so.
        let name = land.wish(cell).unwrap_or(tile.name()).to_lowercase();
        if !stops_walker(tile) && !name.contains("water") {
            (goal, walker.moves_to_land) = (cell, 1);
            break;
        }
    }
    walker.moves_to_land -= 1;
    if let Some(position) = tiles.position_of(goal).filter(|_| goal != here) {
        transform.translation = position.with_z(transform.translation.z);
    }
}

/// The nearest cell that the world has.
fn within_bounds(land: &Land, cell: CellPos) -> CellPos {
    let clamp = |along: i64, size: Option<u32>| {
        size.map_or(along, |size| along.clamp(0, i64::from(size) - 1))
    };
    let (width, height) = land.proof().bounds();
    CellPos {
        x: clamp(cell.x, width),
        y: clamp(cell.y, height),
        ..cell
    }
}

fn is_blocked(tiles: &WfcTileReader, position: Vec3) -> bool {
    let Some((land, cell)) = tiles.land().zip(tiles.cell_at(position)) else {
        return false;
    };
    let from_middle = tiles
        .position_of(cell)
        .map_or(Vec2::ZERO, |middle| (position - middle).xy() / CELL);
    within_bounds(land, cell) != cell
        || land
            .tile(cell)
            .is_some_and(|tile| stops_walker(tile) || is_in_wall(tile, from_middle))
}

/// The property `walls` has three rows of three letters, north first, with `#` for a wall. The outer ones are thin.
fn is_in_wall(tile: PlacedTile, from_middle: Vec2) -> bool {
    let Some(Property::Text(walls)) = tile.property("walls") else {
        return false;
    };
    let unmirrored = if tile.pose().is_mirrored() {
        from_middle * Vec2::new(-1.0, 1.0)
    } else {
        from_middle
    };
    let as_drawn = (0..tile.pose().turns()).fold(unmirrored, |point, _| -point.perp());
    let third = |along: f32| usize::from(along > -0.25) + usize::from(along > 0.25);
    walls
        .split(' ')
        .nth(third(-as_drawn.y))
        .and_then(|row| row.chars().nth(third(as_drawn.x)))
        == Some('#')
}

/// A bridge has both tags, and carries the walker. A map's tile says so with the property `collides`.
fn stops_walker(tile: PlacedTile) -> bool {
    tile.has_tag("solid")
        || tile.has_tag("water") && !tile.has_tag("path")
        || tile
            .layers()
            .any(|own| own.property("collides") == Some(&Property::Bool(true)))
}

fn jump(mut tiles: WfcTiles, walker: Single<(&mut Transform, &mut Walker)>) {
    let (mut walker, mut state) = walker.into_inner();
    state.moves_to_land = MOST_MOVES;
    let is_far = (tiles.cell_at(walker.translation)).is_some_and(|cell| cell.x > FAR_AWAY.x / 2);
    let goal = if is_far { HOME } else { FAR_AWAY };
    let goal = tiles.land().map_or(goal, |land| within_bounds(land, goal));
    tiles.set_origin(goal);
    if let Some(position) = tiles.position_of(goal) {
        walker.translation = position.with_z(walker.translation.z);
    }
}
