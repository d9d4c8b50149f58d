//! Sprites that are sorted by y among objects and tiles.

use bevy::prelude::*;
use bevy_wfc_chunk::prelude::*;

use crate::{game::*, support::*};

/// The village, with its world.
fn village(options: &str) -> (Game, Entity) {
    let mut game = Game::drawing();
    for file in ["village.png", "village.tmx"] {
        game.write(file, std::fs::read(asset(file)).unwrap());
    }
    let world = game.spawn_world(
        "a.ron",
        &format!(r#"(from: Map(path: "village.tmx", {options}), chunk_size: 12)"#),
    );
    game.spawn(ChunkLoader::default().with_radius(2));
    game.until(|game| game.chunks(world).len() == 25);
    (game, world)
}

/// The y of the lowest corner of each mesh of a chunk, and its z.
fn meshes(game: &Game, world: Entity) -> Vec<(f32, f32)> {
    let is_of_a_chunk = |&(mesh, _): &(Entity, _)| {
        game.chunks(world)
            .values()
            .any(|&chunk| chunk == game.get::<ChildOf>(mesh).parent())
    };
    let of_chunks = game
        .all::<bevy::camera::primitives::Aabb>()
        .into_iter()
        .filter(is_of_a_chunk);
    of_chunks
        .map(|(mesh, bounds)| {
            (
                game.position(mesh).y + bounds.min().y,
                game.position(mesh).z,
            )
        })
        .collect()
}

/// Sprites from the back to the front, across the borders of several chunks.
fn column_of_sprites(game: &mut Game, step: f32) -> Vec<Entity> {
    let sprites = (-20..20).rev().map(|n| {
        game.spawn((
            YSorted::default(),
            Transform::from_xyz(3.0, step * n as f32 + 1.0, 50.0),
        ))
    });
    let sprites = sprites.collect();
    game.frames(2);
    sprites
}

/// Whatever stands lower on the screen must be in front.
#[track_caller]
fn assert_in_order(mut feet_and_depths: Vec<(f32, f32)>) {
    feet_and_depths.sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.total_cmp(&other.1)));
    for pair in feet_and_depths.windows(2) {
        assert!(
            pair[0].0 - pair[1].0 < 0.5 || pair[0].1 < pair[1].1,
            "{pair:?}"
        );
    }
}

#[test]
fn sprites_objects_and_a_named_layer_take_turns_before_and_after_an_origin_shift() {
    let (mut game, world) = village(r#"start: true, y_sort: ["Things"]"#);
    let sprites = column_of_sprites(&mut game, 17.0);
    for shift in [false, true] {
        if shift {
            game.spawn((
                Transform::from_xyz(0.0, 130.0, 0.0),
                ShiftingOrigin::default().with_distance(100.0),
            ));
            game.frames(2);
        }
        let mut all = Vec::from_iter(
            sprites
                .iter()
                .map(|&sprite| game.position(sprite).yz().into()),
        );
        let mut objects = game.all::<WfcObject>();
        let is_flat = |(object, own): &mut (Entity, WfcObject)| {
            own.class() == "Stairs" && game.position(*object).z < 1.0
        };
        assert!(objects.extract_if(.., is_flat).count() > 0);
        assert!(objects.len() > 7);
        all.extend(objects.iter().map(|&(object, _)| {
            (
                game.position(object).y + game.get::<YSorted>(object).foot,
                game.position(object).z,
            )
        }));
        let of_the_layer = Vec::from_iter(
            meshes(&game, world)
                .into_iter()
                .filter(|(_, z)| (1.0..2.0).contains(z)),
        );
        assert!(of_the_layer.len() > 50 && all.iter().all(|(_, z)| (1.0..1.5).contains(z)));
        all.extend(of_the_layer);
        assert_in_order(all);
    }
}

#[test]
fn a_sorted_sprite_is_under_the_roofs_and_each_layer_keeps_its_z() {
    let (mut game, world) = village(r#"layers: ["Ground", "Things", "Roofs"]"#);
    let sprite = column_of_sprites(&mut game, 17.0)[7];
    let z = game.position(sprite).z;
    let depths = Vec::from_iter(meshes(&game, world).into_iter().map(|(_, z)| z));
    assert!(
        depths
            .iter()
            .all(|depth| depth.fract() < 0.5 && (*depth < z) == (*depth < 2.0))
    );
    assert!(depths.iter().any(|&depth| depth >= 2.0));
}

#[test]
fn sprites_sort_among_the_tall_tiles_of_a_diamond_grid() {
    let ids = |layer: fn(usize) -> u32| {
        Vec::from_iter((0..100).map(|cell| layer(cell).to_string())).join(",")
    };
    let map = format!(
        r#"<map orientation="isometric" width="10" height="10" tilewidth="32" tileheight="16">
<tileset firstgid="1" tilewidth="32" tileheight="16"><image source="flat.png"/></tileset>
<tileset firstgid="2" tilewidth="32" tileheight="48"><image source="tall.png"/></tileset>
<layer name="Ground" width="10" height="10"><data encoding="csv">{}</data></layer>
<layer name="Trees" width="10" height="10"><data encoding="csv">{}</data></layer></map>"#,
        ids(|_| 1),
        ids(|cell| 2 * u32::from([22, 27, 45, 63, 77].contains(&cell)))
    );
    let mut game = Game::drawing();
    game.write("flat.png", coordinates_png(32, 16));
    game.write("tall.png", coordinates_png(32, 48));
    game.write("a.tmx", map);
    let world = game.spawn_world("a.ron", r#"(from: Map(path: "a.tmx"), chunk_size: 10)"#);
    game.spawn(ChunkLoader::default());
    game.until_loaded(world, 0, 0);
    let sprites = column_of_sprites(&mut game, 8.0);
    // A tree stands in the middle of its diamond, half a cell above the bottom of its picture.
    let trees = meshes(&game, world).into_iter().filter(|&(_, z)| z >= 1.0);
    let mut all = Vec::from_iter(trees.map(|(bottom, z)| (bottom + 8.0, z)));
    assert!(all.len() > 15);
    all.extend(
        sprites
            .iter()
            .map(|&sprite| <(f32, f32)>::from(game.position(sprite).yz())),
    );
    assert_in_order(all);
}
