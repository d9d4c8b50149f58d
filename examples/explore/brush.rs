//! Painting tiles with the mouse.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{MARKS, cell_extent, cell_mark};

const GLOW_SECONDS: f32 = 0.7;

pub fn plugin(app: &mut App) {
    app.init_resource::<Brush>()
        .add_observer(keep_valid)
        .add_observer(spawn_cursor)
        .add_systems(Update, ((choose, point.pipe(paint)).chain(), fade));
}

#[derive(Resource, Default)]
pub struct Brush {
    pub tile: String,
    /// What came of the last stroke.
    pub outcome: String,
}

#[derive(Component)]
struct Cursor;

/// Lights up a cell that an edit changed.
#[derive(Component)]
struct Glow(f32);

fn spawn_cursor(
    accepted: On<TilesetAccepted>,
    lands: Query<&Land>,
    old: Query<Entity, With<Cursor>>,
    mut commands: Commands,
) {
    for cursor in &old {
        commands.entity(cursor).despawn();
    }
    if let Ok(land) = lands.get(accepted.entity) {
        commands.spawn((
            Cursor,
            Transform::default(),
            Visibility::Hidden,
            children![cell_mark(land, Color::WHITE.with_alpha(0.25))],
        ));
    }
}

/// Where the parent of a cell's mark goes.
fn over(position: Vec3, size: Vec2) -> Transform {
    Transform::from_translation(position.with_z(MARKS)).with_scale(size.extend(1.0))
}

/// A new tileset may lack the brush's tile. Water shows best what an edit does.
fn keep_valid(accepted: On<TilesetAccepted>, lands: Query<&Land>, mut brush: ResMut<Brush>) {
    let tiles = lands
        .get(accepted.entity)
        .map_or(&[][..], |land| land.proof().tiles());
    let choice = (tiles.iter().find(|tile| tile.name() == brush.tile))
        .or(tiles.iter().find(|tile| tile.has_tag("water")))
        .or(tiles.first());
    brush.tile = choice.map_or("", |tile| tile.name()).into();
    brush.outcome.clear();
}

fn choose(land: Single<&Land>, keys: Res<ButtonInput<KeyCode>>, mut brush: ResMut<Brush>) {
    let step = isize::from(keys.just_pressed(KeyCode::KeyX))
        - isize::from(keys.just_pressed(KeyCode::KeyZ));
    let tiles = land.proof().tiles();
    if step != 0
        && let Some(now) = tiles.iter().position(|tile| tile.name() == brush.tile)
    {
        let next = (now as isize + step).rem_euclid(tiles.len() as isize);
        brush.tile = tiles[next as usize].name().into();
        brush.outcome.clear();
    }
}

/// Marks the cell under the mouse, and passes it on.
fn point(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    cursor: Single<(&mut Transform, &mut Visibility), With<Cursor>>,
    tiles: WfcTileReader,
) -> Option<CellPos> {
    let (mut transform, mut visibility) = cursor.into_inner();
    *visibility = Visibility::Hidden;
    let pointed = camera
        .0
        .viewport_to_world_2d(camera.1, window.cursor_position()?)
        .ok()?;
    let cell = tiles.cell_at(pointed.extend(0.0))?;
    *transform = over(tiles.position_of(cell)?, cell_extent(tiles.land()?));
    *visibility = Visibility::Inherited;
    Some(cell)
}

fn paint(
    In(pointed): In<Option<CellPos>>,
    buttons: Res<ButtonInput<MouseButton>>,
    mut tiles: WfcTiles,
    mut brush: ResMut<Brush>,
    mut last: Local<Option<CellPos>>,
    mut commands: Commands,
) {
    let is_down = |button| buttons.pressed(button) || buttons.just_pressed(button);
    if let Some(tile) = pointed
        .filter(|_| is_down(MouseButton::Right))
        .and_then(|cell| tiles.tile(cell))
    {
        brush.tile = tile.name().into();
        brush.outcome.clear();
    }
    let stroke = pointed.filter(|_| is_down(MouseButton::Left));
    let is_new = std::mem::replace(&mut *last, stroke) != stroke;
    let shape = tiles
        .land()
        .map(|land| (cell_extent(land), cell_mark(land, Color::NONE)));
    let Some((cell, (size, mark))) = stroke.filter(|_| is_new).zip(shape) else {
        return;
    };
    // A stroke may reshape what it has just painted, as when a stream turns a corner.
    let options = EditOptions::default().with_overwrite_edits(true);
    brush.outcome = match tiles.edit(&Stamp::new().with_tile(cell, &brush.tile, None), options) {
        Ok(edit) => {
            for position in edit
                .changed()
                .iter()
                .filter_map(|&cell| tiles.position_of(cell))
            {
                commands.spawn((
                    over(position, size),
                    Visibility::default(),
                    children![(Glow(GLOW_SECONDS), mark.clone())],
                ));
            }
            format!("(cells changed: {})", edit.changed().len())
        }
        Err(reason) => format!("({reason})"),
    };
}

fn fade(
    mut glows: Query<(&ChildOf, &mut Glow, &mut Sprite)>,
    time: Res<Time>,
    mut commands: Commands,
) {
    for (place, mut glow, mut sprite) in &mut glows {
        glow.0 -= time.delta_secs();
        sprite.color = Color::srgba(1.0, 0.9, 0.45, 0.5 * glow.0.max(0.0) / GLOW_SECONDS);
        if glow.0 <= 0.0 {
            commands.entity(place.parent()).despawn();
        }
    }
}
