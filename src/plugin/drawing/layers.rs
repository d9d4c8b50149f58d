//! Puts a world's tilemaps on its `RenderLayers`, which Bevy does not hand down to children.

use bevy::{camera::visibility::RenderLayers, prelude::*};

use super::{Streaming, meshes, pool};

/// On a world: the layers that its maps have been given.
#[derive(Component)]
pub(super) struct Applied(RenderLayers);

type Layered = (
    Entity,
    &'static Streaming,
    Option<&'static RenderLayers>,
    Option<&'static Applied>,
);

pub(super) fn follow(worlds: Query<Layered>, mut commands: Commands) {
    for (world, streaming, layers, applied) in &worlds {
        if layers == applied.map(|applied| &applied.0) {
            continue;
        }
        match layers {
            Some(layers) => commands.entity(world).try_insert(Applied(layers.clone())),
            None => commands.entity(world).try_remove::<Applied>(),
        };
        for chunk in streaming.chunks() {
            commands.queue(move |ecs: &mut World| {
                for map in Vec::from_iter(
                    pool::maps_of(ecs, chunk)
                        .map(|(map, _)| map)
                        .chain(meshes::meshes_of(ecs, chunk)),
                ) {
                    apply(ecs, world, map);
                }
            });
        }
    }
}

/// Gives a map the layers of its world.
pub(super) fn apply(ecs: &mut World, world: Entity, map: Entity) {
    let layers = ecs.get::<RenderLayers>(world).cloned();
    if let Ok(mut map) = ecs.get_entity_mut(map) {
        match layers {
            Some(layers) => map.insert(layers),
            None => map.remove::<RenderLayers>(),
        };
    }
}
