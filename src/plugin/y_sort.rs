//! Gives sprites and objects a z by their y, so that what is lower on the screen is in front.
//!
//! An endless world has no fixed z for a y. So drawing keeps a [`DepthScale`] on each world, with the
//! z of each line of sorted tiles that is loaded, and an entity gets a z between two of those.

use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::{WfcChunk, WfcObject, placement::Placement};

/// Sorts an entity by its y among a world's objects, its tall tiles and the layers that its `y_sort`
/// names. The plugin sets the entity's z.
///
/// Objects have it unasked. Of several worlds, any other entity is sorted in one that is drawn, and
/// always in the same.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct YSorted {
    /// How far above the entity it stands on the ground. For a sprite of 32 pixels that is drawn
    /// around its middle, that is -16. Default: 0.
    pub foot: f32,
}

impl YSorted {
    /// Sets [`foot`](Self::foot).
    pub fn with_foot(self, foot: f32) -> Self {
        Self { foot }
    }
}

/// On an object: the whole part of its z, which need not be that of its world's scale.
#[derive(Component)]
pub(super) struct OwnDepth(pub i32);

/// On a world: from y to z, both within the world's entity.
#[derive(Component)]
pub(super) struct DepthScale {
    /// The whole part of each z.
    pub depth: i32,
    /// Each a y and a z, from the back to the front. There are at least two, and some may share a y.
    pub knots: Vec<(f32, f32)>,
}

impl DepthScale {
    /// What stands on a line of tiles is in front of it.
    fn z_at(&self, y: f32) -> f32 {
        let behind = self
            .knots
            .partition_point(|&(knot, _)| knot >= y)
            .clamp(1, self.knots.len() - 1);
        let [(back_y, back_z), (front_y, front_z)] = [self.knots[behind - 1], self.knots[behind]];
        let part = ((back_y - y) / (back_y - front_y).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        // It keeps clear of both lines, whose order with it would otherwise be left to chance.
        back_z.lerp(front_z, 0.1 + 0.8 * part)
    }
}

type Sorted<'a> = (
    Entity,
    Ref<'a, YSorted>,
    Option<&'a WfcObject>,
    Option<&'a OwnDepth>,
);
type Places<'w, 's> =
    Query<'w, 's, (&'static mut Transform, Option<&'static ChildOf>), Allow<Disabled>>;

pub(super) fn sort_entities(
    worlds: Query<(Entity, Ref<DepthScale>, Ref<Placement>)>,
    sorted: Query<Sorted>,
    chunks: Query<(), With<WfcChunk>>,
    mut places: Places,
) {
    let Some(usual_world) = worlds.iter().map(|(world, ..)| world).min() else {
        return;
    };
    for (entity, sorting, object, own_depth) in &sorted {
        let Ok((_, scale, placement)) = worlds.get(object.map_or(usual_world, WfcObject::world))
        else {
            continue;
        };
        let Ok((transform, parent)) = places.get_mut(entity) else {
            continue;
        };
        let parent = parent.map(ChildOf::parent);
        let may_have_moved =
            transform.is_changed() || parent.is_some_and(|parent| !chunks.contains(parent));
        if !(may_have_moved || sorting.is_changed() || scale.is_changed() || placement.is_changed())
        {
            continue;
        }
        let own = transform.translation;
        let outer = global_transform(&places, parent);

        // A flat world is often scaled by 0 along z, and must still have an inverse.
        let mut scene_from_world = placement.global;
        scene_from_world.matrix3.z_axis = Vec3A::Z;
        let foot = outer.transform_point(own + Vec3::Y * sorting.foot);
        let lift = own_depth.map_or(0, |own| own.0 - scale.depth);
        let z_in_world =
            scale.z_at(scene_from_world.inverse().transform_point3(foot).y) + lift as f32;
        let z_in_scene = placement.global.transform_point3(Vec3::Z * z_in_world).z;
        let z = (z_in_scene - outer.translation().z) / outer.affine().matrix3.z_axis.z;
        if z.is_finite()
            && z != own.z
            && let Ok((mut transform, _)) = places.get_mut(entity)
        {
            transform.translation.z = z;
        }
    }
}

/// An entity's present place in the scene. `GlobalTransform` would be a frame late.
fn global_transform(places: &Places, mut entity: Option<Entity>) -> GlobalTransform {
    let mut global = GlobalTransform::IDENTITY;
    while let Some((&own, parent)) = entity.and_then(|entity| places.get(entity).ok()) {
        global = own * global;
        entity = parent.map(ChildOf::parent);
    }
    global
}
