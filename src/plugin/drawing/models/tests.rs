//! Drawing in 3D, judged by the components that a renderer would read.

use bevy::{mesh::VertexAttributeValues, prelude::*};

use super::{
    ModelQueue,
    instances::{FRAMES_RETIRED, InstanceHolder, ModelInstance},
};
use crate::{
    CellPos, ChunkLoader, Land, Pose, Tileset, WfcObject, WfcSettings,
    plugin::harness::{self, all, run_until, set_tileset},
};

/// An app that can hold 3D meshes, with a world of this kit and a loader that wants one chunk.
fn app(text: &str) -> (App, Entity) {
    let (mut app, world) = harness::app();
    app.init_asset::<Mesh>().init_asset::<StandardMaterial>();
    set_tileset(&mut app, world, kit(text));
    app.world_mut().spawn((
        ChunkLoader::default().with_radius(0).with_margin(0),
        Transform::from_xyz(0.5, 0.0, -0.5),
    ));
    (app, world)
}

/// A tileset for which every named file is the kit of terraces.
fn kit(text: &str) -> Tileset {
    Tileset::from_bytes("a.ron", text.as_bytes(), |_| {
        Ok(include_bytes!("../../../../assets/terraces.glb").to_vec())
    })
}

/// The instances that belong to some chunk: their parent is a holder that has a parent itself.
fn shown_instances(app: &mut App) -> Vec<Entity> {
    let mut instances = all::<ModelInstance>(app);
    let parent = |child| app.world().get::<ChildOf>(child).map(ChildOf::parent);
    instances.retain(|&instance| parent(instance).and_then(parent).is_some());
    instances
}

/// Runs until all drawing is done and so many instances are shown. Returns the instances, and the
/// most that one frame added.
fn until_shown(app: &mut App, count: usize) -> (Vec<Entity>, usize) {
    let mut shown = Vec::new();
    let mut most_added = 0;
    run_until(app, |app| {
        let before = shown.len();
        shown = shown_instances(app);
        most_added = most_added.max(shown.len().saturating_sub(before));
        let queue = app.world().resource::<ModelQueue>();
        let is_done = queue.waiting.is_empty() && queue.begun.is_none() && queue.meshing.is_empty();
        is_done && shown.len() == count
    });
    (shown, most_added)
}

fn mesh_of(app: &App, instance: Entity) -> &Mesh {
    let handle = app.world().get::<Mesh3d>(instance).unwrap();
    app.world().resource::<Assets<Mesh>>().get(handle).unwrap()
}

/// The sum of the normals of an instance's triangles, each weighted by its area, in the chunk.
fn facing(app: &App, instance: Entity) -> Vec3 {
    let transform = app.world().get::<Transform>(instance).unwrap();
    let mesh = mesh_of(app, instance);
    let Some(VertexAttributeValues::Float32x3(positions)) =
        mesh.attribute(Mesh::ATTRIBUTE_POSITION)
    else {
        panic!("no positions")
    };
    let corner = |index: usize| transform.transform_point(positions[index].into());
    let corners = Vec::from_iter(mesh.indices().unwrap().iter().map(corner));
    let normal = |triangle: &[Vec3]| (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]);
    corners.chunks(3).map(normal).sum()
}

const MEADOW: &str = r#"(generator: Layered, tiles: [
    (name: "a", model: "k.glb#meadow", neighbors: ["a", "b"]),
    (name: "b", weight: 0, model: "k.glb#wall corner", turn: true, mirror: true, neighbors: ["a"]),
])"#;

