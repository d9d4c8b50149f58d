//! Chests, which stay open.

use bevy::prelude::*;
use bevy_wfc_chunk::{Property, prelude::*};

use crate::{CELL, Caption, player::Action};

/// Its number in `village.png`.
const OPEN_CHEST: f32 = 8.0;

pub fn plugin(app: &mut App) {
    app.add_observer(open).add_systems(Update, show_open);
}

fn open(
    action: On<Action>,
    objects: Query<(&WfcObject, &GlobalTransform)>,
    mut tiles: WfcTiles,
    mut caption: Single<&mut Text, With<Caption>>,
) -> Result {
    for (object, transform) in &objects {
        if object.class() == "Chest"
            && object.value().is_none()
            && action.reaches(transform.translation())
        {
            tiles.set_object_value(object.id(), Property::Bool(true))?;
            if let Some(Property::Int(coins)) = object.properties().get("coins") {
                caption.0 = format!("The chest has {coins} coins.");
            }
        }
    }
    Ok(())
}

/// An object changes when it is spawned, and when its value does.
fn show_open(
    objects: Query<(Entity, &WfcObject), Changed<WfcObject>>,
    assets: Res<AssetServer>,
    mut commands: Commands,
) {
    for (entity, object) in &objects {
        if object.class() == "Chest" && object.value().is_some() {
            commands.entity(entity).despawn_children().insert(Sprite {
                rect: Some(Rect::new(
                    OPEN_CHEST * CELL,
                    0.0,
                    (OPEN_CHEST + 1.0) * CELL,
                    CELL,
                )),
                ..Sprite::from_image(assets.load("village.png"))
            });
        }
    }
}
