//! An object pool of the entities that show the surfaces of models.
//!
//! A chunk's instances are the children of one *holder*, which is a child of the chunk. The pool
//! has two stages:
//!
//! 1. When a chunk goes, its holder is *retired* whole: hidden, with its instances in place. A new
//!    chunk takes over a retired holder, and changes what the instances show. That is the cheap
//!    case, and the usual one while a player walks.
//! 2. A holder that no chunk takes is broken up, a few instances a frame. They become *spares*,
//!    which have no parent and no mesh.

use std::collections::VecDeque;

use bevy::{camera::visibility::RenderLayers, prelude::*};

use crate::plugin::drawing::DrawnChunk;

/// Changing so many instances where they are costs about as much as adding one.
const CHANGES_PER_INSTANCE: usize = 8;
/// How long a retired holder waits for a chunk before it is broken up.
pub(super) const FRAMES_RETIRED: u64 = 120;
const MAX_SPARES: usize = 1 << 14;

/// Marks an entity that shows one surface of one model.
#[derive(Component)]
pub(super) struct ModelInstance;

/// Marks the parent of a chunk's instances, with which they can all leave the chunk in one step.
#[derive(Component)]
#[require(Transform, Visibility)]
pub(super) struct InstanceHolder;

/// What an instance shows, and where in its chunk.
#[derive(Bundle, Default)]
pub(super) struct InstanceLook {
    pub mesh: Mesh3d,
    pub material: MeshMaterial3d<StandardMaterial>,
    pub transform: Transform,
}

#[derive(Resource, Default)]
pub(super) struct InstancePool {
    /// The retired holders, the oldest first, each with the frame in which it was retired.
    retired: VecDeque<(Entity, u64)>,
    /// How often [`release_retired`] has run.
    frame: u64,
    spares: Vec<Entity>,
}

fn holder_of(ecs: &World, chunk: DrawnChunk) -> Option<Entity> {
    ecs.get::<Children>(chunk.entity)?
        .iter()
        .find(|&child| ecs.get::<InstanceHolder>(child).is_some())
}

fn of_holder(ecs: &World, holder: Entity) -> Vec<Entity> {
    let children = ecs.get::<Children>(holder).into_iter().flatten().copied();
    children
        .filter(|&child| ecs.get::<ModelInstance>(child).is_some())
        .collect()
}

pub(super) fn of_chunk(ecs: &World, chunk: DrawnChunk) -> Vec<Entity> {
    holder_of(ecs, chunk).map_or_else(Vec::new, |holder| of_holder(ecs, holder))
}

/// The render layers for a chunk's instances. An instance always has the component, so that it can
/// move to another world without changing its archetype.
fn render_layers_of(ecs: &World, chunk: DrawnChunk) -> RenderLayers {
    ecs.get(chunk.world).cloned().unwrap_or_default()
}

pub(super) fn set_render_layers(ecs: &mut World, chunk: DrawnChunk) {
    let layers = render_layers_of(ecs, chunk);
    for instance in of_chunk(ecs, chunk) {
        if let Some(mut instance_layers) = ecs.get_mut::<RenderLayers>(instance) {
            instance_layers.set_if_neq(layers.clone());
        }
    }
}

/// Gives a chunk one more instance for each look: a spare if there is one, or else a new entity.
pub(super) fn add(ecs: &mut World, chunk: DrawnChunk, looks: Vec<InstanceLook>) {
    let layers = render_layers_of(ecs, chunk);
    let holder = holder_of(ecs, chunk)
        .unwrap_or_else(|| ecs.spawn((InstanceHolder, ChildOf(chunk.entity))).id());
    for look in looks {
        let bundle = (look, layers.clone(), Visibility::Inherited, ChildOf(holder));
        let spare = ecs.resource_mut::<InstancePool>().spares.pop();
        if let Some(spare) = spare
            && let Ok(mut spare) = ecs.get_entity_mut(spare)
        {
            spare.insert(bundle);
        } else {
            ecs.spawn((ModelInstance, bundle));
        }
    }
}

