//! The entities that show a chunk's models, which are kept for the next chunk.

use std::collections::VecDeque;

use bevy::{camera::visibility::RenderLayers, prelude::*};

use crate::WfcChunk;

/// Changing so many parts where they are costs about as much as adding one.
const CHANGES_PER_PART: usize = 8;
/// A retired holder that no chunk has taken by then gives up its parts.
pub(super) const FRAMES_RETIRED: u64 = 120;
const MOST_SPARES: usize = 1 << 14;

/// Marks an entity that shows one surface.
#[derive(Component)]
pub(super) struct Part;

/// Marks the child of a chunk that has its parts, so that they can all leave it in one step.
#[derive(Component)]
#[require(Transform, Visibility)]
pub(super) struct Holder;

/// What a part shows, and where.
pub(super) type Shown = (Mesh3d, MeshMaterial3d<StandardMaterial>, Transform);

#[derive(Resource, Default)]
pub(super) struct Pool {
    /// Hidden holders from chunks that are gone, each with the frame in which that was.
    retired: VecDeque<(Entity, u64)>,
    frame: u64,
    spares: Vec<Entity>,
}

fn holder_of(ecs: &World, chunk: Entity) -> Option<Entity> {
    ecs.get::<Children>(chunk)?
        .iter()
        .find(|&child| ecs.get::<Holder>(child).is_some())
}

pub(super) fn parts_of(ecs: &World, chunk: Entity) -> Vec<Entity> {
    holder_of(ecs, chunk).map_or_else(Vec::new, |holder| parts_in(ecs, holder).collect())
}

fn parts_in(ecs: &World, holder: Entity) -> impl Iterator<Item = Entity> {
    let children = ecs.get::<Children>(holder).into_iter().flatten().copied();
    children.filter(|&child| ecs.get::<Part>(child).is_some())
}

pub(super) fn add_parts(ecs: &mut World, chunk: Entity, all: Vec<Shown>) -> Option<()> {
    let layers = layers_of(ecs, chunk)?;
    let holder = holder_of(ecs, chunk).unwrap_or_else(|| ecs.spawn((Holder, ChildOf(chunk))).id());

    for shown in all {
        let spare = ecs.resource_mut::<Pool>().spares.pop();
        let bundle = (
            shown,
            layers.clone(),
            Visibility::Inherited,
            ChildOf(holder),
        );
        match spare.and_then(|spare| ecs.get_entity_mut(spare).ok()) {
            Some(mut spare) => {
                spare.insert(bundle);
            }
            None => {
                ecs.spawn((Part, bundle));
            }
        }
    }
    Some(())
}

/// A row of chunks goes in one frame, and has too many parts to release them in that.
pub(super) fn retire(ecs: &mut World, chunk: Entity) {
    if let Some(holder) = holder_of(ecs, chunk) {
        ecs.entity_mut(holder)
            .remove::<ChildOf>()
            .insert(Visibility::Hidden);
        let pool = ecs.resource_mut::<Pool>().into_inner();
        pool.retired.push_back((holder, pool.frame));
    }
}

/// Gives a new chunk a retired holder, whose parts then show as much as they can of what the chunk lacks. Gives what that cost,
/// or `None` if it does nothing.
pub(super) fn take_over(ecs: &mut World, chunk: Entity, lacking: &mut Vec<Shown>) -> Option<usize> {
    if holder_of(ecs, chunk).is_some() {
        return None;
    }
    let (holder, _) = ecs.resource_mut::<Pool>().retired.pop_front()?;
    let layers = layers_of(ecs, chunk)?;
    ecs.get_entity_mut(holder)
        .ok()?
        .insert((ChildOf(chunk), Visibility::Inherited));
    let mut parts = Vec::from_iter(parts_in(ecs, holder));
    let surplus = parts.split_off(parts.len().min(lacking.len()));
    let mut query = ecs.query::<(
        &mut Mesh3d,
        &mut MeshMaterial3d<StandardMaterial>,
        &mut Transform,
        &mut RenderLayers,
    )>();
    let mut all = query.query_mut(ecs);
    for &part in &parts {
        if let Ok((mut mesh, mut material, mut place, mut own_layers)) = all.get_mut(part) {
            (*mesh, *material, *place) = lacking.pop()?;
            own_layers.set_if_neq(layers.clone());
        }
    }
    let cost = parts.len() / CHANGES_PER_PART + surplus.len();
    release(ecs, surplus);
    Some(cost)
}

/// Once a frame, releases at most so many parts of the holders that have been retired for long.
pub(super) fn release_retired(ecs: &mut World, mut most: usize) {
    ecs.resource_mut::<Pool>().frame += 1;
    while let Pool { retired, frame, .. } = ecs.resource::<Pool>()
        && let Some(&(holder, since)) = retired.front()
        && frame - since > FRAMES_RETIRED
    {
        let mut parts = Vec::from_iter(parts_in(ecs, holder));
        let last = parts.split_off(parts.len().saturating_sub(most));
        most -= last.len();
        release(ecs, last);
        if !parts.is_empty() {
            return;
        }
        ecs.try_despawn(holder).ok();
        ecs.resource_mut::<Pool>().retired.pop_front();
    }
}

fn layers_of(ecs: &World, chunk: Entity) -> Option<RenderLayers> {
    Some(
        ecs.get(ecs.get::<WfcChunk>(chunk)?.world())
            .cloned()
            .unwrap_or_default(),
    )
}

/// A spare holds no mesh, so that those of voxels and of an old kit are freed.
pub(super) fn release(ecs: &mut World, parts: Vec<Entity>) {
    for part in parts.into_iter().rev() {
        let spares = &mut ecs.resource_mut::<Pool>().into_inner().spares;
        if spares.len() == MOST_SPARES {
            ecs.despawn(part);
            continue;
        }
        spares.push(part);
        ecs.entity_mut(part).remove::<ChildOf>().insert((
            Visibility::Hidden,
            Mesh3d::default(),
            MeshMaterial3d::<StandardMaterial>::default(),
        ));
    }
}
