//! Gives each object of a spawned chunk an entity.
//!
//! The work runs in commands, and a game's observers run in between. They may despawn anything, so a
//! missing entity is never an error.

use std::collections::{BTreeMap, HashMap};

use bevy::prelude::*;

use super::{
    TilesetAccepted, WfcChunk,
    placement::Placement,
    streaming::{LandChanged, Streaming, Unloading},
};
use crate::{ChunkPos, Land, ObjectId, PlacedObject, Property, Shape};

pub(super) fn plugin(app: &mut App) {
    app.add_observer(on_spawned)
        .add_observer(on_changed)
        .add_observer(on_accepted)
        .add_observer(on_unloading)
        .add_observer(on_world_ended);
}

/// An object of a painted map or a prop of a pack: a child of its chunk, placed at the object's middle. Its picture or model, if
/// it has one, is a child of its own.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_wfc_chunk::prelude::*;
/// # #[derive(Component)] struct Chest { is_open: bool }
/// fn make_chests(added: On<Add, WfcObject>, objects: Query<&WfcObject>, mut commands: Commands) {
///     if let Ok(object) = objects.get(added.entity)
///         && object.class() == "Chest"
///     {
///         commands.entity(added.entity).insert(Chest { is_open: object.value().is_some() });
///     }
/// }
/// # App::new().add_observer(make_chests);
/// ```
///
/// To take over one that walks away, give it another parent or none. For as long as that entity
/// lives, its chunk spawns no other for it. An entity that a game despawns comes back with its chunk,
/// unless the game has called [`Land::remove_object`].
#[derive(Component, Clone, Debug, PartialEq)]
#[component(immutable)]
pub struct WfcObject {
    #[entities]
    world: Entity,
    id: ObjectId,
    name: String,
    class: String,
    layer: String,
    properties: BTreeMap<String, Property>,
    value: Option<Property>,
    shape: Shape,
}

impl WfcObject {
    fn new(world: Entity, object: &PlacedObject) -> Self {
        Self {
            world,
            id: object.id(),
            name: object.name().into(),
            class: object.class().into(),
            layer: object.layer().into(),
            properties: object.properties(),
            value: object.value().cloned(),
            shape: object.shape(),
        }
    }

    /// The [`WfcWorld`](crate::WfcWorld) that it is from.
    pub fn world(&self) -> Entity {
        self.world
    }

    /// See [`PlacedObject::id`].
    pub fn id(&self) -> ObjectId {
        self.id
    }

    /// See [`PlacedObject::name`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// See [`PlacedObject::class`].
    pub fn class(&self) -> &str {
        &self.class
    }

    /// The name of its layer.
    pub fn layer(&self) -> &str {
        &self.layer
    }

    /// See [`PlacedObject::properties`].
    pub fn properties(&self) -> &BTreeMap<String, Property> {
        &self.properties
    }

    /// The value that the game [keeps on it](Land::set_object_value). It follows a change by the next
    /// frame, while the object's chunk is spawned.
    pub fn value(&self) -> Option<&Property> {
        self.value.as_ref()
    }

    /// Its outline, in pixels from the entity.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }
}

/// On a world: the entities of its objects, by the chunk that each is from. One that the game has
/// despawned stays listed until its chunk goes, so that it does not come back at once.
#[derive(Component, Default)]
pub(super) struct ObjectEntities(HashMap<ChunkPos, BTreeMap<ObjectId, Entity>>);

impl ObjectEntities {
    pub fn all(&self) -> impl Iterator<Item = Entity> {
        self.0.values().flat_map(BTreeMap::values).copied()
    }
}

fn on_spawned(added: On<Add, WfcChunk>, mut commands: Commands) {
    let chunk = added.entity;
    commands.queue(move |ecs: &mut World| {
        forget_despawned(ecs, chunk);
        follow_land(ecs, chunk);
    });
}

fn on_changed(changed: On<LandChanged>, mut commands: Commands) {
    let chunk = changed.event_target();
    commands.queue(move |ecs: &mut World| {
        follow_land(ecs, chunk);
    });
}

fn on_accepted(accepted: On<TilesetAccepted>, worlds: Query<&Streaming>, mut commands: Commands) {
    for chunk in worlds
        .get(accepted.entity)
        .into_iter()
        .flat_map(Streaming::chunks)
    {
        commands.queue(move |ecs: &mut World| {
            follow_land(ecs, chunk);
        });
    }
}

