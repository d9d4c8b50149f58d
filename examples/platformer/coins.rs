//! Coins, which are objects of the map and stay taken.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{CELL, Score, player::Player};

pub fn plugin(app: &mut App) {
    app.add_systems(Update, collect);
}

fn collect(
    player: Single<&Transform, With<Player>>,
    objects: Query<(&WfcObject, &GlobalTransform)>,
    mut tiles: WfcTiles,
    mut score: ResMut<Score>,
) {
    let middle = player.translation.xy() + Vec2::Y * 0.4 * CELL;
    for (object, transform) in &objects {
        let is_near = middle.distance(transform.translation().xy()) < 0.7 * CELL;
        // The entity of a coin that is taken stays for a frame, in which it cannot be taken again.
        if object.class() == "Coin" && is_near && tiles.remove_object(object.id()).is_ok() {
            score.coins += 1;
        }
    }
}
