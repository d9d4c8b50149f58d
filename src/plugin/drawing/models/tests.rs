use bevy::{mesh::VertexAttributeValues, prelude::*};

use super::{
    Work,
    parts::{FRAMES_RETIRED, Holder, Part},
};
use crate::{
    CellPos, ChunkLoader, Land, Pose, Tileset, WfcSettings,
    plugin::harness::{self, all, set_tileset},
};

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

fn kit(text: &str) -> Tileset {
    Tileset::from_bytes("a.ron", text.as_bytes(), |_| {
        Ok(include_bytes!("../../../../assets/terraces.glb").to_vec())
    })
}

/// Runs until so many parts are shown, and gives them with the most that one frame added.
fn until_shown(app: &mut App, count: usize) -> (Vec<Entity>, usize) {
    let (mut shown, mut most) = (Vec::new(), 0);
    for _ in 0..100_000 {
        let before = shown.len();
        app.update();
        shown = all::<Part>(app);
        let parent = |child| app.world().get::<ChildOf>(child).map(ChildOf::parent);
        shown.retain(|&part| parent(part).and_then(parent).is_some());
        most = most.max(shown.len().saturating_sub(before));
        if shown.len() == count && app.world().resource::<Work>().due.is_empty() {
            break;
        }
    }
    assert_eq!(shown.len(), count);
    (shown, most)
}

const MEADOW: &str = r#"(generator: Layered, tiles: [(name: "a", model: "k.glb#meadow", neighbors: ["a", "b"]),
    (name: "b", weight: 0, model: "k.glb#wall corner", turn: true, mirror: true, neighbors: ["a"])])"#;

#[test]
fn parts_come_within_the_budget_share_a_mesh_and_are_pooled() {
    let (mut app, _) = app(MEADOW);
    app.insert_resource(WfcSettings::default().with_spawn_budget(16 * 50));
    let (mut parts, most) = until_shown(&mut app, 256);
    assert!(most <= 50);
    let mesh = app.world().get::<Mesh3d>(parts[0]).unwrap().clone();
    assert!(
        parts
            .iter()
            .all(|&part| app.world().get::<Mesh3d>(part) == Some(&mesh))
    );
    let loader = all::<ChunkLoader>(&mut app)[0];
    app.world_mut()
        .entity_mut(loader)
        .insert(Transform::from_xyz(500.0, 0.0, 0.0));
    app.update();
    let (mut reused, _) = until_shown(&mut app, 256);
    parts.sort();
    reused.sort();
    assert_eq!(parts, reused);

    app.world_mut().despawn(loader);
    for _ in 0..FRAMES_RETIRED + 10 {
        app.update();
    }
    assert!(
        parts
            .iter()
            .all(|&part| app.world().get::<Mesh3d>(part) == Some(&Mesh3d::default()))
    );
    assert_eq!(all::<Holder>(&mut app), []);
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
        app.world_mut()
            .get_mut::<Land>(world)
            .unwrap()
            .set_tile(CellPos::new(3, 5), "b", Pose::ALL[pose])
            .unwrap();
        app.update();
        let (parts, _) = until_shown(&mut app, 256);
        let ecs = app.world();
        let part = parts
            .into_iter()
            .find(|&part| {
                ecs.get::<Transform>(part).unwrap().translation == Vec3::new(3.5, 0.0, -5.5)
            })
            .unwrap();
        let (place, mesh) = (
            ecs.get::<Transform>(part).unwrap(),
            ecs.resource::<Assets<Mesh>>()
                .get(ecs.get::<Mesh3d>(part).unwrap())
                .unwrap(),
        );
        let Some(VertexAttributeValues::Float32x3(positions)) =
            mesh.attribute(Mesh::ATTRIBUTE_POSITION)
        else {
            panic!("no positions")
        };
        let corners = Vec::from_iter(
            mesh.indices()
                .unwrap()
                .iter()
                .map(|index| place.transform_point(positions[index].into()) - place.translation),
        );
        let facing: Vec3 = corners
            .chunks(3)
            .map(|each| (each[1] - each[0]).cross(each[2] - each[0]))
            .sum();
        assert_eq!(
            (-facing.x.signum(), -facing.z.signum()),
            corner,
            "pose {pose}"
        );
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
    set_tileset(
        &mut app,
        world,
        Tileset::from_bytes(
            "a.ron",
            br#"(from: Sample(path: "a.vox", n: 2, wrap: true))"#,
            |_| Ok(vox.clone()),
        ),
    );
    let (parts, _) = until_shown(&mut app, 1);
    let mesh = app
        .world()
        .resource::<Assets<Mesh>>()
        .get(app.world().get::<Mesh3d>(parts[0]).unwrap())
        .unwrap();
    // Each side of the slab has at most 16 rows.
    assert!((24..=6 * 16 * 4).contains(&mesh.count_vertices()));
}
