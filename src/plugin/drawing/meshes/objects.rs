//! Draws the picture of an object, as a mesh of one quad on a child of the object's entity.

use std::collections::HashMap;

use bevy::{camera::primitives::Aabb, prelude::*};

use super::{
    MeshArt,
    quads::{PictureQuad, QuadBuffer},
};
use crate::{
    Land, Pose, WfcObject, YSorted,
    plugin::{drawing::render_layers, objects::ObjectEntities, y_sort::OwnDepth},
    tileset::{Drawn, ObjectPicture, Placing, Sheet},
};

/// On the child that shows an object.
#[derive(Component)]
struct PictureOfObject;

/// On a world: the mesh of each object of its map that has been drawn, by number.
#[derive(Component, Default)]
pub(super) struct ObjectMeshes(HashMap<u32, (Handle<Mesh>, Aabb)>);

/// Gives a new object its place in depth, and its picture if it has one.
pub(in crate::plugin::drawing) fn draw(ecs: &mut World, entity: Entity) -> Option<()> {
    let object = ecs.get::<WfcObject>(entity)?;
    let (world, number) = (object.world(), object.id().number);
    let proof = ecs.get::<Land>(world)?.proof().clone();
    let mesh_art = ecs.get::<MeshArt>(world)?.clone();
    let objects = &proof.catalog().objects;
    let on_map = objects.list.get(number as usize)?;
    let foot = YSorted::default().with_foot(on_map.foot(proof.catalog().art.grid));
    ecs.entity_mut(entity).insert_if_new(foot);
    ecs.get_entity_mut(entity)
        .ok()?
        .insert(OwnDepth(mesh_art.sorted.depth_of(on_map, objects)));

    let (picture, tint) = objects.shown(on_map)?;
    let known = ecs.get::<ObjectMeshes>(world)?.0.get(&number).cloned();
    let (mesh, bounds) = match known {
        Some(known) => known,
        None => {
            let (mesh, bounds) = quad_of(picture, tint, &mesh_art)?.into_mesh();
            let mesh = ecs.get_resource_mut::<Assets<Mesh>>()?.add(mesh);
            ecs.get_mut::<ObjectMeshes>(world)?
                .0
                .insert(number, (mesh.clone(), bounds));
            (mesh, bounds)
        }
    };
    let transform = Transform::from_translation(picture.frame.center.extend(0.0))
        .with_rotation(Quat::from_rotation_z(picture.frame.turn));
    ecs.get_entity(entity).ok()?;
    let child = ecs
        .spawn((
            PictureOfObject,
            Mesh2d(mesh),
            MeshMaterial2d(mesh_art.material),
            bounds,
            transform,
            ChildOf(entity),
        ))
        .id();
    render_layers::inherit(ecs, world, child);
    Some(())
}

fn quad_of(picture: &ObjectPicture, tint: [f32; 4], mesh_art: &MeshArt) -> Option<QuadBuffer> {
    let frame = picture.frame;
    let mut quads = QuadBuffer::default();
    quads.push(PictureQuad {
        top_left: frame.size * Vec2::new(-0.5, 0.5),
        size: frame.size,
        drawn: Drawn {
            tile: &picture.source.tile,
            look: &picture.look,
            placing: Placing {
                sheet: Sheet::TILES,
                pose: Pose::from_flips([false, frame.flips[0], frame.flips[1]]),
                nudge: (0, 0),
            },
        },
        slot: mesh_art.packing.slot(&picture.look)?,
        sheet_tint: tint,
    });
    Some(quads)
}

/// Each of a world's objects that still has its picture, after that picture. A game may have put
/// its own in place of some.
fn pictures_of(ecs: &World, world: Entity) -> Vec<(Entity, Entity)> {
    let objects = ecs
        .get::<ObjectEntities>(world)
        .into_iter()
        .flat_map(ObjectEntities::all);
    let with_picture = |object: Entity| {
        let mut children = ecs.get::<Children>(object)?.into_iter().copied();
        Some((
            children.find(|&child| ecs.get::<PictureOfObject>(child).is_some())?,
            object,
        ))
    };
    objects.filter_map(with_picture).collect()
}

/// Draws a world's objects anew, after it has taken other looks.
pub(in crate::plugin::drawing) fn redraw_all(ecs: &mut World, world: Entity) {
    for (picture, object) in pictures_of(ecs, world) {
        ecs.try_despawn(picture).ok();
        draw(ecs, object);
    }
}

pub(in crate::plugin::drawing) fn set_render_layers(ecs: &mut World, world: Entity) {
    for (picture, _) in pictures_of(ecs, world) {
        render_layers::inherit(ecs, world, picture);
    }
}