/// Takes the holder from a chunk. A whole row of chunks goes in one frame, and has too many
/// instances to release them one by one in that frame.
pub(super) fn retire(ecs: &mut World, chunk: DrawnChunk) {
    if let Some(holder) = holder_of(ecs, chunk) {
        ecs.entity_mut(holder)
            .remove::<ChildOf>()
            .insert(Visibility::Hidden);
        let pool = ecs.resource_mut::<InstancePool>().into_inner();
        pool.retired.push_back((holder, pool.frame));
    }
}

/// Gives a new chunk a retired holder. Each of the holder's instances takes one look out of
/// `lacking`, and any that are left over are released. Returns the cost in instances, or `None` if
/// the chunk has a holder already or no holder is retired.
pub(super) fn take_over_retired(
    ecs: &mut World,
    chunk: DrawnChunk,
    lacking: &mut Vec<InstanceLook>,
) -> Option<usize> {
    if holder_of(ecs, chunk).is_some() {
        return None;
    }
    let (holder, _) = ecs.resource_mut::<InstancePool>().retired.pop_front()?;
    ecs.get_entity_mut(holder)
        .ok()?
        .insert((ChildOf(chunk.entity), Visibility::Inherited));
    let layers = render_layers_of(ecs, chunk);
    let mut reused = of_holder(ecs, holder);
    let surplus = reused.split_off(reused.len().min(lacking.len()));

    let mut query = ecs.query::<(
        &mut Mesh3d,
        &mut MeshMaterial3d<StandardMaterial>,
        &mut Transform,
        &mut RenderLayers,
    )>();
    let mut instances = query.query_mut(ecs);
    for &instance in &reused {
        if let Ok((mut mesh, mut material, mut transform, mut instance_layers)) =
            instances.get_mut(instance)
            && let Some(look) = lacking.pop()
        {
            *mesh = look.mesh;
            *material = look.material;
            *transform = look.transform;
            instance_layers.set_if_neq(layers.clone());
        }
    }
    let cost = reused.len() / CHANGES_PER_INSTANCE + surplus.len();
    release(ecs, surplus);
    Some(cost)
}

/// Releases at most `budget` instances of the holders that have been retired for long, and despawns
/// the holders that are then empty. It must be called once a frame.
pub(super) fn release_retired(ecs: &mut World, mut budget: usize) {
    ecs.resource_mut::<InstancePool>().frame += 1;
    while let Some(holder) = ecs.resource::<InstancePool>().overdue_holder() {
        let mut remaining = of_holder(ecs, holder);
        let released_now = remaining.split_off(remaining.len().saturating_sub(budget));
        budget -= released_now.len();
        release(ecs, released_now);
        if !remaining.is_empty() {
            return;
        }
        ecs.try_despawn(holder).ok();
        ecs.resource_mut::<InstancePool>().retired.pop_front();
    }
}

impl InstancePool {
    /// The oldest retired holder, if it has waited long enough for a chunk.
    fn overdue_holder(&self) -> Option<Entity> {
        let &(holder, since) = self.retired.front()?;
        (self.frame - since > FRAMES_RETIRED).then_some(holder)
    }
}

/// Makes instances spares, or despawns them if there are enough. A spare holds no mesh, so that the
/// meshes of voxels and of an old kit are freed.
pub(super) fn release(ecs: &mut World, instances: Vec<Entity>) {
    // From the last, because a parent finds its last child soonest.
    for instance in instances.into_iter().rev() {
        let spares = &mut ecs.resource_mut::<InstancePool>().into_inner().spares;
        if spares.len() == MAX_SPARES {
            ecs.despawn(instance);
            continue;
        }
        spares.push(instance);
        ecs.entity_mut(instance).remove::<ChildOf>().insert((
            Visibility::Hidden,
            Mesh3d::default(),
            MeshMaterial3d::<StandardMaterial>::default(),
        ));
    }
}
