//! Sheep, which find their way to the player.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;
use pathfinding::prelude::astar;

use crate::{CELL, player::Player};

const PIXELS_PER_SECOND: f32 = 3.0 * CELL;
/// A sheep notices the player from so many cells, and loses the trail at so many.
const SIGHT: u64 = 5;
const TRAIL: u64 = 24;
/// It stays so many steps away.
const SHYNESS: usize = 2;

pub fn plugin(app: &mut App) {
    app.add_observer(make_sheep).add_systems(Update, follow);
}

#[derive(Component, Default)]
struct Sheep {
    is_following: bool,
    /// The cell that it is walking to.
    next: Option<CellPos>,
}

fn make_sheep(added: On<Add, WfcObject>, objects: Query<&WfcObject>, mut commands: Commands) {
    if objects
        .get(added.entity)
        .is_ok_and(|object| object.class() == "Sheep")
    {
        commands.entity(added.entity).insert(Sheep::default());
    }
}

fn follow(
    mut flock: Query<(
        Entity,
        &WfcObject,
        &mut Sheep,
        &mut Transform,
        &GlobalTransform,
    )>,
    player: Single<&GlobalTransform, With<Player>>,
    tiles: WfcTileReader,
    time: Res<Time>,
    mut commands: Commands,
) {
    let Some((land, goal)) = tiles.land().zip(tiles.cell_at(player.translation())) else {
        return;
    };
    for (entity, object, mut sheep, mut transform, global) in &mut flock {
        let Some(here) = tiles.cell_at(global.translation()) else {
            continue;
        };
        if !sheep.is_following && steps(here, goal) <= SIGHT {
            // As a child of its chunk, it would vanish with the meadow that it came from.
            commands.entity(entity).set_parent_in_place(object.world());
            sheep.is_following = true;
        } else if let Some(target) = sheep.next.and_then(|next| tiles.position_of(next)) {
            let left = (target - global.translation()).with_z(0.0);
            let step = left.clamp_length_max(PIXELS_PER_SECOND * time.delta_secs());
            transform.translation += step;
            if step.x.abs() > 0.1 {
                transform.scale.x = step.x.signum();
            }
            sheep.next.take_if(|_| step == left);
        } else if sheep.is_following {
            sheep.next = way(land, here, goal)
                .filter(|way| way.len() > SHYNESS + 1)
                .map(|way| way[1]);
        }
    }
}

fn steps(from: CellPos, to: CellPos) -> u64 {
    from.x.abs_diff(to.x) + from.y.abs_diff(to.y)
}

/// The world is endless, so the search must be kept near its goal.
fn way(land: &Land, from: CellPos, goal: CellPos) -> Option<Vec<CellPos>> {
    let is_free = |&cell: &CellPos| {
        steps(cell, goal) <= TRAIL && (cell == goal || land.is_solid(cell) == Some(false))
    };
    let onward = |cell: &CellPos| {
        Side::COMPASS
            .map(|side| cell.neighbor(side))
            .into_iter()
            .filter(is_free)
            .map(|next| (next, 1))
    };
    let (way, _) = astar(
        &from,
        onward,
        |&cell| steps(cell, goal),
        |&cell| cell == goal,
    )?;
    Some(way)
}