/// Only the objects that the game has taken over outlive their chunk.
fn on_unloading(
    unloading: On<Unloading>,
    chunks: Query<(&WfcChunk, &ChunkPos)>,
    parents: Query<Option<&ChildOf>>,
    mut worlds: Query<&mut ObjectEntities>,
) {
    let chunk = unloading.event_target();
    if let Ok((of_world, at)) = chunks.get(chunk)
        && let Ok(mut entities) = worlds.get_mut(of_world.world())
        && let Some(mut own) = entities.0.remove(at)
    {
        own.retain(|_, &mut entity| {
            parents
                .get(entity)
                .is_ok_and(|parent| parent.is_none_or(|parent| parent.parent() != chunk))
        });
        entities.0.extend((!own.is_empty()).then_some((*at, own)));
    }
}

/// The ids of one land mean nothing in the next.
fn on_world_ended(removed: On<Remove, Streaming>, mut worlds: Query<&mut ObjectEntities>) {
    if let Ok(mut entities) = worlds.get_mut(removed.entity) {
        entities.0.clear();
    }
}

/// An object that was taken over may have been despawned while its chunk was away.
fn forget_despawned(ecs: &mut World, chunk: Entity) -> Option<()> {
    let world = ecs.get::<WfcChunk>(chunk)?.world();
    let at = *ecs.get::<ChunkPos>(chunk)?;
    let mut own = ecs.get_mut::<ObjectEntities>(world)?.0.remove(&at)?;
    own.retain(|_, entity| ecs.get_entity(*entity).is_ok());
    ecs.get_mut::<ObjectEntities>(world)?.0.insert(at, own);
    Some(())
}

/// Spawns, updates and despawns a chunk's objects until they are those of the land.
fn follow_land(ecs: &mut World, chunk: Entity) -> Option<()> {
    let world = ecs.get::<WfcChunk>(chunk)?.world();
    let at = *ecs.get::<ChunkPos>(chunk)?;
    let land = ecs.get::<Land>(world)?;
    if land.proof().catalog().objects.list.is_empty() {
        return None;
    }
    let axes = ecs
        .get::<Placement>(world)?
        .layout(land.proof())
        .axes(land.proof());
    let placed = |object: PlacedObject| {
        let (_, within) = object.cell().split(land.proof().chunk_size());
        let middle = UVec2::from(within).as_vec2() + object.on_map().position;
        (
            object.id(),
            (
                WfcObject::new(world, &object),
                Transform::from_translation(axes * middle.extend(0.0)),
            ),
        )
    };
    let wanted = BTreeMap::from_iter(land.objects(at)?.map(placed));

    let mut entity = ecs.get_entity_mut(world).ok()?;
    let mut entities = entity.entry::<ObjectEntities>().or_default().into_mut();
    let own = entities.0.entry(at).or_default();
    let gone = Vec::from_iter(own.extract_if(.., |id, _| !wanted.contains_key(id)));
    for (_, entity) in gone {
        ecs.try_despawn(entity).ok();
    }
    for (object, transform) in wanted.into_values() {
        let known = ecs
            .get::<ObjectEntities>(world)?
            .0
            .get(&at)?
            .get(&object.id)
            .copied();
        match known {
            Some(entity)
                if ecs
                    .get::<WfcObject>(entity)
                    .is_some_and(|old| *old != object) =>
            {
                ecs.entity_mut(entity).insert(object);
            }
            Some(_) => {}
            None => spawn(ecs, (chunk, at), object, transform)?,
        }
    }
    Some(())
}

/// `WfcObject` comes last, so that its observers find the entity in its place.
fn spawn(
    ecs: &mut World,
    (chunk, at): (Entity, ChunkPos),
    object: WfcObject,
    transform: Transform,
) -> Option<()> {
    ecs.get_entity(chunk).ok()?;
    let entity = ecs
        .spawn((transform, Visibility::default(), ChildOf(chunk)))
        .id();
    ecs.get_mut::<ObjectEntities>(object.world)?
        .0
        .get_mut(&at)?
        .insert(object.id, entity);
    ecs.get_entity_mut(entity).ok()?.insert(object);
    Some(())
}
