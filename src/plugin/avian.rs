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
/// The part of that by which rounding may bring the contact's own shape nearer.
const TOLERANCE: f32 = 0.02;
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

/// A true contact is the nearest solid point to the space just before it. At a joint, the next shape is
/// nearer.
fn drop_ghost_collisions(
    contacts: Option<ResMut<ContactGraph>>,
    solids: Query<(&Collider, &ColliderAabb, &Position, &Rotation), With<SolidCollider>>,
) {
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
            let on_the_solid = manifold
                .points
                .iter()
                .map(|each| each.point + normal * each.penetration / 2.0);
            let probe = on_the_solid.sum::<Vec2>() / manifold.points.len() as f32 + normal * reach;
            let around = ColliderAabb::new(probe, Vec2::splat(reach));
            let is_nearer = |(collider, bounds, &position, &rotation): (
                &Collider,
                &ColliderAabb,
                &Position,
                &Rotation,
            )| {
                bounds.intersects(&around)
                    && collider.distance_to_point(position, rotation, probe, true)
                        < reach * (1.0 - TOLERANCE)
            };
            if solids.iter().any(is_nearer) {
                for each in &mut manifold.points {
                    each.penetration = -FAR_APART;
                    each.warm_start_normal_impulse = 0.0;
                    each.warm_start_tangent_impulse = 0.0;
                }
            }
        }
    }
}
