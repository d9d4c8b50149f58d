//! Makes colliders for the physics engine `avian2d` of each chunk's [`SolidShapes`].
//!
//! A wall is made of several shapes, and of several chunks. An engine takes the corner at each joint for
//! an obstacle, on which a sliding body catches. These *ghost collisions* are taken out before the engine
//! solves its contacts.

use avian2d::{parry::shape::TriMesh, prelude::*};
use bevy::{ecs::entity_disabling::Disabled, prelude::*};

use super::SolidShapes;
use crate::Shape;

/// How many pixels from a contact the space before it is looked at.
const PROBE: f32 = 0.5;
/// The part of that, and the part of a contact's distance from the origin, which may be rounding.
const TOLERANCE: f32 = 0.01;
const ROUNDING: f32 = 8.0 * f32::EPSILON;
/// The solver does nothing about a contact whose bodies are so far apart.
const FAR_APART: f32 = 1e6;

pub(super) fn plugin(app: &mut App) {
    let after_contacts = drop_ghost_collisions
        .after(PhysicsStepSystems::NarrowPhase)
        .before(PhysicsStepSystems::Solver);
    app.add_observer(replace_collider)
        .add_systems(PhysicsSchedule, after_contacts.ambiguous_with_all());
}

/// On the child of a chunk that is a static `avian2d` body with the chunk's [`SolidShapes`]. An edit
/// replaces that child, so give it friction or collision layers in an observer of `Add`.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct SolidCollider;

fn replace_collider(
    inserted: On<Insert, SolidShapes>,
    chunks: Query<(&SolidShapes, Option<&Children>), Allow<Disabled>>,
    colliders: Query<(), (With<SolidCollider>, Allow<Disabled>)>,
    mut commands: Commands,
) {
    let chunk = inserted.entity;
    let Ok((shapes, children)) = chunks.get(chunk) else {
        return;
    };
    for &old in children
        .into_iter()
        .flatten()
        .filter(|&&child| colliders.contains(child))
    {
        commands.entity(old).try_despawn();
    }
    let parts = shapes.iter().flat_map(convex_parts);
    let parts =
        Vec::from_iter(parts.map(|(middle, collider)| (middle, Rotation::IDENTITY, collider)));
    // The engine panics at a compound of nothing.
    if parts.is_empty() {
        return;
    }
    commands.queue(move |ecs: &mut World| {
        if let Ok(mut chunk) = ecs.get_entity_mut(chunk) {
            chunk.with_child((
                SolidCollider,
                Transform::default(),
                RigidBody::Static,
                Collider::compound(parts),
            ));
        }
    });
}

/// Each with the place of its own origin.
fn convex_parts(shape: &Shape) -> Vec<(Vec2, Collider)> {
    let points = Vec::from_iter(shape.points().into_iter().map(Vec2::from));
    let in_place = |collider: Collider| (Vec2::ZERO, collider);
    let hull = || Vec::from_iter(Collider::convex_hull(points.clone()).map(in_place));
    match *shape {
        Shape::Point(_) => Vec::new(),
        Shape::Rectangle { min, max } => {
            let rectangle = Rect::from_corners(min.into(), max.into());
            vec![(
                rectangle.center(),
                Collider::rectangle(rectangle.width(), rectangle.height()),
            )]
        }
        Shape::Polyline(_) => {
            let stretches = points.windows(2).filter(|ends| ends[0] != ends[1]);
            stretches
                .map(|ends| in_place(Collider::segment(ends[0], ends[1])))
                .collect()
        }
        _ if !has_area(&points) => Vec::new(),
        Shape::Ellipse { .. } => hull(),
        // An outline that crosses itself has no triangles.
        Shape::Polygon(_) => TriMesh::from_polygon(points.clone()).map_or_else(hull, |mesh| {
            let triangles = mesh
                .triangles()
                .map(|each| [each.a, each.b, each.c])
                .filter(|corners| has_area(corners));
            triangles
                .map(|[a, b, c]| in_place(Collider::triangle(a, b, c)))
                .collect()
        }),
    }
}

/// Whether some points do not all lie on one line.
fn has_area(points: &[Vec2]) -> bool {
    points
        .windows(2)
        .any(|pair| (pair[0] - points[0]).perp_dot(pair[1] - points[0]).abs() > 1e-3)
}

type Solids<'w, 's> = Query<
    'w,
    's,
    (
        &'static Collider,
        &'static ColliderAabb,
        &'static Position,
        &'static Rotation,
    ),
    With<SolidCollider>,
>;

fn drop_ghost_collisions(contacts: Option<ResMut<ContactGraph>>, solids: Solids) {
    let Some(mut contacts) = contacts else {
        return;
    };
    for pair in contacts.iter_active_touching_mut() {
        // A normal points from the first collider to the second.
        let (own, outward) = match (solids.get(pair.collider1), solids.get(pair.collider2)) {
            (Ok((own, ..)), _) => (own, 1.0),
            (_, Ok((own, ..))) => (own, -1.0),
            _ => continue,
        };
        let reach = PROBE * own.scale().abs().min_element();
        for manifold in &mut pair.manifolds {
            let normal = outward * manifold.normal;
            // A contact's point lies halfway between the two bodies.
            let points = manifold
                .points
                .iter()
                .map(|each| each.point + normal * each.penetration / 2.0);
            // A body that fills a pit touches its floor only at the walls, and between those.
            let middle = points.clone().sum::<Vec2>() / manifold.points.len() as f32;
            if points
                .chain([middle])
                .all(|point| is_at_a_joint(point, normal * reach, &solids))
            {
                for each in &mut manifold.points {
                    each.penetration = -FAR_APART;
                    each.warm_start_normal_impulse = 0.0;
                    each.warm_start_tangent_impulse = 0.0;
                }
            }
        }
    }
}

/// A true contact is the nearest solid point to the space just before it, which is `outward` from it. At
/// a joint, a point of the next shape is nearer.
fn is_at_a_joint(contact: Vec2, outward: Vec2, solids: &Solids) -> bool {
    let probe = contact + outward;
    let reach = outward.length();
    let around = ColliderAabb::new(probe, Vec2::splat(reach));
    let near = solids
        .iter()
        .filter(|(_, bounds, ..)| bounds.intersects(&around));
    let mut projected = near.map(|(collider, _, &position, &rotation)| {
        collider.project_point(position, rotation, probe, true).0
    });
    let slack = TOLERANCE * reach + ROUNDING * contact.abs().max_element();
    projected.any(|point| point.distance(probe) <= reach && point.distance(contact) > slack)
}
