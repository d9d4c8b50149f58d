//! Keeps on each chunk the shapes of all that is solid in it, for a physics engine.

use bevy::prelude::*;

use super::{
    TilesetAccepted, WfcChunk,
    streaming::{LandChanged, Streaming},
};
use crate::{Land, Shape};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(|added: On<Add, WfcChunk>, commands: Commands| {
        queue(commands, [added.entity])
    })
    .add_observer(|changed: On<LandChanged>, commands: Commands| {
        queue(commands, [changed.event_target()])
    })
    .add_observer(
        |accepted: On<TilesetAccepted>, worlds: Query<&Streaming>, commands: Commands| {
            queue(
                commands,
                worlds
                    .get(accepted.entity)
                    .into_iter()
                    .flat_map(Streaming::chunks),
            );
        },
    )
    .add_observer(
        |added: On<Add, KeepSolidShapes>, worlds: Query<&Streaming>, commands: Commands| {
            queue(
                commands,
                worlds
                    .get(added.entity)
                    .into_iter()
                    .flat_map(Streaming::chunks),
            );
        },
    );
}

/// On a [`WfcWorld`](crate::WfcWorld): gives each of its chunks [`SolidShapes`].
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct KeepSolidShapes;

/// On a chunk: its [`Land::solid_shapes`], in pixels from the chunk's entity. They move with that, so
/// an origin shift leaves them right.
///
/// It is inserted anew whenever they change, so one observer of `Insert` can make colliders of them.
#[derive(Component, Clone, Debug, PartialEq, Deref)]
#[component(immutable)]
pub struct SolidShapes(Vec<Shape>);

fn queue(mut commands: Commands, chunks: impl IntoIterator<Item = Entity>) {
    for chunk in chunks {
        commands.queue(move |ecs: &mut World| {
            follow_land(ecs, chunk);
        });
    }
}

fn follow_land(ecs: &mut World, chunk: Entity) -> Option<()> {
    let world = ecs.get::<WfcChunk>(chunk)?.world();
    ecs.get::<KeepSolidShapes>(world)?;
    let shapes = SolidShapes(ecs.get::<Land>(world)?.solid_shapes(*ecs.get(chunk)?)?);
    if ecs.get(chunk) != Some(&shapes) {
        ecs.entity_mut(chunk).insert(shapes);
    }
    Some(())
}