#[test]
fn instances_come_within_the_budget_share_a_mesh_and_are_pooled() {
    let (mut app, _) = app(MEADOW);
    app.insert_resource(WfcSettings::default().with_spawn_budget(16 * 50));
    let (mut instances, most_added) = until_shown(&mut app, 256);
    assert!(most_added <= 50);
    let mesh = app.world().get::<Mesh3d>(instances[0]).unwrap().clone();
    assert!(
        instances
            .iter()
            .all(|&instance| app.world().get::<Mesh3d>(instance) == Some(&mesh))
    );
    let loader = all::<ChunkLoader>(&mut app)[0];
    app.world_mut()
        .entity_mut(loader)
        .insert(Transform::from_xyz(500.0, 0.0, 0.0));
    app.update();
    let (mut reused, _) = until_shown(&mut app, 256);
    instances.sort();
    reused.sort();
    assert_eq!(instances, reused);

    app.world_mut().despawn(loader);
    for _ in 0..FRAMES_RETIRED + 10 {
        app.update();
    }
    assert!(
        instances
            .iter()
            .all(|&instance| app.world().get::<Mesh3d>(instance) == Some(&Mesh3d::default()))
    );
    assert_eq!(all::<InstanceHolder>(&mut app), []);
}

/// The wall stands in the south-west of its cell, and faces away from that corner.
#[test]
fn an_edit_shows_its_model_turned_and_mirrored_with_its_faces_outward() {
    let (mut app, world) = app(MEADOW);
    until_shown(&mut app, 256);
    for (pose, corner) in [
        (0, (-1.0, 1.0)),
        (1, (1.0, 1.0)),
        (4, (1.0, 1.0)),
        (5, (-1.0, 1.0)),
        (7, (1.0, -1.0)),
    ] {
        let mut land = app.world_mut().get_mut::<Land>(world).unwrap();
        land.set_tile(CellPos::new(3, 5), "b", Pose::ALL[pose])
            .unwrap();
        let (instances, _) = until_shown(&mut app, 256);
        let is_in_the_cell = |&instance: &Entity| {
            let transform = app.world().get::<Transform>(instance).unwrap();
            transform.translation == Vec3::new(3.5, 0.0, -5.5)
        };
        let wall = instances.into_iter().find(is_in_the_cell).unwrap();
        let towards_corner = -facing(&app, wall).xz().signum();
        assert_eq!(towards_corner, corner.into(), "pose {pose}");
    }
}

#[test]
fn a_chunk_of_voxels_is_one_mesh_and_new_looks_replace_it() {
    let (mut app, world) = app(MEADOW);
    until_shown(&mut app, 256);
    let cubes = Tileset::from_ron(r#"(tiles: [(name: "a", neighbors: ["a"])])"#)
        .validate()
        .unwrap();
    let mut land = Land::new(cubes, 0);
    let vox = crate::to_vox(land.fetch(CellPos::default())).unwrap();
    let text = br#"(from: Sample(path: "a.vox", n: 2, wrap: true))"#;
    let sample = Tileset::from_bytes("a.ron", text, |_| Ok(vox.clone()));
    set_tileset(&mut app, world, sample);
    let (instances, _) = until_shown(&mut app, 1);
    let mesh = mesh_of(&app, instances[0]);
    // Each side of the slab has at most 16 rows.
    assert!((24..=6 * 16 * 4).contains(&mesh.count_vertices()));
}

#[test]
fn a_prop_is_an_object_that_shows_its_model_until_it_is_removed() {
    let text = r#"(from: Meshes(path: "k.glb", floor: "meadow", pieces: {"tree": (kind: Prop)}, props: {"tree": (density: 0.2)}))"#;
    let (mut app, world) = app(text);
    run_until(&mut app, |app| !all::<WfcObject>(app).is_empty());
    let props = all::<WfcObject>(&mut app);
    let surface = app.world().get::<Children>(props[0]).unwrap()[0];
    assert!(mesh_of(&app, surface).count_vertices() > 0);

    let id = app.world().get::<WfcObject>(props[0]).unwrap().id();
    app.world_mut()
        .get_mut::<Land>(world)
        .unwrap()
        .remove_object(id)
        .unwrap();
    run_until(&mut app, |app| app.world().get_entity(surface).is_err());
    assert_eq!(all::<WfcObject>(&mut app).len(), props.len() - 1);
}
