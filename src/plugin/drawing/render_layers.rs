//! Hands a world's `RenderLayers` down to what draws it, since Bevy does not do so for children.

use bevy::{camera::visibility::RenderLayers, prelude::*};

/// Gives an entity the render layers of `world`, or takes its own away if the world has none.
pub(super) fn inherit(ecs: &mut World, world: Entity, entity: Entity) {
    let layers = ecs.get::<RenderLayers>(world).cloned();
    if let Ok(mut entity) = ecs.get_entity_mut(entity) {
        match layers {
            Some(layers) => entity.insert(layers),
            None => entity.remove::<RenderLayers>(),
        };
    }
}
